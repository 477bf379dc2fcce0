"""A progress bar on standard error."""

import sys
import time

from localqr._errors import LqrError

WIDTH = 30
QUIET_SECONDS = 1.0


class ProgressBar:
    """Shown at once if asked for, and otherwise on long work in an interactive session."""

    def __init__(self, wanted: bool | None) -> None:
        if wanted not in (None, True, False):
            raise LqrError(f"progress must be True, False or None, but is {wanted!r}")
        self._enabled = _is_interactive() if wanted is None else wanted
        self._first_shown = time.monotonic() + (0 if wanted else QUIET_SECONDS)
        self._percent: int | None = None

    def show(self, share: float) -> None:
        percent = int(100 * share)
        if self._enabled and percent != self._percent and time.monotonic() >= self._first_shown:
            self._percent = percent
            bar = "=" * int(WIDTH * share)
            print(f"\rlocalqr [{bar:<{WIDTH}}] {percent:3}%", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._percent is not None:
            print("\r" + " " * (WIDTH + 15), end="\r", file=sys.stderr, flush=True)


def _is_interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
