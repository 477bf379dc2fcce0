"""Calls the Java service: one JVM for each Python process, started on first use."""

import atexit
import contextlib
import itertools
import os
import threading
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from localqr import _death, _errors, _frames, _messages, _shared
from localqr._connection import Connection, HungUpError
from localqr._frames import Frame
from localqr._messages import Floats, Message
from localqr._process import start_jvm
from localqr._progress import ProgressBar


class Exchanged(NamedTuple):
    """The bytes of two frames. The request is None unless it was to be kept."""

    request: Any
    response: Any


class Gateway:
    """A JVM with its idle connections and mailboxes."""

    def __init__(self) -> None:
        self.jvm = start_jvm()
        self._idle: deque[Connection] = deque()
        self._mailboxes: deque[_shared.Mailbox] = deque()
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

    def call(self, operation: str, request: Frame, bar: ProgressBar, keep: bool) -> Exchanged:
        self.jvm.restore_folders()
        call_id = next(self._ids)
        mailbox = self._mailbox() if request.size <= _shared.MAILBOX_BYTES else None
        if mailbox is None:
            return self._call_by_file(call_id, operation, request, bar, keep)
        mailbox.post(request)
        try:
            status = self._run(call_id, operation, mailbox.place, bar)
        except BaseException:
            # Java may yet write to the mailbox, so it is not used again.
            self._remove(call_id, "response")
            raise
        finally:
            mailbox.unlink()
        sent = mailbox.request(request.size) if keep else None
        mailed = mailbox.response(int(status.split()[1])) if status.startswith("mailed") else None
        if not status.startswith("failed space"):
            self._mailboxes.append(mailbox)
        return Exchanged(sent, self._response(call_id, status) if mailed is None else mailed)

    def _mailbox(self) -> _shared.Mailbox | None:
        """None if there is no room for one."""
        try:
            return self._mailboxes.pop()
        except IndexError:
            try:
                return _shared.Mailbox(self.jvm.folders[0], next(self._ids))
            except OSError as error:
                _errors.pass_on_foreign(error)
                return None

    def _call_by_file(
        self, call_id: int, operation: str, request: Frame, bar: ProgressBar, keep: bool
    ) -> Exchanged:
        paths = self._files(call_id, "request")
        try:
            place = self._write(paths, request)
            response = self._response(call_id, self._run(call_id, operation, place, bar))
            return Exchanged(_shared.contents(paths[place]) if keep else None, response)
        finally:
            self._remove(call_id, "request")
            self._remove(call_id, "response")

    def _response(self, call_id: int, status: str) -> Any:
        if status != "done":
            raise _errors.failure(*status.split(" ", 2)[1:])
        try:
            return _shared.contents(next(filter(Path.exists, self._files(call_id, "response"))))
        finally:
            self._remove(call_id, "response")

    def _files(self, call_id: int, role: str) -> list[Path]:
        return [folder / f"{call_id}.{role}" for folder in self.jvm.folders]

    def _remove(self, call_id: int, role: str) -> None:
        for path in self._files(call_id, role):
            path.unlink(missing_ok=True)

    def _write(self, paths: list[Path], request: Frame) -> int:
        """Writes the request to the first place with room, and returns the index of that place."""
        reason = ""
        for place, path in enumerate(paths):
            try:
                with path.open("wb") as file:
                    request.write(file.write)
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
        self._mailboxes.clear()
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
    exchanged = current().call(operation, Frame(request), ProgressBar(progress), keep=False)
    return _warned(exchanged.response)


def call_and_keep(
    operation: str, request: Mapping[str, Floats | str], progress: bool | None
) -> tuple[Message, Message]:
    """The request as Java read it, which no change of the caller's arrays reaches; the response."""
    exchanged = current().call(operation, Frame(request), ProgressBar(progress), keep=True)
    return _frames.read(exchanged.request), _warned(exchanged.response)


def _warned(frame: Any) -> Message:
    response = _frames.read(frame)
    for kind, message in _messages.under("warning.", response).items():
        del response[f"warning.{kind}"]
        _errors.warn(kind, str(message))
    return response
