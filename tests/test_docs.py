"""Runs the code of the README and the docs. A page's blocks of one language run together."""

import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = {
    "r": ["Rscript", "page.R"],
    "python": [sys.executable, "page.py"],
    "js": [ROOT / "build/localqr-script", "page.js"],
    "python graalpy": [ROOT / "build/localqr-script", "page.py"],
    "java": ["java", "-cp", f"{ROOT}/build/graal/*", "Page.java"],
}


def code_of(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.M | re.S))


@pytest.mark.parametrize(
    ("page", "language"),
    [(page, language) for page in PAGES for language in COMMANDS if code_of(page, language)],
    ids=lambda value: getattr(value, "name", value),
)
def test_the_code_runs(run_briefly, tmp_path, page, language):
    code = code_of(page, language)
    if language == "java":
        imports = "".join(re.findall(r"^import .*\n", code, re.M))
        body = re.sub(r"^import .*\n", "", code, flags=re.M)
        code = f"{imports} class Page {{ public static void main(String[] a) {{ {body} }} }}"
    (tmp_path / COMMANDS[language][-1]).write_text(code)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    quick = {"MPLBACKEND": "agg", "SPARK_SUBMIT_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
    assert "Error" not in run_briefly(COMMANDS[language], cwd=tmp_path, **quick).stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
