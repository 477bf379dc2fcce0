"""Prints the public interface of the build that runs it: one line for each name, in every host.

A function's line lists the arguments that go by position, then "*" and those that go by name.
"""

import inspect
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import localqr
import localqr_spark

ROOT = Path(sys.prefix).parent


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def java():
    jars = [localqr_spark.JAR, *map(str, (ROOT / "build" / "graal").glob("localqr-graal-*.jar"))]
    classes = {
        name.removesuffix(".class")
        for jar in jars
        for name in zipfile.ZipFile(jar).namelist()
        if re.fullmatch(r"org/localqr/(?!.*internal/).*\.class", name)
    }
    owner = None
    for line in output_of("javap", "-public", "-cp", ":".join(jars), *sorted(classes)):
        plain = re.sub(r" extends org\.localqr\.internal\S*|java\.(lang|util)\.|[;{]", "", line)
        if line.endswith("{"):
            owner = re.search(r"org\.localqr[\w.$]*", line)[0] if "public" in line else None
            if owner:
                yield f"Java {plain.strip()}"
        elif owner and line.startswith(" ") and ".internal." not in line:
            yield f"Java {owner}: {plain.strip()}"


def r():
    return output_of("Rscript", Path(__file__).with_suffix(".R"), ROOT / "build" / "R")


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    placed = [p.name for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD]
    named = [p.name for p in parameters if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
    return ", ".join(placed + (["*", *named] if named else []))


def python(name, thing):
    yield f"Python {name}({arguments(thing)})" if inspect.isfunction(thing) else f"Python {name}"
    if inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("localqr")]
        members = {m for base in ours for m in [*vars(base), *inspect.get_annotations(base)]}
        if hasattr(thing, "get_params"):
            yield from python(f"{name}.__init__", thing.__init__)
        for member in members:
            if not member.startswith("_"):
                yield from python(f"{name}.{member}", getattr(thing, member, None))


def everything():
    lines = [*java(), *r()]
    for module, extra in [(localqr, ["LocalQuantileRegressor"]), (localqr_spark, [])]:
        for name in module.__all__ + extra:
            lines += python(f"{module.__name__}.{name}", getattr(module, name))
    return sorted(set(lines))


if __name__ == "__main__":
    print("\n".join(everything()))
