"""Turns Python's many array types into plain doubles, and dates back again.

Dates count in days, and times in seconds, since 1970, as in R. NaN marks a missing value.
"""

import datetime
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from localqr._errors import InputTypeError, LqrError
from localqr._messages import Floats, Message, arrow_view, numpy_view, prefixed

COLUMN_TYPES = {"degree": pa.int32(), "k": pa.int32(), "selected": pa.bool_()}
SECONDS_PER_DAY = 86_400
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True)
class Axis:
    """What the numbers of a column stand for: "number", "date", "time" or "duration"."""

    kind: str = "number"
    zone: str = ""

    @staticmethod
    def of(contents: Message, role: str) -> "Axis":
        kind, zone = contents.get(f"data.{role}_kind"), contents.get(f"data.{role}_zone")
        return Axis(str(kind or "number"), str(zone or ""))

    @property
    def seconds_per_unit(self) -> int:
        return SECONDS_PER_DAY if self.kind == "date" else 1

    def restore(self, values: Floats) -> pa.Array:
        """The values as an Arrow array of the original kind."""
        if self.kind not in ("date", "time"):
            return arrow_view(values)
        missing = np.isnan(values)
        known = np.where(missing, 0, values)
        if self.kind == "date" and np.array_equal(known, np.round(known)):
            return pa.array(known.astype(np.int32), pa.date32(), mask=missing)
        ticks = np.round(known * self.seconds_per_unit * 1e6).astype(np.int64)
        return pa.array(ticks, pa.timestamp("us", self.zone or None), mask=missing)

    def table(self, response: Message) -> pa.Table:
        """A response as a table, whose column x lies on this axis."""
        arrays = []
        for name, values in response.items():
            array = (
                self.restore(np.asarray(values)) if name == "x" else arrow_view(np.asarray(values))
            )
            arrays.append(array.cast(COLUMN_TYPES[name]) if name in COLUMN_TYPES else array)
        return pa.Table.from_arrays(arrays, list(response))

    def adopt(self, values: Any, name: str) -> Floats:
        """Points or lengths as numbers in the units of this axis."""
        converted, axis = column(values, name)
        if axis.kind == "number":
            return converted
        if self.kind == "number":
            raise InputTypeError(f"{name} holds a {axis.kind}, but x holds plain numbers")
        return converted * axis.seconds_per_unit / self.seconds_per_unit


def column(values: Any, name: str) -> tuple[Floats, Axis]:
    """One column, without a copy if it already is contiguous doubles."""
    if isinstance(values, np.ndarray | np.generic | numbers.Number):
        array = _from_numpy(values, name)
    elif isinstance(values, list | tuple | range):
        array = _from_sequence(values, name)
    else:
        array = _from_foreign(values, name)
    return (array, Axis()) if isinstance(array, np.ndarray) else _from_arrow(array, name)


def _from_numpy(values: Any, name: str) -> Floats | pa.Array:
    array = np.atleast_1d(values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = np.ravel(array)
    if array.ndim != 1:
        raise LqrError(f"{name} must be one column, but has shape {array.shape}")
    if array.dtype.kind in "fiub":
        return np.ascontiguousarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    if array.dtype.kind in "Mm":
        unit = np.datetime_data(array.dtype)[0]
        is_date = array.dtype.kind == "M" and unit in ("Y", "M", "W", "D")
        unit = "D" if is_date else unit if unit in TICKS_PER_SECOND else "s"
        return pa.array(array.astype(f"{array.dtype.kind}8[{unit}]"))
    return _infer(array.tolist(), name)


def _from_sequence(values: Any, name: str) -> Floats | pa.Array:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputTypeError(f"{name} must be one column of numbers") from None
    return _infer(list(values), name) if array.dtype.kind in "OUS" else _from_numpy(array, name)


def _from_foreign(values: Any, name: str) -> Floats | pa.Array:
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    if isinstance(values, str | bytes | datetime.date | datetime.timedelta):
        return _infer([values], name)
    try:
        if hasattr(values, "columns"):
            return _only_column(values, name)
        if hasattr(values, "__arrow_c_array__"):
            return pa.array(values)
        if hasattr(values, "__arrow_c_stream__"):
            return pa.chunked_array(values)
    except pa.ArrowException:
        return _infer(list(values), name)
    if type(values).__module__.startswith("pandas"):
        return _infer(values, name)
    return _from_numpy(np.asarray(values), name)


def _only_column(table: Any, name: str) -> Floats | pa.Array:
    names = _column_names(table)
    if len(names) != 1:
        raise LqrError(f"{name} must be one column, but has {len(names)}")
    return _from_foreign(table[names[0]], name)


def _column_names(table: Any) -> list[Any]:
    return list(getattr(table, "column_names", None) or table.columns)


def split(values: Any) -> list[tuple[Any, str | None]]:
    """The columns of a table or a matrix, with any names. Anything else is one column."""
    if isinstance(values, dict) or hasattr(values, "columns"):
        names = list(values) if isinstance(values, dict) else _column_names(values)
        return [(values[name], name if isinstance(name, str) else None) for name in names]
    if (
        isinstance(values, list | tuple)
        and values
        and isinstance(values[0], list | tuple | np.ndarray)
    ):
        if len({np.size(row) for row in values}) > 1:
            raise LqrError("the rows of a matrix must have the same length")
        values = np.array(values, object)
    if isinstance(values, np.ndarray) and values.ndim == 2:
        return [(values[:, axis], None) for axis in range(values.shape[1])]
    name = getattr(values, "name", None)
    return [(values, name if isinstance(name, str) and name else None)]


def numbered(first: str, axis: int) -> str:
    """The core calls predictors x, x2, x3 and so on."""
    return f"{first}{axis + 1}" if axis else first


def _infer(values: Any, name: str) -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError):
        raise InputTypeError(f"{name} must hold numbers or dates, and no text") from None


