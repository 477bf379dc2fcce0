"""What the packages must carry to be published."""

import re
import sys
import tarfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
DIST = ROOT / "dist"
ALL_TERMS = ["LICENSE", "NOTICE", "LICENSE-THIRD-PARTY"]
BUNDLES = ["r-package/inst/java/localqr.jar", "py-bridge/src/localqr/_jars/localqr.jar"]


def files_of(path):
    if path.suffix in (".jar", ".whl"):
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    with tarfile.open(path) as archive:
        return {each.name: archive.extractfile(each).read() for each in archive if each.isfile()}


def carries(files, name):
    return any(
        Path(p).name == name and text == (ROOT / name).read_bytes() for p, text in files.items()
    )


@pytest.mark.parametrize(
    ("pattern", "count", "terms"),
    [
        ("localqr-*.whl", 1, ALL_TERMS),
        ("localqr[-_]0*.tar.gz", 2, ALL_TERMS),
        ("localqr_spark-*.whl", 1, ["LICENSE"]),
        ("maven/**/*.jar", 18, ["LICENSE"]),
        ("maven/**/localqr-[ap]*-runtime.jar", 2, ALL_TERMS),
    ],
)
def test_each_package_carries_its_licences(pattern, count, terms):
    paths = list(DIST.glob(pattern))
    assert len(paths) == count
    for path in paths:
        files = files_of(path)
        assert [name for name in terms if not carries(files, name)] == [], path.name


def test_the_notice_lists_exactly_what_is_bundled():
    rows = re.findall(r"^(\S+:\S+:\S+) +(\S+) +(\S+)$", (ROOT / "NOTICE").read_text(), re.M)
    folders = ("org/localqr/", *(package.replace(".", "/") + "/" for _, _, package in rows))
    bundled = set()
    for jar in BUNDLES:
        files = files_of(ROOT / jar)
        assert [
            name
            for name in files
            if name.endswith(".class")
            and not name.removeprefix("localqr/bundled/").startswith(folders)
        ] == []
        for text in (
            text.decode() for name, text in files.items() if name.endswith("/pom.properties")
        ):
            facts = dict(re.findall(r"^(\w+)=(\S+)", text, re.M))
            bundled.add("{groupId}:{artifactId}:{version}".format(**facts))
        # These jars have no such file, so only our own pom has their versions.
        pom = (ROOT / "arrow-schemas/pom.xml").read_text()
        for group, name in (("de.siegmar", "fastcsv"), ("ch.randelshofer", "fastdoubleparser")):
            if any(f"/{name}/" in file for file in files):
                bundled.add(f"{group}:{name}:" + re.findall(rf"{name}<.*\s+<version>(.*)<", pom)[0])
    assert {name for name in bundled if "localqr" not in name} == {name for name, _, _ in rows}
    terms = (ROOT / "LICENSE-THIRD-PARTY").read_text().lower()
    assert all(
        package.split(".")[-1] in terms for _, licence, package in rows if licence != "Apache-2.0"
    )


def test_the_jar_for_r_hides_no_other_library():
    names = [name for name in files_of(ROOT / BUNDLES[0]) if name.endswith(".class")]
    assert [name for name in names if "localqr" not in name.split("/")[:2]] == []


def test_only_the_classes_that_archives_leave_out_are_older_than_java_6():
    for jar in BUNDLES[:2]:
        files = files_of(ROOT / jar)
        old = [name for name in files if name.endswith(".class") and files[name][7] < 50]
        assert [name for name in old if "/math3/" not in name] == []


def test_the_jar_for_spark_bundles_nothing_foreign():
    names = files_of(ROOT / "spark/python/localqr_spark/localqr-spark.jar")
    assert {name.split("/")[1] for name in names if name.endswith(".class")} == {"localqr"}


def test_the_r_tarball_has_the_source_of_every_class_of_ours():
    files = files_of(next(DIST.glob("localqr_0*.tar.gz")))
    sources = {name.partition("/src/main/java/")[2].removesuffix(".java") for name in files}
    classes = [
        name for name in files_of(ROOT / BUNDLES[0]) if re.match(r"org/localqr/.*\.class", name)
    ]
    assert {re.split(r"[$.]", name)[0] for name in classes} <= sources
    assert {"localqr/java/pom.xml", "localqr/java/README"} <= set(files)


def test_twine_accepts_the_python_packages(run):
    packages = [*DIST.glob("*.whl"), *DIST.glob("localqr-*.tar.gz")]
    assert (
        run([sys.executable, "-m", "twine", "check", "--strict", *packages]).stdout.count("PASSED")
        == 3
    )


def test_the_poms_have_what_maven_central_asks_for(run, tmp_path):
    url = "https://example.org/localqr.git"
    for pom in [ROOT / "pom.xml", *ROOT.glob("*/pom.xml")]:
        copy = tmp_path / pom.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(pom.read_bytes())
    given = [f"-Dlocalqr.url={url}", f"-Dlocalqr.scm=scm:git:{url}"]
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    run(
        ["mvn", "-B", "-q", "-Pdist", "-pl", "!tests/jmh", *given, "process-resources"],
        cwd=tmp_path,
    )
    poms = [ElementTree.parse(path) for path in tmp_path.glob("**/.flattened-pom.xml")]
    assert len(poms) == 6
    for pom in poms:
        for path in ("name", "description", "licenses/license/url", "developers/developer/name"):
            assert pom.findtext("{*}" + path.replace("/", "/{*}")), path
        addresses = [
            pom.findtext(path) for path in ("{*}url", "{*}scm/{*}url", "{*}scm/{*}connection")
        ]
        assert addresses == [url, url, f"scm:git:{url}"]
