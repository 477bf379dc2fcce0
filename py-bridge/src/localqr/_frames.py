"""A message as bytes: a table of contents, then an Arrow buffer for each column.

Frame.java is the other half, and docs/schemas.md has the layout.
"""

import struct
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from localqr._errors import not_unicode
from localqr._messages import FORMAT, FORMAT_KEY, Floats, Message

# Small enough to stay in the processor's cache.
CHUNK_ROWS = 1 << 15


class Frame:
    def __init__(self, message: Mapping[str, Floats | str]) -> None:
        sizes: list[int] = []
        words: list[bytes] = []
        self._columns: list[Floats] = []
        try:
            for name, value in {FORMAT_KEY: FORMAT, **message}.items():
                word = name.encode()
                if isinstance(value, str):
                    text = value.encode()
                    words += word, text
                    sizes += len(word), -1 - len(text)
                else:
                    words.append(word)
                    sizes += len(word), len(value)
                    self._columns.append(value)
        except UnicodeEncodeError as error:
            raise not_unicode("a name or an option", error) from None
        head = struct.pack(f"<q{len(sizes)}i", len(sizes) // 2, *sizes) + b"".join(words)
        self._head = head + bytes(-len(head) % 8)
        self.size = len(self._head) + 8 * sum(map(len, self._columns))

    def write(self, put: Callable[[Any], object]) -> None:
        """Converts a chunk at a time, so that no column is ever copied whole."""
        put(self._head)
        for column in self._columns:
            for start in range(0, len(column), CHUNK_ROWS):
                put(np.ascontiguousarray(column[start : start + CHUNK_ROWS], np.float64))


def read(frame: Any) -> Message:
    """The columns are views of this buffer."""
    view = memoryview(frame).cast("B")
    (count,) = struct.unpack_from("<q", view)
    sizes = struct.unpack_from(f"<{2 * count}i", view, 8)
    word = 8 + 8 * count
    buffer = word + sum(sizes[::2]) + sum(-1 - size for size in sizes[1::2] if size < 0)
    buffer += -buffer % 8
    message: Message = {}
    for name_size, size in zip(sizes[::2], sizes[1::2], strict=True):
        name = str(view[word : word + name_size], "utf-8")
        word += name_size
        if size < 0:
            message[name] = str(view[word : word - 1 - size], "utf-8")
            word += -1 - size
        else:
            message[name] = np.frombuffer(frame, np.float64, size, buffer)
            buffer += 8 * size
    return message
