"""Installs each package outside the checkout, and ends with a fit."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
DIST = ROOT / "dist"
PYTHON_FIT = "import localqr; print(round(localqr.lqr_fit(range(9), range(9)).predict(4)[0]))"
R_FIT = "cat(predict(localqr::lqr_fit(1:9, 1:9), 4), dirname(find.package('localqr')))"


def readme_example(language):
    return re.search(rf"^```{language}\n(.*?)^```$", (ROOT / "README.md").read_text(), re.M | re.S)[
        1
    ]


def lowest_versions(*extras):
    """A pin for each requirement that the wheel declares, at its lower limit."""
    wheel = zipfile.ZipFile(next(DIST.glob("localqr-*.whl")))
    metadata = wheel.read(next(n for n in wheel.namelist() if n.endswith("/METADATA"))).decode()
    declared = re.findall(
        r'^Requires-Dist: ([\w-]+).*>=([\d.]+)[^;\n]*(?:.*"(\w+)")?', metadata, re.M
    )
    assert len(declared) == metadata.count("Requires-Dist")
    return [f"{name}=={version}" for name, version, extra in declared if extra in ("", *extras)]


@pytest.fixture(scope="module")
def without_maven(tmp_path_factory):
    """A PATH with every command but mvn."""
    folder = tmp_path_factory.mktemp("path")
    for place in filter(os.path.isdir, os.environ["PATH"].split(os.pathsep)):
        for command in Path(place).iterdir():
            if command.name != "mvn" and not os.path.lexists(folder / command.name):
                (folder / command.name).symlink_to(command)
    return folder


@pytest.fixture(scope="module")
def repository(run, tmp_path_factory):
    """A git repository of the files that git does not ignore."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run(["git", "ls-files", "-co", "--exclude-standard"]).stdout.splitlines():
        if os.path.lexists(ROOT / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name, follow_symlinks=False)
    author = ["-c", "user.name=test", "-c", "user.email=test@localqr.invalid"]
    for words in (["init", "-q"], ["add", "-A"], [*author, "commit", "-qm", "test"]):
        run(["git", *words], cwd=folder)
    return folder


@pytest.fixture
def python(run, tmp_path):
    run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"])
    return tmp_path / "venv" / "bin" / "python"


def pip_install(python):
    return [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]


def test_the_wheel_with_its_oldest_bundled_jvm(run, python, without_maven, tmp_path):
    wheel = next(DIST.glob("localqr-*.whl"))
    run([*pip_install(python), f"{wheel}[jvm]", *lowest_versions("jvm")], PATH=without_maven)
    code = readme_example("python") + PYTHON_FIT
    done = run([python, "-c", code], cwd=tmp_path, PATH=tmp_path, JAVA_HOME=None)
    assert done.stdout.splitlines()[-1] == "4"
    assert "localqr/py.typed" in zipfile.ZipFile(wheel).namelist()


@pytest.mark.slow
def test_the_sdist_passes_the_tests_on_the_lowest_versions(run, run_briefly, python, without_maven):
    sdist = next(DIST.glob("localqr-*.tar.gz"))
    # Their peers of the same age, which spare pip a long search.
    others = ["pandas==2.0.3", "scipy==1.10.1", "contourpy==1.1.1", "polars", "pytest"]
    pins = lowest_versions("plot", "sklearn")
    run([*pip_install(python), sdist, *pins, *others], PATH=without_maven)
    run_briefly(
        [
            python,
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            "--disable-warnings",
            "py-bridge/tests",
        ]
    )


