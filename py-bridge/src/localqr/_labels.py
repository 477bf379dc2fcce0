"""The labels of groups. They travel as one text, and rows refer to them by number."""

import csv
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from localqr import _tables
from localqr._errors import InputTypeError, LqrError
from localqr._messages import Floats, Message

Keys = list[tuple[Any, str | None]]


def key_columns(by: Any, data: Any, rows: int, role: str = "by") -> Keys:
    """The columns that `by` names or holds. A list with an item for each row holds labels."""

    def is_column(key: Any) -> bool:
        if isinstance(key, str):
            return data is not None
        return hasattr(key, "__len__") and len(key) == rows

    if isinstance(by, list | tuple) and 0 < len(by) != rows and all(map(is_column, by)):
        # Labels of the wrong length are no names, and the core says what is wrong with them.
        names = [key for key in by if isinstance(key, str)]
        if len(set(names)) == len(names):
            return [_tables.pick(key, data, role) for key in by]
    if isinstance(by, str):
        return [_tables.pick(by, data, role)]
    return _split(by)


def _split(by: Any) -> Keys:
    if type(by).__name__ == "MultiIndex":
        return [(by.get_level_values(i), name) for i, name in enumerate(by.names)]
    return _tables.split(by)


def encode(keys: Keys) -> Message:
    """The entries of a request for the label of each row."""
    distinct, rows = _factor([values for values, _ in keys])
    is_number = all(type(label) in (int, float) for label in distinct)
    names = [name or "by" for _, name in keys]
    return {
        "data.by": rows,
        "data.by_labels": join(distinct),
        "data.by_kind": "several" if len(keys) > 1 else "number" if is_number else "text",
        "data.by_name": _text(tuple(names)) if len(keys) > 1 else names[0],
    }


def clusters(cluster: Any, data: Any, rows: int) -> tuple[Floats, list[Any]]:
    """The number of each row's cluster, and the columns that it was made from."""
    columns = [values for values, _ in key_columns(cluster, data, rows, "cluster")]
    return _factor(columns, "cluster")[1], columns


def categories(entry: str, values: Any, role: str, is_declared: bool = False) -> Message:
    """The number of each row's category, and their labels. Declared ones keep their order."""
    is_single = isinstance(values, str) or not hasattr(values, "__len__")
    distinct, rows = _factor_column([values] if is_single else values, role, not is_declared)
    return {entry: rows, f"{entry}_labels": join(distinct)}


def join(labels: list[Any]) -> str:
    return "".join(_text(one).replace("\\", "\\b").replace("\n", "\\n") + "\n" for one in labels)


def split(text: Any) -> list[str]:
    return [line.replace("\\n", "\n").replace("\\b", "\\") for line in str(text).split("\n")[:-1]]


def decode(contents: Message) -> pa.Array:
    """The labels, as numbers if they were numbers, and else as text."""
    texts = split(contents["data.by_labels"])
    if contents.get("data.by_kind") != "number":
        return pa.array(texts, pa.string())
    is_whole = all(text.lstrip("-").isdigit() and abs(int(text)) < 2**63 for text in texts)
    return pa.array([int(text) if is_whole else float(text) for text in texts])


def key_names(contents: Message) -> list[str]:
    """The names of the columns that the groups were made from."""
    name = contents.get("data.by_name")
    if not isinstance(name, str):
        return []
    is_several = contents.get("data.by_kind") == "several"
    return next(csv.reader([name], skipinitialspace=True)) if is_several else [name]


def is_one(by: Any, contents: Message) -> bool:
    """Whether `by` is one label. That of several columns is a tuple with an item for each."""
    if isinstance(by, tuple) and contents.get("data.by_kind") == "several":
        return not any(isinstance(item, tuple | list) for item in by)
    return isinstance(by, str) or not hasattr(by, "__len__")


def codes(by: Any, contents: Message) -> Floats:
    """The number of each label: NaN if it is missing, and -1 if it is unknown."""
    distinct, rows = _factor([values for values, _ in _split(by)])
    texts = split(contents["data.by_labels"])
    if contents.get("data.by_kind") == "number":
        texts = [text if text.lstrip("-").isdigit() else _text(float(text)) for text in texts]
    known = {text: i for i, text in enumerate(texts)}
    return _renumber(rows, [known.get(_text(label), -1) for label in distinct])


def _text(label: Any) -> str:
    """Equal numbers get equal texts, whatever their type. Several parts are joined as in CSV."""
    if isinstance(label, tuple):
        return ", ".join(_quoted(_text(part)) for part in label)
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _renumber(rows: Floats, numbers: Any) -> Floats:
    positions: NDArray[np.intp] = np.where(np.isnan(rows), len(numbers), rows).astype(np.intp)
    return np.append(np.asarray(numbers, np.float64), np.nan)[positions]


def _factor(columns: list[Any], role: str = "by") -> tuple[list[Any], Floats]:
    """The distinct labels in order, and the number of each row's: NaN if it is missing."""
    if not columns:
        raise LqrError(f"{role} has no column")
    parts = [_factor_column(column, role) for column in columns]
    if len(parts) == 1:
        return parts[0]
    if len({len(rows) for _, rows in parts}) > 1:
        raise LqrError(f"the columns of {role} must have the same length")
    matrix = np.column_stack([rows for _, rows in parts])
    complete = ~np.isnan(matrix).any(axis=1)
    combinations, inverse = np.unique(matrix[complete].astype(np.intp), axis=0, return_inverse=True)
    rows = np.full(len(matrix), np.nan)
    rows[complete] = inverse.ravel()
    labels = [tuple(part[0][i] for part, i in zip(parts, c, strict=True)) for c in combinations]
    return labels, rows


def _factor_column(values: Any, role: str, in_order: bool = True) -> tuple[list[Any], Floats]:
    array = _as_arrow(values)
    if array is None:
        distinct, rows = _factor_objects(values, role)
    else:
        encoded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
        distinct = encoded.dictionary.to_pylist()
        rows = np.asarray(encoded.indices.cast(pa.float64()).fill_null(np.nan).to_numpy())
    # A category may be unused, and NaN is as missing as null.
    used = np.unique(rows[~np.isnan(rows)]).astype(np.intp).tolist()
    present = [i for i in used if distinct[i] is not None and distinct[i] == distinct[i]]
    try:
        labels = list(dict.fromkeys(distinct[i] for i in present))
        labels = sorted(labels) if in_order else labels
    except TypeError:
        raise InputTypeError(f"{role} must hold labels of one type") from None
    order = {label: number for number, label in enumerate(labels)}
    numbers = np.full(len(distinct), np.nan)
    numbers[present] = [order[distinct[i]] for i in present]
    return labels, _renumber(rows, numbers)


def _factor_objects(values: Any, role: str) -> tuple[list[Any], Floats]:
    """For labels that Arrow has no plain type for, such as pandas' intervals and periods."""
    # One by one, a category's intervals would change their type where any row is missing.
    coded = getattr(values, "array", values)
    if hasattr(coded, "categories"):
        return list(coded.categories), np.where(coded.codes < 0, np.nan, coded.codes)
    numbers: dict[Any, int] = {}
    try:
        rows = [numbers.setdefault(label, len(numbers)) for label in values]
    except TypeError:
        raise InputTypeError(f"{role} must be one column of labels") from None
    # pandas' own missing value cannot even be compared.
    distinct = [None if type(label).__name__ == "NAType" else label for label in numbers]
    return distinct, np.array(rows, np.float64)


def _as_arrow(values: Any) -> pa.Array | None:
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
    except (pa.ArrowException, TypeError, OverflowError):
        return None
