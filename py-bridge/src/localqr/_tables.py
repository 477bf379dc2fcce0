"""Finds columns in the tables of pandas, polars and Arrow, and in dicts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa

from localqr import _gateway
from localqr._errors import InputTypeError, LqrError, warn
from localqr._messages import joined


def is_table(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.dtype.names is not None
    # Asked of the class, since a lazy frame would work out its columns to answer. One of SciPy's
    # sparse matrices is a dict too.
    is_mapping = isinstance(values, Mapping) and not hasattr(values, "toarray")
    return is_mapping or hasattr(type(values), "columns")


def is_series(values: Any) -> bool:
    return hasattr(type(values), "iloc") and not is_table(values)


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


def column_at(table: Any, position: int) -> Any:
    """By position where the table allows it, since two of its columns may share a name."""
    if hasattr(type(table), "iloc"):
        names = table.columns
        # By name is three times as fast.
        is_plain = names.is_unique and isinstance(name := names[position], str)
        return table[name] if is_plain else table.iloc[:, position]
    if isinstance(table, pa.Table | pa.RecordBatch):
        return table.column(position)
    return table[column_names(table)[position]]


def as_columns(values: Any, names: Iterable[str] = ()) -> Any:
    """A named row, or a list of them, as a dict of columns. Anything else stays as it is.

    A series is a row if its index has one of these names, unless it bears the only one itself.
    """
    if is_series(values):
        is_row = _is_row(values, list(names))
        return {name: [cell] for name, cell in values.items()} if is_row else values
    is_list = isinstance(values, list | tuple) and as_record(values) is None
    if not is_list and is_table(values):
        return values
    rows = values if is_list else [values]
    if not rows or as_record(rows[0]) is None:
        return values
    records = [record for record in map(as_record, rows) if record is not None]
    if len(records) < len(rows):
        raise InputTypeError("the rows of a table must all have names, or none of them")
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: [record.get(key) for record in records] for key in keys}


def _is_row(series: Any, names: list[str]) -> bool:
    if names == [name_of(series)]:
        return False
    if series.index.dtype.kind == "O":
        return not set(names).isdisjoint(map(str, series.index))
    if len(names) > 1 and are_unnamed(names) and name_of(series) is None:
        return len(series) == len(names) and set(series.index) == set(range(len(names)))
    # Columns may be named by numbers, such as years, but so are the rows of a single column.
    are_numbers = len(names) > 1 and all(map(str.isdecimal, names))
    return are_numbers and set(names) <= set(map(str, series.index))


def as_record(row: Any) -> Mapping[Any, Any] | None:
    """One row with names: of NumPy or PySpark, a named tuple or a dict."""
    if hasattr(type(row), "asDict") and hasattr(row, "__fields__"):
        return dict(row.asDict())
    if isinstance(row, np.void) and row.dtype.names:
        return {name: row[name] for name in row.dtype.names}
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    return row if isinstance(row, Mapping) else None


def are_unnamed(predictors: Sequence[str]) -> bool:
    """Whether these are the names that a fit gives to the columns of a matrix."""
    return all(name == f"x{axis + 1}" for axis, name in enumerate(predictors))


def name_of(values: Any) -> str | None:
    name = None if is_table(values) else getattr(values, "name", None)
    return name if isinstance(name, str) and name else None


def split(values: Any) -> list[tuple[Any, str | None]]:
    """The columns of a table or a matrix, with any names. Anything else is one column."""
    values = as_columns(values)
    if is_table(values):
        names = column_names(values)
        # A table that was made from a matrix only numbers its columns.
        has_names = names != list(range(len(names)))
        return [(column_at(values, i), str(n) if has_names else None) for i, n in enumerate(names)]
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
    data = as_columns(data)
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
    refuse_absent("data", values, names or [])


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


def refuse_absent(table: str, wanted: str, names: Iterable[Any]) -> NoReturn:
    """Raises the core's error for a column that is not there, which suggests the nearest."""
    _gateway.call("no_column", {"table": table, "wanted": wanted, "names": joined(names)})
    raise AssertionError("the core always refuses this")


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
