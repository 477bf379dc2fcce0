"""The features of the scikit-learn estimator, as the named columns of a fit."""

import datetime
import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _gateway, _labels, _tables
from localqr._errors import LqrError

NUMERIC_TYPE = re.compile(r"u?int\d|(half)?float|double|bool|decimal|complex|sparse", re.I)


def names_of(X: Any) -> list[str] | None:
    """The names of a table's columns, if they tell them apart."""
    names = [name for _, name in _tables.split(X) if name] if _tables.is_table(X) else []
    return names if names and len(set(names)) == len(_tables.column_names(X)) else None


def names_at(X: Any, predictors: tuple[str, ...]) -> list[str] | None:
    """The predictor that each column of points holds, or None if they go by position.

    scikit-learn checks names that are text. It ignores others, such as years, or 0 and 1.
    """
    given = [str(name) for name in _tables.column_names(X)] if _tables.is_table(X) else []
    if len(set(given)) != len(predictors):
        return None
    if set(given) == set(predictors) or any(map(str.isdecimal, predictors)):
        return given
    is_numbered = set(given) == set(map(str, range(len(given))))
    if is_numbered and _tables.are_unnamed(predictors):
        return [predictors[int(name)] for name in given]
    # The core refuses numbers out of order for a fit that has names.
    return given if is_numbered and given != sorted(given, key=int) else None


def are_mixed(X: Any) -> bool:
    """Whether any feature holds categories or dates, which scikit-learn would make numbers of."""
    if isinstance(X, list | tuple | np.ndarray):
        cells = np.asarray(X, getattr(X, "dtype", object))
        return cells.ndim == 2 and cells.size > 0 and _is_mixed(cells.dtype.kind, cells.flat)
    if not _tables.is_table(X):
        return False
    kinds = X.schema.types if isinstance(X, pa.Table) else getattr(X, "dtypes", [])
    return any(
        _is_mixed("O", _tables.column_at(X, i))
        if str(kind) == "object"
        else not NUMERIC_TYPE.match(str(kind))
        for i, kind in enumerate(kinds)
    )


def _is_mixed(kind: str, cells: Iterable[Any]) -> bool:
    others = (str, datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
    # scikit-learn cannot read pandas' NA among objects.
    return kind in "UTMm" or (
        kind == "O" and any(isinstance(cell, others) or _is_na(cell) for cell in cells)
    )


def _is_na(cell: Any) -> bool:
    return type(cell).__name__ == "NAType"


def read(X: Any, names: Iterable[Any], categorical: Collection[str]) -> dict[Any, Any]:
    """Untyped text that is all numbers is read as numbers, but not in a `categorical` column."""
    if hasattr(X, "toarray"):
        # Too many features are refused before they can fill the memory.
        _gateway.call("check_width", {"predictors": np.array([X.shape[1]], np.float64)})
        X = X.toarray()
    features = {}
    for name, (values, _) in zip(names, _tables.split(X), strict=True):
        features[name] = values if name in categorical else _with_numerals_read(values)
        codes = _convert.predictor("x", features[name], _convert.described("X", name))["x"]
        _require_finite(f"the column {name!r} of X", codes)
    return features


def _with_numerals_read(values: Any) -> Any:
    dtype = getattr(values, "dtype", None)
    is_untyped = isinstance(dtype, np.dtype) and dtype.kind in "OUT"
    if not (is_untyped and any(isinstance(cell, str) for cell in values)):
        return values
    try:
        return np.array([None if _is_na(cell) else cell for cell in values], np.float64)
    except (ValueError, TypeError):
        return values


def _has_masked(values: Any) -> bool:
    """scikit-learn drops a mask, and keeps the fill values under it."""
    return bool(np.ma.isMaskedArray(values) and values.dtype.names is None and values.mask.any())


def unmasked(X: Any) -> Any:
    """With plain gaps in place of masked values."""
    if not _has_masked(X):
        return X
    if X.dtype.kind in "Mm":
        return X.filled(X.dtype.type("NaT"))
    return np.where(X.mask, np.nan if X.dtype.kind in "fiub" else np.array(None), X.data)


def require_unmasked(name: str, values: Any) -> None:
    if _has_masked(values):
        row = np.argwhere(np.atleast_1d(values.mask))[0][0]
        raise LqrError(f"{name} has a missing value (masked) in row {row + 1} (counting from 1)")


def require_complete_rows(rows: int, cluster: Any, **numbers: Any) -> None:
    """lqr_fit would drop a row with a gap in any of these, and scikit-learn drops nothing."""
    for name, values in numbers.items():
        if values is not None:
            _require_complete(name, _convert.column(values, name)[0])
    for values, _ in [] if cluster is None else _labels.key_columns(cluster, None, rows, "cluster"):
        _require_complete("cluster", _labels.categories("key", values, "cluster", False)["key"])


def _require_complete(what: str, values: Any) -> None:
    missing = np.flatnonzero(np.isnan(values))
    if len(missing) > 0:
        raise LqrError(
            f"{what} has a missing value (NaN) in row {missing[0] + 1} (counting from 1)"
        )
    _require_finite(what, values)


def _require_finite(what: str, values: Any) -> None:
    # The core would advise to mark it as missing, which only a feature may be here.
    if len(infinite := np.flatnonzero(np.isinf(values))) > 0:
        raise LqrError(
            f"{what} is infinite in row {infinite[0] + 1} (counting from 1); remove the row"
        )
