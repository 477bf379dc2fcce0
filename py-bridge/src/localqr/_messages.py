"""Messages: named columns and texts."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# A column on its way to Java may still be strided, or hold another type of number.
Message = dict[str, Floats | str]

FORMAT_KEY = "localqr.format"
FORMAT = "2"

NO_ROWS: Floats = np.empty(0)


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
