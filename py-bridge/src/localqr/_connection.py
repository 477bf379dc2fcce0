"""One connection to the JVM, in Py4J's protocol.

Py4J's own client logs the token, knows only IPv4, and turns any exception that a signal handler
raises into a network error.
"""

import socket

from py4j.protocol import (
    AUTH_COMMAND_NAME,
    CALL_COMMAND_NAME,
    END_COMMAND_PART,
    ENTRY_POINT_OBJECT_ID,
    get_command_part,
    get_return_value,
)


class HungUpError(ConnectionError):
    """The JVM closed the connection."""


class Connection:
    """Serves one exchange at a time."""

    def __init__(self, address: tuple[str, int], token: str) -> None:
        # Unlike the default, this ignores a time limit that the program set for its own sockets.
        self._socket = socket.create_connection(address, timeout=None)
        self._stream = self._socket.makefile("rb")
        try:
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._send(f"{AUTH_COMMAND_NAME}\n{token}\n")
        except BaseException:
            self.close()
            raise

    def invoke(self, method: str, *arguments: int | str) -> str:
        parts = "".join(get_command_part(argument) for argument in arguments)
        command = f"{CALL_COMMAND_NAME}{ENTRY_POINT_OBJECT_ID}\n{method}\n{parts}{END_COMMAND_PART}"
        return str(get_return_value(self._send(command), None, ENTRY_POINT_OBJECT_ID, method))

    def _send(self, command: str) -> str:
        self._socket.sendall(command.encode())
        answer = self._stream.readline()
        if not answer.endswith(b"\n"):
            raise HungUpError
        return answer[:-1].decode().removeprefix("!")

    def close(self) -> None:
        """Sends nothing, so a forked child can close its copy of its parent's connection."""
        self._stream.close()
        self._socket.close()
