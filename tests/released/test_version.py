"""All packages and the docs carry one version, which no earlier release had."""

import re
from pathlib import Path

import localqr

ROOT = Path(__file__).parents[2]
IN_MAVEN = r"<artifactId>localqr[\w-]*</artifactId>\s*<version>([\d.]+)<"
PATTERNS = {
    "pom.xml": IN_MAVEN,
    "*/pom.xml": IN_MAVEN,
    "tests/jmh/pom.xml": IN_MAVEN,
    "tests/install/outside/pom.xml": IN_MAVEN,
    "README.md": IN_MAVEN,
    "py-bridge/pyproject.toml": r'(?m)^version = "(.*)"',
    "spark/python/pyproject.toml": r'(?m)^version = "(.*)"',
    "java-core/src/main/java/org/localqr/internal/model/Version.java": r'CURRENT = "(.*)"',
    "r-package/DESCRIPTION": r"(?m)^Version: (.*)",
    "docs/install.md": r"localqr(?:_spark)?[-_](\d+\.\d+\.\d+)",
}


def test_all_packages_agree():
    for files, pattern in PATTERNS.items():
        found = [set(re.findall(pattern, path.read_text("utf-8"))) for path in ROOT.glob(files)]
        assert found, files
        assert all(versions == {localqr.__version__} for versions in found), (files, found)


def test_the_version_is_above_that_of_the_first_releases():
    assert [int(part) for part in re.findall(r"\d+", localqr.__version__)] > [0, 1, 0]
