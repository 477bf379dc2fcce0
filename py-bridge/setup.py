"""Puts the jar into the package. An sdist carries it; in a checkout, Maven builds it."""

import os
import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
JAR = HERE / "src" / "localqr" / "_jars" / "localqr.jar"
OPTIONS = JAR.with_name("jvm.options")


def ensure_jar() -> None:
    if JAR.exists() and OPTIONS.exists():
        return
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit(
            "Building localqr from a checkout needs Maven and a JDK (17 or newer), but 'mvn' is "
            "not on the PATH. Install Maven, or install a wheel or an sdist, which carry the jar."
        )
    arguments = ["-B", "-q", "-Dmaven.test.skip=true", "-pl", "py-bridge", "-am", "package"]
    subprocess.run([maven, *arguments], cwd=HERE.parent, check=True)
    JAR.parent.mkdir(exist_ok=True)
    shutil.copy(HERE.parent / "arrow-schemas" / "src" / "main" / OPTIONS.name, OPTIONS)
    shutil.copy(max((HERE / "target").glob("*-runtime.jar"), key=os.path.getmtime), JAR)


class BuildWithJar(build_py):  # type: ignore[misc]
    def run(self) -> None:
        ensure_jar()
        super().run()


class SdistWithJar(sdist):  # type: ignore[misc]
    def run(self) -> None:
        ensure_jar()
        super().run()


setup(cmdclass={"build_py": BuildWithJar, "sdist": SdistWithJar})
