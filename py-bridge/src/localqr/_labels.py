"""The labels of groups. They travel as one text, and rows refer to them by number."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from localqr._errors import InputTypeError
from localqr._messages import Floats, Message


def encode(by: Any) -> Message:
    """The entries of a request for the label of each row."""
    values = _as_arrow(by)
    distinct = values.drop_null().unique().sort()
    lines = (text.replace("\\", "\\b").replace("\n", "\\n") + "\n" for text in _texts(distinct))
    is_number = pa.types.is_integer(values.type) or pa.types.is_floating(values.type)
    entries: Message = {
        "data.by_labels": "".join(lines),
        "data.by_kind": "number" if is_number else "text",
    }
    return entries | {"data.by": codes(values, entries)}


def split(text: Any) -> list[str]:
    return [line.replace("\\n", "\n").replace("\\b", "\\") for line in str(text).split("\n")[:-1]]


def decode(contents: Message) -> pa.Array:
    """The labels, as numbers if they were numbers, and else as text."""
    texts = split(contents["data.by_labels"])
    if contents.get("data.by_kind") != "number":
        return pa.array(texts, pa.string())
    is_whole = all(text.lstrip("-").isdigit() for text in texts)
    return pa.array([int(text) if is_whole else float(text) for text in texts])


def codes(by: Any, contents: Message) -> Floats:
    """The number of each label: NaN if it is missing, and -1 if it is unknown."""
    encoded = _as_arrow(by).dictionary_encode()
    known = {text: i for i, text in enumerate(_texts(decode(contents)))}
    numbers = [known.get(text, -1) for text in _texts(encoded.dictionary)]
    rows: NDArray[np.int32] = encoded.indices.fill_null(len(numbers)).to_numpy()
    return np.array([*numbers, np.nan], np.float64)[rows]


def _texts(labels: pa.Array) -> list[str]:
    """Equal numbers get equal texts, whatever their type."""
    return [
        str(int(label) if isinstance(label, float) and label.is_integer() else label)
        for label in labels.to_pylist()
    ]


def _as_arrow(by: Any) -> pa.Array:
    try:
        is_stream = hasattr(by, "__arrow_c_stream__")
        values = pa.chunked_array(by) if is_stream else pa.array(by, from_pandas=True)
    except (pa.ArrowException, TypeError):
        raise InputTypeError("by must be one column of labels of one type") from None
    if pa.types.is_dictionary(values.type) or "string" in str(values.type):
        values = pa.array(values.to_pylist())
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
