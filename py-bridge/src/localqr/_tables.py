"""Finds columns in the tables of pandas, polars and Arrow, and in dicts."""

import difflib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from localqr._errors import InputTypeError, LqrError, warn

MOST_NAMES_SHOWN = 12


def is_table(values: Any) -> bool:
    # Asked of the class, since a lazy frame would work out its columns to answer.
    return isinstance(values, Mapping) or hasattr(type(values), "columns")


def column_names(table: Any) -> list[Any]:
    kind = type(table)
    if hasattr(kind, "collect"):
        cure = "toArrow(), or use localqr_spark" if hasattr(kind, "toArrow") else "collect()"
        raise InputTypeError(f"a {kind.__name__} is lazy, and holds no rows yet; call its {cure}")
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    if isinstance(table, pa.Table | pa.RecordBatch):
        return list(table.schema.names)
    return list(table.columns if hasattr(kind, "columns") else table)


def name_of(values: Any) -> str | None:
    name = None if is_table(values) else getattr(values, "name", None)
    return name if isinstance(name, str) and name else None


def split(values: Any) -> list[tuple[Any, str | None]]:
    """The columns of a table or a matrix, with any names. Anything else is one column."""
    if is_table(values):
        names = column_names(values)
        return [(values[name], name if isinstance(name, str) else None) for name in names]
    is_list = isinstance(values, list | tuple)
    if is_list and values and isinstance(values[0], list | tuple | np.ndarray):
        if len({np.size(row) for row in values}) > 1:
            raise LqrError("the rows of a matrix must have the same length")
        values = np.array(values, object)
    if isinstance(values, np.ndarray) and values.ndim == 2:
        return [(values[:, axis], None) for axis in range(values.shape[1])]
    return [(values, name_of(values))]


def as_table(data: Any) -> Any:
    """`data` as something whose columns can be taken by name. A stream is read once."""
    if data is None or is_table(data) or hasattr(data, "__getitem__"):
        return data
    if hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__"):
        return pa.table(data)
    raise InputTypeError(f"data must be a table, but is a {type(data).__name__}")


def pick(values: Any, data: Any, role: str) -> tuple[Any, str | None]:
    """A column and its name, taken from `data` if `values` is a name."""
    if not isinstance(values, str):
        return values, name_of(values)
    if data is None:
        raise InputTypeError(
            f"{role} is the text {values!r}; to name a column, pass its table as data=..."
        )
    if isinstance(data, list | tuple | str):
        raise InputTypeError(f"data must be a table, but is a {type(data).__name__}")
    names = column_names(data) if is_table(data) or isinstance(data, np.ndarray) else None
    try:
        if names is None or values in names:
            return data[values], values
    except KeyError:
        pass
    listed = f"; its columns are {nearest_first(values, names)}" if names else ""
    raise LqrError(f"{role} names the column {values!r}, which data does not have{listed}")


def pick_several(values: Any, data: Any, role: str) -> list[tuple[Any, str | None]]:
    """The columns that a name or a list of names picks from `data`, or those of `values`."""
    is_list = isinstance(values, list | tuple) and len(values) > 0
    if data is not None and is_list and all(isinstance(name, str) for name in values):
        return [pick(name, data, role) for name in values]
    return [pick(values, data, role)] if isinstance(values, str) else split(values)


def through_arrow(values: Any) -> pa.Array | pa.ChunkedArray | None:
    """A column that speaks the Arrow protocol, or None."""
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    if hasattr(values, "__arrow_c_array__"):
        return pa.array(values)
    if hasattr(values, "__arrow_c_stream__"):
        if hasattr(pa.ChunkedArray, "__arrow_c_stream__"):
            return pa.chunked_array(values)
        # pyarrow reads streams of one column from version 16 on.
        if hasattr(values, "to_arrow"):
            return values.to_arrow()
    return None


def nearest_first(wanted: str, names: list[Any]) -> str:
    def distance(name: Any) -> float:
        return -difflib.SequenceMatcher(None, wanted.lower(), str(name).lower()).ratio()

    shown = ", ".join(map(repr, sorted(names, key=distance)[:MOST_NAMES_SHOWN]))
    return shown + (", ..." if len(names) > MOST_NAMES_SHOWN else "")


def warn_if_misaligned(columns: list[tuple[str, Any]]) -> None:
    """pandas would pair these by their indexes, and localqr pairs them by position."""
    indexed = [
        (role, values.index)
        for role, values in columns
        if hasattr(getattr(values, "index", None), "equals")
    ]
    for role, index in indexed[1:]:
        if len(index) == len(indexed[0][1]) and not index.equals(indexed[0][1]):
            warn(
                "index",
                f"{indexed[0][0]} and {role} have different indexes, but their rows are paired by "
                "position; align them first, or pass .to_numpy() if that is meant",
            )
            return
