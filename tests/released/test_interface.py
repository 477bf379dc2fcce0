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
    lost = {
        release.stem: broken(release.read_text().splitlines(), current)
        for release in HERE.glob("*.txt")
    }
    # Two releases called themselves 0.1.0, so the second is named by its commit.
    assert lost.keys() >= {"interface-0.1.0", "interface-512d3a0"}
    assert lost == {release: [] for release in lost}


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
