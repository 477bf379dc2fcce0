"""Calls the Java service: one JVM for each Python process, started on first use."""

import atexit
import contextlib
import itertools
import os
import threading
from collections import deque
from collections.abc import Mapping
from pathlib import Path

from localqr import _death, _errors, _messages
from localqr._connection import Connection, HungUpError
from localqr._messages import Floats, Message
from localqr._process import start_jvm
from localqr._progress import ProgressBar


class Gateway:
    """A JVM with its idle connections."""

    def __init__(self) -> None:
        self.jvm = start_jvm()
        self._idle: deque[Connection] = deque()
        self._ids = itertools.count(1)
        self._kills_for_memory = _death.kills_for_memory()

    def invoke(self, method: str, *arguments: int | str) -> str:
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = Connection(self.jvm.address, self.jvm.token)
        try:
            answer = connection.invoke(method, *arguments)
        except BaseException:
            # After Ctrl-C an answer may still arrive, and the next call must not read it.
            connection.close()
            raise
        self._idle.append(connection)
        return answer

    def call(
        self, operation: str, request: Mapping[str, Floats | str], bar: ProgressBar
    ) -> Message:
        self.jvm.restore_folders()
        call_id = next(self._ids)
        requests, responses = self._files(call_id, "request"), self._files(call_id, "response")
        try:
            status = self._run(call_id, operation, self._write(requests, request), bar)
            if status != "done":
                raise _errors.failure(*status.split(" ", 2)[1:])
            return _messages.read(next(filter(Path.exists, responses)))
        finally:
            for path in requests + responses:
                path.unlink(missing_ok=True)

    def _files(self, call_id: int, role: str) -> list[Path]:
        return [folder / f"{call_id}.{role}" for folder in self.jvm.folders]

    def _write(self, paths: list[Path], request: Mapping[str, Floats | str]) -> int:
        """Writes the request to the first place with room, and returns the index of that place."""
        reason = ""
        for place, path in enumerate(paths):
            try:
                _messages.write(request, path)
                return place
            except OSError as error:
                _errors.pass_on_foreign(error)
                reason = os.strerror(error.errno) if error.errno else str(error)
                path.unlink(missing_ok=True)
        raise _errors.no_space(reason)

    def _run(self, call_id: int, operation: str, place: int, bar: ProgressBar) -> str:
        status = "running 0"
        try:
            status = self.invoke("start", call_id, operation, place)
            while status.startswith("running"):
                bar.show(float(status.split()[1]))
                kills = _death.kills_for_memory()
                status = self.invoke("poll", call_id)
                # Java outlived these.
                self._kills_for_memory = kills
            return status
        except ConnectionError as error:
            # With the JVM alive, it came from elsewhere: a signal handler, or the progress bar.
            if not isinstance(error, HungUpError) and not self.jvm.is_dying():
                raise
            self.stop()
            cause = self.jvm.cause_of_death(self._kills_for_memory)
            raise _errors.JavaError(
                f"Java stopped during the call: {cause}; the next call starts it again"
            ) from None
        finally:
            if status.startswith("running"):
                with contextlib.suppress(ConnectionError):
                    if self.jvm.is_alive():
                        self.invoke("cancel", call_id)
            bar.close()

    def disconnect(self) -> None:
        """Closes this process's handles without a word to the JVM, which may be its parent's."""
        while self._idle:
            self._idle.pop().close()
        self.jvm.close_input()

    def stop(self) -> None:
        self.disconnect()
        self.jvm.stop()


_lock = threading.Lock()
_current: Gateway | None = None


def current() -> Gateway:
    global _current
    with _lock:
        if _current is None or not _current.jvm.is_alive():
            _stop()
            _current = Gateway()
        return _current


def _stop() -> None:
    if _current is not None:
        _current.stop()


def _forget_parents_gateway() -> None:
    """A forked child that shared its parent's connections would read its parent's answers."""
    global _current, _lock
    if _current is not None:
        _current.disconnect()
        _current.jvm.process.returncode = 0
    _current, _lock = None, threading.Lock()


atexit.register(_stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_gateway)


def call(
    operation: str, request: Mapping[str, Floats | str], progress: bool | None = None
) -> Message:
    """Sends a request, raises what the core reports, and returns the response."""
    response = current().call(operation, request, ProgressBar(progress))
    for kind, message in _messages.under("warning.", response).items():
        del response[f"warning.{kind}"]
        _errors.warn(kind, str(message))
    return response
