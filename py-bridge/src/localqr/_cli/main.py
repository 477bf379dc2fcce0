"""Runs a command, and turns whatever ends it into a message and a status."""

import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from types import FrameType
from typing import Any, NoReturn

import pyarrow as pa

from localqr._cli import arguments, commands
from localqr._cli.files import UsageError
from localqr._errors import JavaError, LqrError, LqrWarning

BAD_DATA, BAD_USAGE = 1, 2
# A shell reports a process that a signal ended as this plus the signal's number.
SIGNALLED = 128
CLOSED_PIPE = 13


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, _stop)
    try:
        with warnings.catch_warnings():
            _show_each_warning_once()
            given = arguments.parser().parse_args(words)
            getattr(commands, given.command)(given)
            sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return SIGNALLED + CLOSED_PIPE
    except KeyboardInterrupt:
        return SIGNALLED + signal.SIGINT
    except (LqrError, UsageError, JavaError, MemoryError, ImportError, pa.ArrowException) as error:
        _say(f"error: {error}")
        return BAD_USAGE if isinstance(error, UsageError) else BAD_DATA
    except OSError as error:
        _say(f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
        _discard_output()
        return BAD_DATA
    except Exception as error:
        _say(f"error: localqr met a fault of its own ({error!r}); please report it")
        return BAD_DATA
    return 0


def _stop(number: int, frame: FrameType | None) -> NoReturn:
    """Unlike the signal itself, this removes unfinished files."""
    sys.exit(SIGNALLED + number)


def _discard_output() -> None:
    """Else Python would try to flush it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _say(message: str) -> None:
    print(f"localqr: {message}", file=sys.stderr)


def _show_each_warning_once() -> None:
    """Each batch of a long file would repeat one, with other counts."""
    seen = set()

    def show(message: Warning | str, *rest: Any, **named: Any) -> None:
        kind = re.sub(r"\d+ of the \d+ \w+ \w+|\d+", "", str(message))[:40]
        if kind not in seen:
            seen.add(kind)
            _say(f"warning: {message}")

    warnings.simplefilter("ignore")
    warnings.simplefilter("always", LqrWarning)
    warnings.showwarning = show
