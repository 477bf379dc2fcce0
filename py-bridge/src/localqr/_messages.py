"""Messages as Arrow IPC files: one row, a list field for each column, and texts as metadata."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from localqr._errors import not_unicode

Floats = NDArray[np.float64]
Message = dict[str, Floats | str]

FORMAT_KEY = "localqr.format"
FORMAT = "2"

NO_ROWS: Floats = np.empty(0)

# A process may hold only so many mappings, so small results are copied out of theirs.
SMALLEST_MAPPED_BYTES = 1 << 20


def under(prefix: str, message: Mapping[str, Floats | str]) -> Message:
    return {name[len(prefix) :]: v for name, v in message.items() if name.startswith(prefix)}


def prefixed(prefix: str, message: Mapping[str, Floats | str]) -> Message:
    return {prefix + name: value for name, value in message.items()}


def numbered(first: str, index: int) -> str:
    """The core calls several like entries x, x2, x3 and so on."""
    return f"{first}{index + 1}" if index else first


def joined(texts: Iterable[Any]) -> str:
    """A list of labels or names as one text, with a line for each."""
    return "".join(str(one).replace("\\", "\\b").replace("\n", "\\n") + "\n" for one in texts)


def lines(text: Any) -> list[str]:
    return [line.replace("\\n", "\n").replace("\\b", "\\") for line in str(text).split("\n")[:-1]]


def without_rows(contents: Message) -> Message:
    """A fit whose data are only described."""
    return {
        name: value if isinstance(value, str) or not name.startswith("data.") else NO_ROWS
        for name, value in contents.items()
    }


def arrow_view(values: Floats | NDArray[np.int64]) -> pa.Array:
    """An Arrow array on the memory of a NumPy one. Unlike pa.array, it does not import pandas."""
    kind = pa.float64() if values.dtype == np.float64 else pa.int64()
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(values)])


def numpy_view(array: pa.Array) -> Floats:
    """A read-only NumPy array on the memory of an Arrow array of doubles without nulls."""
    if len(array) == 0:
        return np.empty(0)
    view = np.frombuffer(array.buffers()[1], np.float64, len(array), array.offset * 8)
    view.flags.writeable = False
    return view


def write(message: Mapping[str, Floats | str], path: Path) -> None:
    texts = {FORMAT_KEY: FORMAT} | {k: v for k, v in message.items() if isinstance(v, str)}
    lists = {
        name: pa.LargeListArray.from_arrays(
            arrow_view(np.array([0, len(values)], np.int64)), arrow_view(values)
        )
        for name, values in message.items()
        if not isinstance(values, str)
    }
    try:
        schema = pa.schema([(name, array.type) for name, array in lists.items()], metadata=texts)
    except UnicodeEncodeError as error:
        raise not_unicode("a name or an option", error) from None
    batch = pa.RecordBatch.from_arrays(list(lists.values()), schema=schema)
    with pa.OSFile(str(path), "wb") as sink, pa.ipc.new_file(sink, schema) as writer:
        writer.write_batch(batch)


def read(path: Path) -> Message:
    """Large columns are views of the mapped file, which outlive its removal."""
    # Windows cannot remove a file while it is mapped.
    mapped = os.name == "posix" and path.stat().st_size >= SMALLEST_MAPPED_BYTES
    with pa.memory_map(str(path)) if mapped else pa.OSFile(str(path)) as source:
        batch = pa.ipc.open_file(source).get_batch(0)
    message: Message = {k.decode(): v.decode() for k, v in batch.schema.metadata.items()}
    del message[FORMAT_KEY]
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        message[name] = numpy_view(column.values)
    return message
