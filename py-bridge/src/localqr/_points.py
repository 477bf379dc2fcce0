"""The points of a query, matched to the predictors and groups of a fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from localqr import _convert, _labels, _tables
from localqr._convert import Axis
from localqr._errors import LqrError, warn
from localqr._messages import Floats, Message


def entries(
    contents: Message, predictors: Sequence[str], at: Any, by: Any, y: Any = None
) -> Message:
    columns = _tables.split(at)
    if _tables.is_table(at):
        named = {name: values for values, name in columns}
        keys = _labels.key_names(contents)
        if keys and set(keys) <= set(named):
            by = {key: named[key] for key in keys} if by is None else by
            columns = [(v, name) for v, name in columns if name in predictors or name not in keys]
        columns = _match(columns, predictors, _has_names(contents, predictors))
    _tables.warn_if_misaligned([("at", values) for values, _ in columns] + [("by", by), ("y", y)])
    points: Message = {}
    for i, (values, _) in enumerate(columns):
        role = _convert.numbered("x", i)
        entry, axis = _convert.numbered("at", i), Axis.of(contents, role)
        if axis.is_categorical:
            points |= _labels.categories(entry, values, "at")
            points[f"labels.{role}"] = contents[f"data.{role}_labels"]
        else:
            points |= _convert.entries(entry, values, "at")
            points[f"kind.{role}"] = axis.kind
    if by is not None:
        is_one = _labels.is_one(by, contents)
        numbers = group_numbers(contents, [by] if is_one else by)
        points["at_by"] = np.repeat(numbers, len(points["at"])) if is_one else numbers
    return points


def with_response(at: Any, y: Any, response: str, predictors: Sequence[str]) -> tuple[Any, Any]:
    """The points and y. A table gives up the column that y names, or else that of the response."""
    name = response if y is None else y
    if not (isinstance(name, str) and _tables.is_table(at)):
        return at, y
    named = {label: values for values, label in _tables.split(at)}
    if name in named and name not in predictors:
        y = named.pop(name)
        return named, y
    if y is not None:
        nearest = _tables.nearest_first(name, list(named))
        raise LqrError(f"at has no column {name!r} for y; its columns are {nearest}")
    return at, y


def group_numbers(contents: Message, by: Any) -> Floats:
    if "data.by" not in contents:
        raise LqrError("the fit has no groups")
    return _labels.codes(by, contents)


def _has_names(contents: Message, predictors: Sequence[str]) -> bool:
    numbered = [f"x{axis + 1}" for axis in range(len(predictors))]
    return "data.x_name" in contents and (len(predictors) == 1 or list(predictors) != numbered)


def _match(columns: _labels.Keys, predictors: Sequence[str], has_names: bool) -> _labels.Keys:
    """By name if the table has every predictor, and else by position."""
    named = {name: values for values, name in columns}
    if set(predictors) <= set(named):
        return [(named[name], name) for name in predictors]
    if not columns:
        raise LqrError("at has no column for the predictors")
    if None in named or not (has_names or set(predictors) & set(named)):
        return columns
    absent = next(name for name in predictors if name not in named)
    if len(columns) > 1 and (len(columns) != len(predictors) or predictors[0] not in ("x", "x1")):
        raise LqrError(
            f"at must have the columns {', '.join(predictors)}, but lacks {absent!r}; "
            f"its columns are {_tables.nearest_first(absent, list(named))}"
        )
    if len(columns) == len(predictors):
        given, fitted = (", ".join(map(repr, names)) for names in (named, predictors))
        warn("names", f"at has {given}, but the fit was made on {fitted}; they are paired in order")
    return columns
