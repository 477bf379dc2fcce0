import os
import socket

import numpy as np
import pyarrow as pa
import pytest
from localqr import _convert, _gateway, _messages, lqr_info
from py4j.protocol import Py4JError


@pytest.fixture
def gateway():
    lqr_info()
    return _gateway.current()


def test_doubles_reach_the_writer_without_a_copy():
    values = np.arange(10.0)
    for given in (values, pa.array(values)):
        converted, _ = _convert.column(given, "x")
        assert _messages.arrow_view(converted).buffers()[1].address == values.ctypes.data


def test_a_large_response_is_a_view_of_the_shared_file(tmp_path):
    path = tmp_path / "response"
    values = np.arange(200_000.0)
    _messages.write({"estimate": values}, path)
    seen = _messages.read(path)["estimate"]
    with path.open("r+b") as file:
        file.seek(path.read_bytes().index(values[:4].tobytes()))
        file.write(np.float64(7).tobytes())
    assert seen[:2].tolist() == [7, 1]


def converse(gateway, text):
    """Everything that the gateway answers before it hangs up or falls silent."""
    with socket.create_connection(gateway.jvm.address, timeout=10) as connection:
        connection.sendall(text.encode())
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
