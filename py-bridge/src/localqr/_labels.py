"""Columns of labels. Each travels as its distinct labels and the number of each row's.

The core spells numbers, joins the keys of groups, and finds the labels of points in a fit.
"""

import datetime
import numbers
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from localqr import _tables
from localqr._errors import InputTypeError, LqrError, not_unicode
from localqr._messages import Floats, Message, joined, lines, numbered

Keys = list[tuple[Any, str | None]]


def key_columns(by: Any, data: Any, rows: int, role: str = "by") -> Keys:
    """The columns that `by` names or holds. A list with an item for each row holds labels."""

    def is_column(key: Any) -> bool:
        if isinstance(key, str):
            return data is not None and len(by) != rows
        is_series = _tables.name_of(key) is not None
        return hasattr(key, "__len__") and len(key) == rows and (is_series or len(by) != rows)

    if isinstance(by, list | tuple) and by and all(map(is_column, by)):
        # Labels of the wrong length are no names, and the core says what is wrong with them.
        names = [key for key in by if isinstance(key, str)]
        if len(set(names)) == len(names):
            return [_tables.pick(key, data, role) for key in by]
    if isinstance(by, str):
        return [_tables.pick(by, data, role)]
    if type(by).__name__ == "MultiIndex":
        return [(by.get_level_values(i), name) for i, name in enumerate(by.names)]
    keys = _tables.split(by)
    if not keys:
        raise LqrError(f"{role} has no column")
    return keys


def key_entries(role: str, keys: Keys, in_order: bool = True) -> Message:
    """The entries for the keys of groups or clusters. A column of tuples is several keys."""
    columns = [(*_factor(values, role, in_order), name) for values, name in keys]
    distinct, rows, _ = columns[0]
    if len(columns) == 1 and distinct and all(isinstance(label, tuple) for label in distinct):
        parts = [_factor(list(part), role, in_order) for part in zip(*distinct, strict=False)]
        columns = [(labels, _renumber(rows, codes), None) for labels, codes in parts]
    message: Message = {}
    for i, (labels, codes, name) in enumerate(columns):
        entry = numbered(role, i)
        # Which number a cluster has does not matter.
        is_plain = role == "cluster" and _are_numbers(labels)
        message |= {entry: codes} if is_plain else _entries(entry, labels, codes, name or role)
        message |= {} if name is None else {f"{entry}_name": str(name)}
    return message


def categories(entry: str, values: Any, name: str, in_order: bool) -> Message:
    """The entries for a column of categories, or of points among them."""
    return _entries(entry, *_factor(values, name, in_order), name)


def of_groups(contents: Message) -> pa.Array:
    """The labels of a fit's groups, as numbers if they were numbers, and else as text."""
    texts = lines(contents["data.by_labels"])
    if contents.get("data.by_kind") != "number":
        return pa.array(texts, pa.string())
    is_whole = all(text.lstrip("-").isdigit() and abs(int(text)) < 2**63 for text in texts)
    return pa.array([int(text) if is_whole else float(text) for text in texts])


def is_one(values: Any) -> bool:
    return isinstance(values, str | bytes) or not hasattr(values, "__len__")


def _entries(entry: str, labels: list[Any], codes: Floats, name: str) -> Message:
    text = joined(labels)
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise not_unicode(name, error) from None
    message: Message = {entry: codes, f"{entry}_labels": text}
    return message | {f"numerals.{entry}": "yes"} if _are_numbers(labels) else message


def _are_numbers(labels: list[Any]) -> bool:
    kinds = set(map(type, labels))
    return bool not in kinds and all(issubclass(kind, numbers.Real) for kind in kinds)


def _renumber(rows: Floats, codes: Any) -> Floats:
    positions: NDArray[np.intp] = np.where(np.isnan(rows), len(codes), rows).astype(np.intp)
    return np.append(np.asarray(codes, np.float64), np.nan)[positions]


def _factor(values: Any, role: str, in_order: bool) -> tuple[list[Any], Floats]:
    """The distinct labels, and the number of each row's: NaN if it is missing."""
    values = [values] if is_one(values) else values
    array = _as_arrow(values)
    if array is None:
        distinct, rows = _factor_objects(values, role)
    else:
        encoded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
        distinct = encoded.dictionary.to_pylist()
        rows = np.asarray(encoded.indices.cast(pa.float64()).fill_null(np.nan).to_numpy())
    distinct = [_with_fixed_offset(label) for label in distinct]
    # A category may be unused, and NaN is as missing as null.
    used = np.unique(rows[~np.isnan(rows)]).astype(np.intp).tolist()
    present = [i for i in used if distinct[i] is not None and distinct[i] == distinct[i]]
    try:
        labels = list(dict.fromkeys(distinct[i] for i in present))
        labels = sorted(labels) if in_order else labels
    except TypeError:
        raise InputTypeError(f"{role} must hold labels of one type") from None
    order = {label: number for number, label in enumerate(labels)}
    codes = np.full(len(distinct), np.nan)
    codes[present] = [order[distinct[i]] for i in present]
    return labels, _renumber(rows, codes)


def _with_fixed_offset(label: Any) -> Any:
    """Python compares times of one zone by their clock, which repeats an hour when it goes back."""
    is_zoned = isinstance(label, datetime.datetime) and label.tzinfo is not None
    return label.astimezone(datetime.timezone(label.utcoffset())) if is_zoned else label


def _factor_objects(values: Any, role: str) -> tuple[list[Any], Floats]:
    """For labels that Arrow has no plain type for, such as pandas' intervals and periods."""
    # One by one, a category's intervals would change their type where any row is missing.
    coded = getattr(values, "array", values)
    if hasattr(coded, "categories"):
        return list(coded.categories), np.where(coded.codes < 0, np.nan, coded.codes)
    codes: dict[Any, int] = {}
    try:
        rows = [codes.setdefault(label, len(codes)) for label in values]
    except TypeError:
        raise InputTypeError(f"{role} must be one column of labels") from None
    # pandas' own missing value cannot even be compared.
    distinct = [None if type(label).__name__ == "NAType" else label for label in codes]
    return distinct, np.array(rows, np.float64)


def _as_arrow(values: Any) -> pa.Array | None:
    # pyarrow 14 drops the time zone of a pandas category.
    if getattr(getattr(getattr(values, "array", values), "categories", None), "tz", None):
        return None
    try:
        array = _tables.through_arrow(values)
        array = pa.array(values, from_pandas=True) if array is None else array
        if isinstance(array, pa.ChunkedArray):
            array = array.combine_chunks()
        kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        if isinstance(kind, pa.BaseExtensionType) or pa.types.is_nested(kind):
            return None
        # Not every version of pyarrow can encode views of strings, or half floats.
        is_plain = pa.types.is_dictionary(array.type) or pa.types.is_integer(kind)
        return array if is_plain or kind == pa.float64() else pa.array(array.to_pylist())
    except (pa.ArrowException, TypeError, OverflowError, UnicodeError):
        return None
