"""Starts and stops the JVM."""

import contextlib
import os
import shutil
import stat
import subprocess
import tempfile
import threading
from collections import deque
from dataclasses import replace
from pathlib import Path

from localqr import _archive, _death
from localqr._command import Command, command
from localqr._errors import JavaError, pass_on_foreign
from localqr._java import VECTOR_MODULE, creation_flags, find_java

SHARED_MEMORY = "/dev/shm"
START_SECONDS = 60
STOP_SECONDS = 5
DYING_SECONDS = 2
# Enough for the summary that a JVM prints when it crashes.
KEPT_LINES = 30


class _NotStartedError(JavaError):
    """This command did not start Java, though another may."""


def start_jvm() -> "JvmProcess":
    """The first try nearly always works. The others cost time only where it does not."""
    places = _places()
    java = find_java(probe=False)
    try:
        return JvmProcess(command(java, places, tuned=True), places)
    except _NotStartedError as failure:
        lacks_vectors = f"{VECTOR_MODULE} not found" in str(failure)
    checked = replace(java, has_vector_module=False) if lacks_vectors else find_java(probe=True)
    if checked != java:
        with contextlib.suppress(_NotStartedError):
            return JvmProcess(command(checked, places, tuned=True), places)
    try:
        return JvmProcess(command(checked, places, tuned=False), places)
    except _NotStartedError as failure:
        raise JavaError(
            "Java did not start; check JAVA_TOOL_OPTIONS, LOCALQR_HEAP, LOCALQR_TMPDIR and ulimit. "
            f"{failure}"
        ) from None


class JvmProcess:
    """A JVM that serves this process, and exits when its standard input closes."""

    def __init__(self, command: Command, places: list[str]) -> None:
        self.token = os.urandom(32).hex()
        self._places = places
        self._output: deque[str] = deque(maxlen=KEPT_LINES)
        self._ready = threading.Event()
        self.address = ("", 0)
        self.folders: list[Path] = []
        try:
            self.process = subprocess.Popen(
                command.words,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                cwd=command.folder,
                env=command.environment,
                # Ctrl-C in the terminal is for Python, which then cancels the call.
                start_new_session=True,
                creationflags=creation_flags("CREATE_NEW_PROCESS_GROUP"),
            )
        except OSError as error:
            pass_on_foreign(error)
            raise _NotStartedError(f"{command.words[0]} cannot be run: {error}") from None
        self._listener = threading.Thread(target=self._listen, name="localqr-output", daemon=True)
        try:
            self._listener.start()
            self._ready.wait(START_SECONDS)
            if not self.folders:
                raise _NotStartedError("It said:\n" + ("\n".join(self._output.copy()) or "nothing"))
        except BaseException:
            self.stop()
            raise

    def _listen(self) -> None:
        stdin, stdout = self.process.stdin, self.process.stdout
        assert stdin is not None
        assert stdout is not None
        # Java may have exited already, or been stopped.
        with contextlib.suppress(OSError, ValueError):
            stdin.write(f"{self.token}\n".encode())
        for line in stdout:
            words = line.decode(errors="replace").split()
            if words[:1] == ["localqr-ready"]:
                self.address = (words[1], int(words[2]))
                self.folders = [Path(place, words[3]) for place in self._places]
                self._ready.set()
            elif words and words != ["#"] and words[0] not in ("at", "WARNING:"):
                self._output.append(" ".join(words))
        stdout.close()
        self._ready.set()

    def cause_of_death(self, earlier_kills: int) -> str:
        """Once it is stopped. `earlier_kills` is a recent count of kills for lack of memory."""
        self._listener.join(DYING_SECONDS)
        memory_ran_out = _death.kills_for_memory() > earlier_kills
        return _death.cause(self.process.wait(), "\n".join(self._output.copy()), memory_ran_out)

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def is_dying(self) -> bool:
        """A process closes its sockets a moment before it is seen to have ended."""
        try:
            self.process.wait(DYING_SECONDS)
        except subprocess.TimeoutExpired:
            return False
        return True

    def restore_folders(self) -> None:
        """Cleaners of temporary files remove the folders of a session that lasts for days."""
        for folder in self.folders:
            try:
                found = _made_if_absent(folder)
            except OSError as error:
                pass_on_foreign(error)
                found = None
            # Once it was gone, another user could have made one of its name.
            if found is None or not stat.S_ISDIR(found.st_mode) or not _archive.is_ours(found):
                self.stop()
                raise JavaError(
                    f"the folder {folder}, through which data reach Java, was removed and cannot "
                    "be made again; the next call starts Java with a new one"
                )

    def close_input(self) -> None:
        if self.process.stdin:
            self.process.stdin.close()

    def stop(self) -> None:
        self.close_input()
        try:
            self.process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        for folder in self.folders:
            shutil.rmtree(folder, ignore_errors=True)


def _made_if_absent(folder: Path) -> os.stat_result:
    try:
        return os.lstat(folder)
    except FileNotFoundError:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        return os.lstat(folder)


def _places() -> list[str]:
    """Where messages may be written, the fastest first."""
    if chosen := os.environ.get("LOCALQR_TMPDIR"):
        if not (os.path.isdir(chosen) and os.access(chosen, os.W_OK)):
            raise JavaError(f"LOCALQR_TMPDIR must be a folder that can be written, not {chosen!r}")
        return [os.path.abspath(chosen)]
    shared = [SHARED_MEMORY] if os.access(SHARED_MEMORY, os.W_OK) else []
    return list(dict.fromkeys([*shared, tempfile.gettempdir()]))
