"""Turns Python's many array types into plain doubles, and dates back again.

Dates count in days, and times in seconds, since 1970, as in R. NaN marks a missing value.
"""

import datetime
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _labels, _tables
from localqr._errors import InputTypeError, LqrError, not_unicode
from localqr._messages import Floats, Message, arrow_view, joined, lines, numbered, numpy_view

COLUMN_TYPES = {"degree": pa.int32(), "k": pa.int32(), "selected": pa.bool_()}
SECONDS_PER_DAY = 86_400
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True)
class Axis:
    """What the numbers of a column stand for: numbers, dates, times, durations or categories."""

    kind: str = "number"
    zone: str = ""
    labels: tuple[str, ...] = ()

    @staticmethod
    def of(contents: Message, role: str) -> "Axis":
        kind, zone = contents.get(f"data.{role}_kind"), contents.get(f"data.{role}_zone")
        labels = lines(contents.get(f"data.{role}_labels", ""))
        return Axis(str(kind or "number"), str(zone or ""), tuple(labels))

    @property
    def is_categorical(self) -> bool:
        return self.kind in ("category", "text")

    def names(self, codes: Floats) -> pa.Array:
        """The labels that numbers stand for, and null for any other."""
        is_known = (codes >= 0) & (codes < len(self.labels))
        positions = pa.array(np.where(is_known, codes, 0).astype(np.int64), mask=~is_known)
        return pa.array(self.labels, pa.string()).take(positions)

    def restore(self, values: Floats) -> pa.Array:
        """The values as an Arrow array of the original kind."""
        if self.is_categorical:
            return self.names(values)
        if self.kind not in ("date", "time"):
            return arrow_view(values)
        missing = np.isnan(values)
        known = np.where(missing, 0, values)
        if self.kind == "date" and np.array_equal(known, np.round(known)):
            return pa.array(known.astype(np.int32), pa.date32(), mask=missing)
        seconds = known * SECONDS_PER_DAY if self.kind == "date" else known
        ticks = np.round(seconds * 1e6).astype(np.int64)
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


NUMBERS = Axis()


def column(values: Any, name: str) -> tuple[Floats, Axis]:
    """One column. NumPy's numbers stay as they are, and become doubles as they are sent."""
    array = _from_any(values, name)
    return (array, NUMBERS) if isinstance(array, np.ndarray) else _from_arrow(array, name)


def predictor(role: str, values: Any, name: str) -> Message:
    """The entries of one predictor, which may hold categories."""
    is_declared = hasattr(getattr(values, "array", values), "categories")
    array = values if is_declared else _from_any(values, name)
    held = getattr(array, "type", pa.null())
    is_declared = is_declared or pa.types.is_dictionary(held)
    if is_declared or (held.num_fields == 0 and "string" in str(held)):
        kind = "category" if is_declared else "text"
        return _labels.categories(role, array, name, not is_declared) | {f"{role}_kind": kind}
    numbers, axis = column(array, name)
    found: Message = {role: numbers, f"{role}_kind": axis.kind, f"{role}_zone": axis.zone}
    if held == pa.bool_() or str(getattr(values, "dtype", "")) == "bool":
        # Only an additive model takes these as categories.
        found[f"{role}_labels"] = joined([False, True])
    return found


def holds_labels(values: Any, name: str) -> bool:
    return predictor("x", values, name)["x_kind"] in ("category", "text")


def _from_any(values: Any, name: str) -> Floats | pa.Array:
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiub":
        return values
    if (
        _tables.is_series(values)
        and isinstance(values.dtype, np.dtype)
        and values.dtype.kind in "fiu"
    ):
        return np.asarray(values.values)
    if isinstance(values, np.ndarray | np.generic | numbers.Number):
        return _from_numpy(values, name)
    if isinstance(values, list | tuple | range):
        return _from_sequence(values, name)
    return _from_foreign(values, name)


def _from_numpy(values: Any, name: str) -> Floats | pa.Array:
    array = np.atleast_1d(values)
    if array.ndim == 2 and array.shape[1] == 1:
        array = np.ravel(array)
    if array.ndim != 1:
        raise LqrError(f"{name} must be one column, but has shape {array.shape}")
    if array.dtype.kind in "fiub":
        is_masked = np.ma.is_masked(array)
        return np.asarray(np.ma.filled(array.astype(np.float64), np.nan) if is_masked else array)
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
    if _tables.is_table(values):
        names = _tables.column_names(values)
        if len(names) != 1:
            raise LqrError(f"{name} must be one column, but has {len(names)}")
        return _from_any(_tables.column_at(values, 0), name)
    try:
        if (array := _tables.through_arrow(values)) is not None:
            return array
    except (pa.ArrowException, UnicodeEncodeError):
        return _infer(list(values), name)
    if type(values).__module__.startswith("pandas"):
        return _infer(values if hasattr(values, "__len__") else [values], name)
    return _from_numpy(np.asarray(values), name)


def described(role: str, name: Any) -> str:
    """As in "x (age)", for a message."""
    return role if name in (None, role) else f"{role} ({name})"


def _infer(values: Any, name: str) -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except UnicodeEncodeError as error:
        raise not_unicode(name, error) from None
    except (pa.ArrowException, OverflowError, TypeError):
        raise _not_numbers(name, "other values", values) from None


