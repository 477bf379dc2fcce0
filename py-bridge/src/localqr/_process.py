"""Starts and stops the JVM."""

import os
import re
import shutil
import stat
import subprocess
import sys
import tempfile
import threading
from collections import deque
from pathlib import Path

from localqr import _archive
from localqr._errors import JavaError, pass_on_foreign
from localqr._java import VECTOR_MODULE, Java, creation_flags, find_java

JAR = Path(__file__).parent / "_jars" / "localqr.jar"
MAIN_CLASS = "org.localqr.py4j.internal.Gateway"
SHARED_MEMORY = "/dev/shm"
START_SECONDS = 60
STOP_SECONDS = 5
DYING_SECONDS = 2


class JvmProcess:
    """A JVM that serves this process, and exits when its standard input closes."""

    def __init__(self) -> None:
        self.token = os.urandom(32).hex()
        self._places = _places()
        self._output: deque[str] = deque(maxlen=8)
        self._ready = threading.Event()
        self.address = ("", 0)
        self.folders: list[Path] = []
        java = find_java()
        try:
            self.process = subprocess.Popen(
                [java.executable, *_flags(java), MAIN_CLASS, *self._places],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                env=_environment(),
                # Ctrl-C in the terminal is for Python, which then cancels the call.
                start_new_session=True,
                creationflags=creation_flags("CREATE_NEW_PROCESS_GROUP"),
            )
        except OSError as error:
            pass_on_foreign(error)
            raise JavaError(f"cannot run {java.executable}: {error}") from None
        threading.Thread(target=self._listen, name="localqr-output", daemon=True).start()

    def _listen(self) -> None:
        stdin, stdout = self.process.stdin, self.process.stdout
        assert stdin is not None
        assert stdout is not None
        try:
            stdin.write(f"{self.token}\n".encode())
        except OSError:
            self._output.append("Java exited before it read its token.")
        for line in stdout:
            words = line.decode(errors="replace").split()
            if words[:1] == ["localqr-ready"]:
                self.address = (words[1], int(words[2]))
                self.folders = [Path(place, words[3]) for place in self._places]
                self._ready.set()
            elif words and words[0] not in ("at", "WARNING:"):
                self._output.append(" ".join(words))
        stdout.close()
        self._ready.set()

    def wait_until_ready(self) -> None:
        self._ready.wait(START_SECONDS)
        if not self.folders:
            self.stop()
            said = "\n".join(self._output) or "nothing"
            raise JavaError(
                "Java did not start; check JAVA_TOOL_OPTIONS, LOCALQR_HEAP and LOCALQR_TMPDIR. "
                f"It said:\n{said}"
            )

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
                if not os.path.lexists(folder):
                    folder.mkdir(0o700, parents=True, exist_ok=True)
                found = folder.lstat()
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


def _places() -> list[str]:
    """Where messages may be written, the fastest first."""
    if chosen := os.environ.get("LOCALQR_TMPDIR"):
        if not (os.path.isdir(chosen) and os.access(chosen, os.W_OK)):
            raise JavaError(f"LOCALQR_TMPDIR must be a folder that can be written, not {chosen!r}")
        return [os.path.abspath(chosen)]
    shared = [SHARED_MEMORY] if os.access(SHARED_MEMORY, os.W_OK) else []
    return list(dict.fromkeys([*shared, tempfile.gettempdir()]))


def _flags(java: Java) -> list[str]:
    heap = os.environ.get("LOCALQR_HEAP")
    # A second collector on the command line would stop the JVM from starting.
    inherited = "".join(
        os.environ.get(name, "")
        for name in ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
    )
    share = [] if "MaxRAMPercentage" in inherited else ["-XX:MaxRAMPercentage=75"]
    return [
        *([f"-Xmx{heap}"] if heap else share),
        *([] if "GC" in inherited else ["-XX:+UseSerialGC", "-XX:MaxNewSize=64m"]),
        *([f"--add-modules={VECTOR_MODULE}"] if java.has_vector_module else []),
        "-XX:-UsePerfData",
        # A loop that runs once in each fit is compiled in the second, and not the hundredth.
        "-XX:Tier3MinInvocationThreshold=2",
        "-XX:Tier3CompileThreshold=1000",
        "-XX:Tier3BackEdgeThreshold=5000",
        # The optimising compiler starts with the hottest code, and does not slow the first fit.
        "-XX:Tier4InvocationThreshold=50000",
        "-XX:Tier4CompileThreshold=150000",
        "-XX:Tier4BackEdgeThreshold=400000",
        # With less inlining, it is done much sooner, and its code is as fast.
        "-XX:InlineSmallCode=500",
        "-XX:FreqInlineSize=120",
        # Vector loops are very slow until they are optimised, so they go first.
        # Much sooner, they would be optimised on too thin a profile, and stay slow.
        "-XX:CompileCommand=quiet",
        "-XX:CompileCommand=CompileThresholdScaling,org.localqr.internal.solver.VectorLoops::*,0.2",
        "--add-opens=java.base/java.nio=ALL-UNNAMED",
        "--enable-native-access=ALL-UNNAMED",
        "-Dsun.misc.unsafe.memory.access=allow",
        "-Dslf4j.internal.verbosity=ERROR",
        "-Darrow.allocation.manager.type=Unsafe",
        # Classes there load without being verified again.
        f"-Xbootclasspath/a:{JAR}",
        *(
            []
            if re.search("Xshare|SharedArchive", inherited)
            else _archive.flags(JAR, java.executable)
        ),
    ]


def _environment() -> dict[str, str]:
    # Java decodes paths by the locale, and under "C" it cannot open one with an accent.
    if sys.platform == "linux" and sys.getfilesystemencoding() == "utf-8":
        return {**os.environ, "LC_ALL": "C.UTF-8"}
    return dict(os.environ)
