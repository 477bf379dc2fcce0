"""The points of a query. The core says which columns of a table they are."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from localqr import _convert, _gateway, _labels, _tables
from localqr._convert import Axis
from localqr._errors import LqrError, warn
from localqr._messages import NO_ROWS, Message, joined, numbered

# A series with a label for each of many points is no row, and need not be searched to its end.
MOST_NAMES = 10_000

# The entries of a request, with None for a column whose rows do not matter.
_Described = tuple[tuple[str, str | None], ...]


class _Match(NamedTuple):
    """Positions among the columns of a table, and -1 for one that is not there."""

    predictors: list[int]
    keys: list[int]
    each_key: list[int]
    response: int
    caution: str
    key_caution: str


class OwnPoints(dict[int, Any]):
    """Rows of a fit's own data, by the number of each predictor."""


class _Predictor(NamedTuple):
    entry: str
    name: str
    axis: Axis
    kind: Message


class PointReader:
    """Reads the points for one fit."""

    def __init__(self, contents: Message, names: tuple[str, ...]) -> None:
        self._contents = contents
        self._names = names
        self._described = _described(contents)
        self._predictors = [self._predictor(axis) for axis in range(len(names))]

    def _predictor(self, axis: int) -> _Predictor:
        role = numbered("x", axis)
        name = _convert.described("at", self._contents.get(f"data.{role}_name"))
        fitted = Axis.of(self._contents, role)
        return _Predictor(numbered("at", axis), name, fitted, {f"kind.{role}": fitted.kind})

    def entries(self, operation: str, at: Any, by: Any, y: Any) -> Message:
        """For centiles, a table gives up the column that `y` names, or else the response."""
        message: Message = {"own_points": "yes"} if isinstance(at, OwnPoints) else {}
        names = self._names
        at = _tables.as_columns(at, names)
        if isinstance(at, OwnPoints):
            columns = dict(at)
        elif _tables.is_table(at):
            message |= {"partial": "yes"} if operation == "terms" else {}
            response = self._contents.get("data.y_name", "y") if y is None else y
            wanted = response if operation in ("cdf", "score") and isinstance(response, str) else ""
            columns, keys, found = self._columns_of(at, wanted, "partial" in message, by is None)
            if found is None and wanted and y is not None:
                _tables.refuse_absent("at", wanted, _tables.column_names(at))
            y = y if found is None else found
            if by is None and keys:
                message |= _labels.key_entries("by", [(key, None) for key in keys], in_order=False)
        else:
            columns = {axis: values for axis, (values, _) in enumerate(_tables.split(at))}
            name = _tables.name_of(at) if len(names) == 1 else None
            if name is None:
                message["unnamed_points"] = "yes"
            elif name != names[0] and (
                caution := _matched(self._described, [name], "leftover").caution
            ):
                warn("names", caution)
        if not columns:
            raise LqrError("at has no column")
        paired = [("at", one) for one in columns.values()] + [("by", by), ("y", y)]
        _tables.warn_if_misaligned(paired)
        for axis, values in columns.items():
            message |= self._column(axis, values)
        if y is not None:
            message["at_y"] = _convert.column(y, "y")[0]
        count = len(message[numbered("at", min(columns))])
        return message if by is None else message | groups(self._contents, by, count)

    def reference(self, points: Any) -> Message:
        """That of a contrast. A table may have only some predictors, only some keys, or both."""
        table = _tables.as_columns(points, self._names)
        if not _tables.is_table(table):
            return self.entries("contrast", points, None, None)
        found = _matched(
            self._described, _tables.column_names(table), "single", "", True, "reference"
        )
        if caution := found.caution or (found.key_caution * all(i < 0 for i in found.each_key)):
            warn("names", caution)
        message: Message = {"partial": "yes"}
        if not found.keys:
            message["some_keys"] = "yes"
        for axis, position in enumerate(found.predictors):
            if position >= 0:
                message |= self._column(axis, _tables.column_at(table, position), "reference")
        for key, position in enumerate(found.each_key):
            if position >= 0:
                values = _tables.column_at(table, position)
                message |= _labels.categories(numbered("by", key), values, "by", in_order=False)
        return message

    def _column(self, axis: int, values: Any, table: str = "at") -> Message:
        # The core refuses a column too many.
        is_known = axis < len(self._predictors)
        entry, name, fitted, kind = self._predictors[axis] if is_known else self._predictor(axis)
        name = table + name.removeprefix("at")
        # Only categories, and true and false, have labels.
        if fitted.is_categorical or (fitted.labels and _convert.holds_labels(values, name)):
            return _labels.categories(entry, values, name, in_order=False)
        return _convert.entries(entry, values, name) | kind

    def _columns_of(
        self, table: Any, response: str, is_partial: bool, needs_keys: bool
    ) -> tuple[dict[int, Any], list[Any], Any]:
        """The predictors by their number, the keys of the groups, and y or None."""
        names = _tables.column_names(table)
        found = _matched(self._described, names, "single", response, is_partial)
        if caution := found.caution or (found.key_caution if needs_keys else ""):
            warn("names", caution)
        places = enumerate(found.predictors)
        return (
            {axis: _tables.column_at(table, i) for axis, i in places if i >= 0},
            [_tables.column_at(table, i) for i in found.keys],
            _tables.column_at(table, found.response) if found.response >= 0 else None,
        )


def groups(contents: Message, by: Any, count: int) -> Message:
    """The entries for the group of each of some points, or for one group."""
    by = _tables.as_record(by) or by
    has_several = contents.get("data.by_kind") == "several"
    # A series is a row if its index names the keys.
    is_named = has_several and _tables.is_series(by) and by.index.dtype.kind == "O"
    if is_named and (
        positions := _matched(_described(contents), list(by.index[:MOST_NAMES]), "").keys
    ):
        by = tuple(by.iloc[position] for position in positions)
    if isinstance(by, tuple) and has_several and all(map(_labels.is_one, by)):
        return _labels.key_entries("by", [(part, None) for part in by], in_order=False)
    keys: list[tuple[Any, str | None]]
    keys = [(by, None)] if _labels.is_one(by) else _labels.key_columns(by, None, count)
    if _tables.is_table(by):
        return _labels.key_entries("by", keys, in_order=False)
    # The name of a series may be a leftover, where that of a table's column was chosen.
    keys = keys if len(keys) > 1 else [(keys[0][0], None)]
    return _labels.key_entries("by", keys, in_order=False) | {"loose.by": "yes"}


def _described(contents: Message) -> _Described:
    return tuple(
        (name, value if isinstance(value, str) else None)
        for name, value in contents.items()
        if name.startswith("data.") and not name.endswith("_labels")
    )


def _matched(
    described: _Described,
    names: list[Any],
    fallback: str,
    response: str = "",
    is_partial: bool = False,
    table: str = "",
) -> _Match:
    """The fallback says what may stand in for a predictor. Without one, none is required."""
    asked = {"fallback": fallback, "response": response, "partial": "yes" if is_partial else ""}
    asked["table"] = table
    return _match((*described, ("names", joined(names)), *((k, v) for k, v in asked.items() if v)))


@lru_cache(maxsize=64)
def _match(entries: _Described) -> _Match:
    """Remembered, so that a loop of queries crosses to Java only once for each."""
    request: Message = {name: NO_ROWS if text is None else text for name, text in entries}
    found = _gateway.call("match", request)
    predictors, keys, each_key, (y,) = (
        np.asarray(found[name], np.intp).tolist()
        for name in ("predictors", "keys", "each_key", "response")
    )
    return _Match(predictors, keys, each_key, y, str(found["caution"]), str(found["key_caution"]))
