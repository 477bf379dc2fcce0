"""The errors and warnings of localqr."""

import sys
import warnings
from types import FrameType


class LqrError(ValueError):
    """Input that localqr cannot work with. The message names the cause."""


class InputTypeError(LqrError, TypeError):
    """Input of a type that holds no numbers."""


class NotHeldError(Exception):
    """Java has lost what a handle names, or needs the rows. It never reaches a user."""


class JavaError(RuntimeError):
    """Java could not be started, or stopped during a call."""


class LqrWarning(UserWarning):
    """The base of all warnings of localqr."""


class ExtrapolationWarning(LqrWarning):
    """Some points lie beyond the data."""


class SparseWindowWarning(LqrWarning):
    """Windows with too few distinct values of x were widened."""


class ThinTailWarning(LqrWarning):
    """Too few rows lie beyond a quantile level."""


class CensoringWarning(LqrWarning):
    """A result lies beyond the follow-up, or under the detection limits."""


_WARNINGS = {
    "censored": CensoringWarning,
    "extrapolation": ExtrapolationWarning,
    "widened": SparseWindowWarning,
    "tail": ThinTailWarning,
}


def warn(kind: str, message: str) -> None:
    """Warns at the line of the caller's own code."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("localqr."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, _WARNINGS.get(kind, LqrWarning), stacklevel=depth)


def pass_on_foreign(error: OSError) -> None:
    """Raises what a signal handler raised: TimeoutError is an OSError, but has no number."""
    if error.errno is None and type(error) is not OSError:
        raise error


def not_unicode(what: str, error: UnicodeEncodeError) -> LqrError:
    near = error.object[max(0, error.start - 20) : error.end + 20]
    return LqrError(f"{what} holds text that is not valid Unicode, {near!r}; repair its encoding")


def no_space(reason: object) -> MemoryError:
    return MemoryError(
        f"there is no room to pass the data to Java ({reason}); enlarge the shared memory, or set "
        "the environment variable LOCALQR_TMPDIR to a folder with more space before Java starts"
    )


def failure(kind: str, message: str) -> Exception:
    """The exception for a failure that Java reports."""
    if kind == "space":
        return no_space(message)
    kinds = {"input": LqrError, "memory": MemoryError, "not_held": NotHeldError}
    return kinds.get(kind, JavaError)(message)
