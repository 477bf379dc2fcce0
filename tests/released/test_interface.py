"""No released name, signature or argument disappears or changes position."""

import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def promises(lines):
    """What callers may rely on: each name, each argument, and the positions before "*"."""
    for line in lines:
        name, _, rest = (line, "", "") if line.startswith("Java") else line.partition("(")
        yield name
        placed, _, named = rest.rstrip(")").replace(",", " ").partition("*")
        yield from (f"{name} takes {argument}" for argument in placed.split() + named.split())
        yield from (f"{name} takes {each} at {i}" for i, each in enumerate(placed.split()))


def broken(released, current):
    return sorted(set(promises(released)) - set(promises(current)))


def test_the_released_interface_is_whole(run):
    current = run([sys.executable, HERE / "interface.py"]).stdout.splitlines()
    releases = list(HERE.glob("interface-*.txt"))
    assert releases
    for release in releases:
        assert broken(release.read_text().splitlines(), current) == [], release.name


@pytest.mark.parametrize(
    ("current", "lost"),
    [
        ("R f(x, y, new, *, by)", []),
        ("R f(x, y, by)", []),
        ("R f(x, new, y, *, by)", ["R f takes y at 1"]),
        ("R f(x, y, *)", ["R f takes by"]),
    ],
)
def test_the_check_allows_only_additions_at_the_end(current, lost):
    assert broken(["R f(x, y, *, by)"], [current]) == lost
