import contextlib
import logging
import os
import shutil
import signal
import socket
import subprocess

import numpy as np
import pytest
from localqr import JavaError, _gateway, _java, lqr_fit, lqr_info
from py4j.protocol import Py4JError


@pytest.fixture
def gateway():
    lqr_info()
    return _gateway.current()


def converse(gateway, text):
    """Everything that the gateway answers before it hangs up or falls silent."""
    with socket.create_connection(gateway.jvm.address, timeout=10) as connection:
        connection.sendall(text.encode())
        # The gateway may have hung up already.
        with contextlib.suppress(OSError):
            connection.shutdown(socket.SHUT_WR)
        try:
            return connection.makefile().read()
        except ConnectionResetError:
            return ""


def test_a_client_without_the_token_is_refused(gateway):
    call = "c\nt\ncancel\ni1\ne\n"
    assert gateway.jvm.address[0] == "127.0.0.1"
    assert "done" in converse(gateway, f"A\n{gateway.jvm.token}\n{call}")
    assert "done" not in converse(gateway, call)
    assert "done" not in converse(gateway, f"A\nwrong\n{call}")


def test_calls_outside_the_service_are_refused(gateway):
    with pytest.raises(Py4JError, match="refused"):
        gateway.invoke("getClass")
    login = f"A\n{gateway.jvm.token}\n"
    for command in ("r\nu\njava\nrj\ne\n", "c\nz:java.lang.System\nnanoTime\ne\n", "s\ne\n"):
        assert converse(gateway, login + command).count("!y") == 1
    assert lqr_info()["threads"] >= 1


def test_calls_leave_no_file_and_only_the_owner_may_look(gateway):
    for folder in gateway.jvm.folders:
        assert (os.listdir(folder), folder.stat().st_mode & 0o777) == ([], 0o700)


def test_a_folder_that_was_removed_is_made_again(gateway):
    for folder in gateway.jvm.folders:
        shutil.rmtree(folder)
    assert lqr_fit(range(9), range(9)).n == 9
    assert _gateway.current() is gateway
    assert {folder.stat().st_mode & 0o777 for folder in gateway.jvm.folders} == {0o700}


def test_a_link_in_place_of_the_folder_gets_no_data(gateway, tmp_path):
    folder = gateway.jvm.folders[0]
    folder.rmdir()
    folder.symlink_to(tmp_path)
    try:
        with pytest.raises(JavaError, match="cannot be made again"):
            lqr_info()
    finally:
        folder.unlink(missing_ok=True)
    assert lqr_fit(range(9), range(9)).n == 9


@pytest.mark.parametrize("failure", [TimeoutError, RuntimeError, SystemExit, ConnectionError])
def test_what_a_signal_handler_raises_reaches_the_caller(gateway, failure):
    def give_up(*_):
        raise failure("time is up")

    fit = lqr_fit(*np.random.default_rng(1).random((2, 300_000)), bandwidth=0.4)
    previous = signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        with pytest.raises(failure, match="time is up"):
            fit.fitted()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert fit.predict(0.5).shape == (1,)
    assert _gateway.current() is gateway


def test_the_token_is_never_logged(gateway, caplog):
    gateway.stop()
    with caplog.at_level(logging.DEBUG):
        lqr_info()
    assert _gateway.current().jvm.token not in caplog.text


def test_windows_opens_no_console(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x08000000, raising=False)
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    assert _java.creation_flags("CREATE_NEW_PROCESS_GROUP") == 0x08000200
