"""Says why a JVM ended."""

import re
import signal
from pathlib import Path

from localqr._errors import pass_on_foreign

KERNEL_COUNTS = Path("/proc/vmstat")
# A shell that runs Java as its child reports a signal as this plus its number.
SHELL_SIGNALS = 128


def kills_for_memory() -> int:
    """How many processes Linux has killed for lack of memory. Elsewhere, 0."""
    try:
        found = re.search(r"^oom_kill (\d+)", KERNEL_COUNTS.read_text(), re.M)
    except OSError as error:
        pass_on_foreign(error)
        return 0
    return int(found[1]) if found else 0


def cause(status: int, output: str, memory_ran_out: bool) -> str:
    """From its exit status, its last output, and whether the system has just killed for memory."""
    names = {member.value: member.name for member in signal.Signals}
    killer = names.get(-status if status < 0 else status - SHELL_SIGNALS)
    if "due to java.lang.OutOfMemoryError" in output:
        return "its heap ran out of memory, which LOCALQR_HEAP can raise"
    if "insufficient memory" in output or (killer == "SIGKILL" and memory_ran_out):
        return "the system ran out of memory for it, so free some, or lower LOCALQR_HEAP"
    if "A fatal error has been detected" in output:
        fault = re.search(r"\b(SIG[A-Z]+|EXCEPTION_\w+)", output)
        report = re.search(r"saved as:\n# (.*)", output)
        return (
            f"it crashed{f' with {fault[1]}' if fault else ''}, which is a fault of localqr or of "
            f"Java, so please report it{f' with the file {report[1]}' if report else ''}"
        )
    return f"it was ended by the signal {killer}" if killer else f"it exited with status {status}"