def _not_numbers(name: str, held: object, cells: Iterable[Any]) -> InputTypeError:
    """Shows the first text that is no number, or else the first text."""
    culprit, cure = "", "convert it first"
    for row, cell in enumerate(cells, 1):
        if isinstance(cell, str):
            held = "text" if held == "other values" else held
            place = f": row {row} (counting from 1) has {str(cell)!r}"
            culprit = culprit or place
            try:
                float(cell)
            except ValueError:
                culprit = place
                if name.split()[0] == "y" and cell.lstrip().startswith(tuple("<>≤≥")):
                    cure = (
                        "give a limit as a number, and mark its row, as in lqr_fit(x, y.str.strip("
                        '"<> ").astype(float), left_censored=y.str.contains("<"), '
                        'right_censored=y.str.contains(">"))'
                    )
                break
    return InputTypeError(f"{name} must hold numbers or dates, but holds {held}{culprit}; {cure}")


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
    raise _not_numbers(name, held, array.to_pylist() if isinstance(held, str) else [])


def _doubles(array: pa.Array) -> Floats:
    if array.type != pa.float64():
        array = array.cast(pa.float64(), safe=False)
    return numpy_view(array.fill_null(np.nan) if array.null_count else array)


def entries(entry: str, values: Any, name: str) -> Message:
    """Points or an option, with the kind by which the core converts dates and durations."""
    converted, axis = column(values, name)
    if axis.kind == "number":
        return {entry: converted}
    zone: Message = {f"{entry}_zone": axis.zone} if entry.startswith("at") else {}
    return {entry: converted, f"kind.{entry}": axis.kind, **zone}


def options(**given: Any) -> Message:
    """The options that were given. The core checks them, and knows the defaults."""
    message: Message = {}
    for name, value in given.items():
        if isinstance(value, str):
            message[f"option.{name}"] = value
        elif _tables.is_table(value) and name == "tau":
            raise InputTypeError("tau must hold levels, but is a table; pass that as data=...")
        elif value is not None:
            message |= entries(f"option.{name}", value, name)
    return message


def by_predictor(option: str, value: Any) -> Message:
    """An option in parts, each with any name. The core puts them in the order of the predictors."""
    named = _with_names(value)
    given = [(None, value)] if named is None else named.items()
    parts = [(key, part) for key, parts in given if parts is not None for part in _items(parts)]
    message: Message = {}
    for i, (key, part) in enumerate(parts):
        entry = numbered(f"part.{option}", i)
        # The core would read False as a break at 0.
        if isinstance(part, str) or (option == "breaks" and isinstance(part, bool | np.bool_)):
            message[entry] = str(part)
        elif option == "shape":
            raise InputTypeError(f'shape must be text, such as "increasing", but is {part!r}')
        else:
            message |= entries(entry, [None] if part is None else part, option)
        message |= {} if key is None else {f"{entry}_name": str(key)}
        message |= {f"{entry}_index": "yes"} if isinstance(key, numbers.Integral) else {}
    return message


def interactions(value: Any) -> Message:
    """Each pair has a line for each of its names. The core finds them among the predictors."""
    if value is None or isinstance(value, str):
        return options(interactions=value)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple):
        raise InputTypeError(
            f'interactions must be a word such as "auto", or a list of pairs, but is {value!r}'
        )
    pairs = [pair if isinstance(pair, list | tuple) else [pair] for pair in value or [[]]]
    return {numbered("pairs.interactions", i): joined(pair) for i, pair in enumerate(pairs)}


def bounds(value: Any) -> Message:
    """The core puts bounds that have names in order."""
    if _with_names(value) is None:
        return options(bounds=value)
    return by_predictor("bounds", value)


def _with_names(value: Any) -> Mapping[Any, Any] | None:
    """A series names its values, unless its index only counts them."""
    if not _tables.is_series(value):
        return _tables.as_record(value)
    is_counted = list(value.index) == list(range(len(value)))
    return None if is_counted else dict(value.dropna().items())


def _items(value: Any) -> list[Any]:
    """The items of a list may each have their own kind, such as a number and a duration."""
    is_list = isinstance(value, list | tuple | set) or (
        isinstance(value, np.ndarray) and value.dtype.kind in "OU" and value.ndim == 1
    )
    return list(value) if is_list and len(value) > 0 else [value]


def columns(data: Any, x: Any, by: Any = None, cluster: Any = None, **others: Any) -> Message:
    """The data of a request, and the keys of any groups and clusters."""
    data = _tables.as_table(data)
    predictors = _tables.pick_several(x, data, "x")
    if not predictors:
        raise LqrError("x has no column")
    found: Message = {}
    paired = []
    for axis, (values, given_name) in enumerate(predictors):
        role = numbered("x", axis)
        # A single predictor without a name can be asked about under any.
        name = given_name or (f"x{axis + 1}" if len(predictors) > 1 else None)
        found |= predictor(f"data.{role}", values, described("x", name))
        found |= {} if name is None else {f"data.{role}_name": name}
        paired.append((role, values))
    for role, given in others.items():
        if given is not None:
            values, name = _tables.pick(given, data, role)
            found[f"data.{role}"] = column(values, described(role, name))[0]
            found[f"data.{role}_name"] = name or role
            paired.append((role, values))
    for role, given in (("by", by), ("cluster", cluster)):
        if given is not None:
            keys = _labels.key_columns(given, data, len(found["data.x"]), role)
            found |= _labels.key_entries(role, keys, in_order=role == "by")
            paired += [(role, values) for values, _ in keys]
    _tables.warn_if_misaligned(paired)
    return found
