"""The command that starts the JVM. The flags that R uses too are in jvm.options."""

import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from localqr import _archive
from localqr._errors import JavaError
from localqr._java import OPTION_VARIABLES, Java, spell_for_java

JAR = Path(__file__).parent / "_jars" / "localqr.jar"
MAIN_CLASS = "org.localqr.py4j.internal.Gateway"
# The address space that Java needs beside its heap, with the flags for a limit.
OVERHEAD_MIB = 512
LEAST_HEAP_MIB = 16


@dataclass(frozen=True)
class Command:
    words: list[str]
    environment: dict[str, str]
    folder: Path | None


def command(java: Java, places: list[str], *, tuned: bool) -> Command:
    """Unless `tuned`, it has none of the flags that only make Java faster."""
    if os.pathsep in (executable := os.path.realpath(java.executable)):
        raise JavaError(
            f"Java cannot run from {executable}, since it cannot find its own libraries in a "
            f"folder with {os.pathsep!r}; set JAVA_HOME to a Java in another folder"
        )
    environment = dict(os.environ)
    # Java decodes paths by the locale, and under "C" it cannot open one with an accent.
    if sys.platform == "linux" and sys.getfilesystemencoding() == "utf-8":
        environment["LC_ALL"] = "C.UTF-8"
    # A class path cannot name a folder with its separator, but Java can be started in there.
    folder = JAR.parent if os.pathsep in str(JAR) else None
    values = {"jar": JAR.name if folder else _spelled(str(JAR))}
    sections = {"always", "boot"}
    if limit := _address_limit_mib():
        sections.add("limited")
        # Half is left for the messages, which Java maps.
        values["heap_limit"] = str(max((limit - OVERHEAD_MIB) // 2, LEAST_HEAP_MIB))
        # The C library would reserve 64 MiB for each thread.
        environment.setdefault("MALLOC_ARENA_MAX", "1")
    if tuned:
        values |= {} if folder else _archive.paths(JAR, java.executable)
        wanted = {
            "tuned": True,
            "vector": java.has_vector_module,
            "cache": "stem" in values,
            "archive": "archive" in values,
        }
        sections |= {section for section, is_wanted in wanted.items() if is_wanted}
    heap = os.environ.get("LOCALQR_HEAP")
    words = [
        _spelled(os.path.abspath(java.executable)),
        *_shared_flags(sections, values),
        *([f"-Xmx{heap}"] if heap else []),
        "-Dslf4j.internal.verbosity=ERROR",
        "-Darrow.allocation.manager.type=Unsafe",
        # Without this, Java would look in CLASSPATH or the working folder for a logger.
        *("-cp", values["jar"]),
        MAIN_CLASS,
        *map(_spelled, places),
    ]
    return Command(words, environment, folder)


def _shared_flags(sections: Collection[str], values: Mapping[str, str]) -> Iterator[str]:
    users_flags = " ".join(os.environ.get(name, "") for name in OPTION_VARIABLES)
    is_taken = False
    for line in JAR.with_name("jvm.options").read_text("ascii").splitlines():
        if line.startswith("["):
            section, _, unless = line.partition(" unless ")
            is_taken = section[1:-1] in sections and not (unless and re.search(unless, users_flags))
        elif is_taken and line.startswith("-"):
            yield line.format_map(values)


def _spelled(path: str) -> str:
    if spelling := spell_for_java(path):
        return spelling
    raise JavaError(
        f"Java cannot be given the path {path}, which has letters outside Windows' ANSI code page "
        "and no short name; install into a folder without them, and set LOCALQR_TMPDIR to another"
    )


def _address_limit_mib() -> int | None:
    """The lower of "ulimit -v" and "ulimit -d"."""
    if sys.platform != "linux":
        return None
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min((limit >> 20 for limit in limits if limit != resource.RLIM_INFINITY), default=None)