def _from_arrow(array: pa.Array | pa.ChunkedArray, name: str) -> tuple[Floats, Axis]:
    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    kind = array.type
    if pa.types.is_date(kind):
        return _doubles(array.cast(pa.date32()).view(pa.int32())), Axis("date")
    if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
        axis = Axis("time", kind.tz or "") if pa.types.is_timestamp(kind) else Axis("duration")
        ticks = array.view(pa.int64())
        # Whole seconds first: nanoseconds since 1970 have more digits than a double.
        whole, part = np.divmod(ticks.fill_null(0).to_numpy(), TICKS_PER_SECOND[kind.unit])
        seconds = whole + part / TICKS_PER_SECOND[kind.unit]
        return np.where(np.asarray(ticks.is_null()), np.nan, seconds), axis
    types = pa.types
    tests = (types.is_floating, types.is_integer, types.is_boolean, types.is_decimal, types.is_null)
    if any(test(kind) for test in tests):
        return _doubles(array), Axis()
    held = "categories" if types.is_dictionary(kind) else "text" if "string" in str(kind) else kind
    raise InputTypeError(f"{name} must hold numbers or dates, but holds {held}; convert it first")


def _doubles(array: pa.Array) -> Floats:
    if array.type != pa.float64():
        array = array.cast(pa.float64(), safe=False)
    return numpy_view(array.fill_null(np.nan) if array.null_count else array)


def pick(values: Any, data: Any, role: str) -> tuple[Any, str]:
    """A column and its name, taken from `data` if `values` is a name."""
    if data is None or not isinstance(values, str):
        name = getattr(values, "name", None)
        return values, name if isinstance(name, str) and name else role
    table = data if hasattr(data, "__getitem__") else pa.table(data)
    try:
        return table[values], values
    except Exception:  # Each kind of table has its own exception for a missing column.
        raise LqrError(f"{role} names the column {values!r}, which data does not have") from None


def options(axis: Axis, **given: Any) -> Message:
    """The options that were given. The core checks them, and knows the defaults."""
    return {
        f"option.{name}": value if isinstance(value, str) else axis.adopt(value, name)
        for name, value in given.items()
        if value is not None
    }


def columns(data: Any, x: Any, **others: Any) -> tuple[Message, Axis]:
    """The data of a request, and the axis of its first predictor."""
    is_names = isinstance(x, list | tuple) and all(isinstance(name, str) for name in x)
    if data is not None and (isinstance(x, str) or (is_names and x)):
        predictors: list[tuple[Any, str | None]] = [
            pick(name, data, "x") for name in ([x] if isinstance(x, str) else x)
        ]
    else:
        predictors = split(x)
    if not predictors:
        raise LqrError("x has no column")
    named = {
        numbered("x", axis): (values, name or ("x" if len(predictors) == 1 else f"x{axis + 1}"))
        for axis, (values, name) in enumerate(predictors)
    }
    named |= {role: pick(value, data, role) for role, value in others.items() if value is not None}
    entries: Message = {}
    for role, (values, name) in named.items():
        entries[role], axis = column(values, role if name == role else f"{role} ({name})")
        if role != "weights":
            entries[f"{role}_name"] = name
        if role.startswith("x"):
            entries |= {f"{role}_kind": axis.kind, f"{role}_zone": axis.zone}
    contents = prefixed("data.", entries)
    return contents, Axis.of(contents, "x")
