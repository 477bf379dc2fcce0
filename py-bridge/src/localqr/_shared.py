"""Memory that Python shares with Java: files that are mapped, and then lose their names."""

import contextlib
import ctypes
import mmap
import os
import weakref
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from localqr._frames import Frame

# A process may hold only so many mappings, so small files are read instead.
SMALLEST_MAPPED_BYTES = 1 << 20
# The room for a request in a mailbox, and again for its response.
MAILBOX_BYTES = 1 << 15


class Mailbox:
    """Stays mapped for one small call after another. See Mailbox.java."""

    def __init__(self, folder: Path, number: int) -> None:
        self.place = -number
        self._path: Path | None = folder / f"{number}.mailbox"
        try:
            with self._path.open("w+b") as file:
                # Written now, since a full disk would end the process at a write to the mapping.
                file.write(bytes(2 * MAILBOX_BYTES))
                file.flush()
                self._memory = mmap.mmap(file.fileno(), 0)
        except BaseException:
            self.unlink()
            raise

    def post(self, request: Frame) -> None:
        self._memory.seek(0)
        request.write(self._memory.write)

    def request(self, size: int) -> bytearray:
        return bytearray(self._memory[:size])

    def response(self, size: int) -> bytearray:
        return bytearray(self._memory[MAILBOX_BYTES : MAILBOX_BYTES + size])

    def unlink(self) -> None:
        """Once Java has mapped it. Windows refuses, and there it goes with its folder."""
        if self._path is not None:
            with contextlib.suppress(PermissionError, FileNotFoundError):
                self._path.unlink()
            self._path = None


def contents(path: Path) -> Any:
    """A writable buffer that outlives the file. If it is large, it has the file's own pages."""
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        # Windows cannot remove a file while it is mapped.
        is_mapped = os.name == "posix" and size >= SMALLEST_MAPPED_BYTES and _is_half_free(path)
        mapping = _mapped(file.fileno(), size) if is_mapped else None
        return np.fromfile(file, np.uint8) if mapping is None else mapping


def _is_half_free(path: Path) -> bool:
    """Other programs need shared memory too, and so does the next call."""
    room = os.statvfs(path)
    return 2 * room.f_bavail >= room.f_blocks


def _mapped(descriptor: int, size: int) -> Any:
    """Copy-on-write, or None. Python's own mmap would keep a file open for each mapping."""
    system = _c_library()
    access = mmap.PROT_READ | mmap.PROT_WRITE
    address = system.mmap(None, size, access, mmap.MAP_PRIVATE, descriptor, 0)
    if address == ctypes.c_void_p(-1).value:
        return None
    pages = _Pages(address, size)
    weakref.finalize(pages, system.munmap, address, size).atexit = False
    return np.asarray(pages)


class _Pages:
    """Lives as long as any array on these pages."""

    def __init__(self, address: int, size: int) -> None:
        self.__array_interface__ = {
            "version": 3,
            "shape": (size,),
            "typestr": "|u1",
            "data": (address, False),
        }


@cache
def _c_library() -> ctypes.CDLL:
    system = ctypes.CDLL(None)
    pointer, size, number = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    system.mmap.argtypes = [pointer, size, number, number, number, ctypes.c_long]
    system.mmap.restype = pointer
    system.munmap.argtypes = [pointer, size]
    return system