@pytest.mark.slow
def test_pip_from_git(run, python, repository, without_maven, tmp_path):
    url = f"git+{repository.as_uri()}#subdirectory=py-bridge"
    install = [*pip_install(python), url]
    refused = subprocess.run(
        install, env=os.environ | {"PATH": str(without_maven)}, capture_output=True, text=True
    )
    assert "needs Maven" in refused.stdout + refused.stderr
    run(install)
    done = run([python, "-c", readme_example("python") + PYTHON_FIT], cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "4"


def test_the_r_tarball(run, without_maven, tmp_path):
    tarball = next(DIST.glob("localqr_*.tar.gz"))
    run(["R", "CMD", "INSTALL", tarball], cwd=tmp_path, R_LIBS=tmp_path, PATH=without_maven)
    assert run("R", R_FIT, tmp_path, R_LIBS=tmp_path).stdout == f"4 {tmp_path}"


@pytest.mark.slow
def test_remotes_from_git(run, repository, without_maven, tmp_path):
    code = f"""remotes::install_git("{repository.as_uri()}", subdir = "r-package", git = "external",
        dependencies = FALSE, upgrade = "never", repos = character())"""
    refused = subprocess.run(
        ["Rscript", "-e", code],
        env=os.environ | {"PATH": str(without_maven), "R_LIBS": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert "needs Maven" in refused.stdout + refused.stderr
    run("R", code, tmp_path, R_LIBS=tmp_path)
    run("R", readme_example("r"), tmp_path, R_LIBS=tmp_path)
    assert (tmp_path / "localqr/licenses/NOTICE").exists()
    assert run("R", R_FIT, tmp_path, R_LIBS=tmp_path).stdout == f"4 {tmp_path}"


def test_an_outside_maven_project(run, tmp_path):
    shutil.copytree(HERE / "outside", tmp_path / "outside")
    run(["scripts/private-maven-repository", tmp_path / "m2"])
    places = [
        f"-Dlocalqr.repository={(DIST / 'maven').as_uri()}",
        f"-Dmaven.repo.local={tmp_path}/m2",
    ]
    run(["mvn", "-B", "-q", *places, "package"], cwd=tmp_path / "outside")
    assert not (tmp_path / "m2/org/localqr").is_symlink()
    done = run(
        ["java", "-cp", "target/classes:target/dependency/*", "Outside"], cwd=tmp_path / "outside"
    )
    assert done.stdout == "5\n"
    javadoc = zipfile.ZipFile(next(DIST.glob("maven/**/localqr-core-*-javadoc.jar"))).namelist()
    assert "org/localqr/LocalQr.html" in javadoc
    assert not any("internal" in name for name in javadoc)


def test_the_packages_carry_neither_graalvm_nor_spark():
    for jar in (ROOT / "r-package/inst/java", ROOT / "py-bridge/src/localqr/_jars"):
        names = zipfile.ZipFile(jar / "localqr.jar").namelist()
        assert "org/localqr/LocalQr.class" in names
        assert not any("graal" in name or "spark" in name for name in names)


def test_the_command_of_an_installed_wheel(run, python, tmp_path):
    run([*pip_install(python), next(DIST.glob("localqr-*.whl")), *lowest_versions()])
    (tmp_path / "t.csv").write_text(
        "x;y\n" + "".join(f"{i % 90};{i % 90},5\n" for i in range(50_000))
    )
    script = """localqr --version
        gzip < t.csv | localqr fit - --y y --out - 2> summary.txt > model.arrow
        localqr predict model.arrow <(cat t.csv) | head -2
        localqr fit t.csv --y y --plot p.png 2>&1 || echo status $?
        localqr predict model.arrow t.csv 2>&1 >> t.csv || echo status $?"""
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    done = run(["bash", "-c", script], cwd=tmp_path, PATH=path)
    version, header, row, *refusals = done.stdout.splitlines()
    assert (version[:10], header) == ("localqr 0.", "x;y;q0.5")
    assert float(row.split(";")[2].replace(",", ".")) == pytest.approx(0.5)
    assert "pip install matplotlib" in refusals[0]
    assert "would replace" in refusals[2]
    assert refusals[1::2] == ["status 1", "status 2"]
    assert "Rows: 50000" in (tmp_path / "summary.txt").read_text()
    assert done.stderr == ""
