"""The files that a command is given, and those that it writes."""

import contextlib
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

STANDARD = "-"


class UsageError(Exception):
    """The command is wrong, whatever its files hold."""


def check_outputs(outputs: Sequence[str | None], inputs: Sequence[str | None]) -> None:
    """Before any work, so that none is lost."""
    if list(inputs).count(STANDARD) > 1:
        raise UsageError("only one file can come from standard input")
    read = {_identity(name, sys.stdin): name for name in inputs if name}
    written = [name for name in outputs if name is not None]
    for name in written:
        identity = _identity(name, sys.stdout)
        if identity is not None and identity in read:
            raise UsageError(
                f"the output would replace the input {read[identity]}; name another file"
            )
        if name == STANDARD or is_special(name):
            continue
        folder = Path(name).resolve().parent
        if not name or Path(name).is_dir() or name.endswith(os.sep):
            raise UsageError(f"the output {name!r} must name a file, and not a folder")
        if not folder.is_dir():
            raise UsageError(f"cannot write {name}: there is no folder {folder}")
    if len({os.path.realpath(name) for name in written}) < len(written):
        raise UsageError(f"two outputs are both {written[0]}; name another file")


def _identity(name: str, standard: object) -> tuple[int, int] | None:
    """Of a regular file, under any of its names."""
    try:
        facts = os.stat(getattr(standard, "fileno", int)() if name == STANDARD else name)
    except (OSError, ValueError):
        return None
    return (facts.st_dev, facts.st_ino) if stat.S_ISREG(facts.st_mode) else None


def is_special(name: str) -> bool:
    """A pipe or a device, which can be neither replaced nor read twice."""
    return os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name)


@contextlib.contextmanager
def on_disk(name: str) -> Iterator[Path]:
    """An input that can be read twice. A pipe is first copied to a temporary file."""
    if name != STANDARD and not is_special(name):
        yield Path(name)
        return
    with tempfile.TemporaryDirectory(prefix="localqr-") as folder:
        copy = Path(folder, "input")
        is_standard = name == STANDARD
        with (
            open(
                sys.stdin.fileno() if is_standard else name, "rb", closefd=not is_standard
            ) as pipe,
            copy.open("wb") as file,
        ):
            shutil.copyfileobj(pipe, file)
        yield copy


@contextlib.contextmanager
def whole(name: str) -> Iterator[BinaryIO]:
    """An output that takes its name only once it is complete."""
    if name == STANDARD:
        yield sys.stdout.buffer
        return
    if is_special(name):
        with open(name, "wb") as pipe:
            yield pipe
        return
    target = Path(name).resolve()
    unfinished = target.with_name(f".localqr-{secrets.token_hex(8)}")
    try:
        with unfinished.open("xb") as file:
            if target.exists():
                shutil.copymode(target, unfinished)
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    except OSError as error:
        if error.filename in (None, str(unfinished)):
            error.filename = name
        raise
    finally:
        unfinished.unlink(missing_ok=True)
