"""Contrasts, tests, the sizes of breaks, and scores."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from localqr import _convert, _labels, _tables
from localqr._errors import InputTypeError
from localqr._functions import _require
from localqr._messages import Message, joined, prefixed
from localqr._results import Fit


def lqr_contrast(
    fit: Fit,
    at: Any = None,
    reference: Any = None,
    level: float | None = None,
    type: str | None = None,
    deriv: int | None = None,
    average: bool | None = None,
    versus: float | None = None,
) -> pa.Table:
    """Each level at the rows of `at`, minus that at the matching rows of `reference`.

    `at` is a table with the predictors and any groups, by default the fitted rows. `reference` has
    one row, or one for each of `at`; columns that it lacks are those of `at`. Without it, nothing
    is subtracted. The columns are the points, tau, estimate, se, lower and upper. The interval is
    that of a less shrunk fit, so it need not be symmetric. `type="uniform"` makes it hold at all
    rows at once. `deriv=1` takes the slopes, along each numeric predictor in a column term.
    `average=True` gives the mean over the rows. `versus`, a fitted level, subtracts the same
    contrast at that level. :meth:`Fit.plot` draws the table.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    entries: Message = {}
    if reference is not None:
        entries = prefixed("reference.", fit._point_reader.reference(_as_rows(reference)))
    options = {"type": type, "deriv": deriv, "average": average, "versus": versus}
    response = fit._ask("contrast", _as_rows(at), entries=entries, level=level, **options)
    return fit._with_predictor_names(fit._as_table(response))


def lqr_test(
    fit: Fit, hypothesis: str | None = None, term: str | Sequence[str] | None = None
) -> pa.Table:
    """Tests each term at each level: term, hypothesis, tau, statistic and p_value.

    `hypothesis` is "flat" (the default: no effect), "linear" (a straight line, in the units of y),
    "parallel" (one effect at all fitted levels, so without a tau) or, for groups, "equal". `term`
    names predictors, or pairs as "a:b". A test looks at several scales of detail. The statistic is
    that of the strongest, as a chi-squared over its mean, and the p-value allows for them all.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    entries: Message = {}
    if term is not None:
        names = [term] if _labels.is_one(term) else list(term)
        if not names or not all(isinstance(name, str) for name in names):
            raise InputTypeError(f"term must be the names of terms, but is {term!r}")
        entries["term"] = joined(names)
    return fit._term_table(fit._ask("test", entries=entries, hypothesis=hypothesis))


def lqr_breaks(fit: Fit, level: float | None = None) -> pa.Table:
    """The jumps, and then the kinks: term, x, kind, given, tau, estimate, lower and upper.

    Each size comes from local polynomials on the two sides, corrected for their bias, and so need
    not be that of the fitted curve. The limits of a break that was found allow for the search. With
    several predictors, dates count in days and times in seconds.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    response = fit._ask("breaks", level=level)
    table = fit._as_table(response) if len(fit.predictors) == 1 else fit._term_table(response)
    return _cast(table, "given", pa.bool_())


def lqr_score(fit: Fit, data: Any = None, split: Any = None) -> pa.Table:
    """The mean check loss of each level: tau, rows, loss and share_below.

    `data` is a table with the response and the predictors. Without it, five-fold cross-validation
    fits the model again for each fold, and holds out whole clusters; with `time`, each fold is
    fitted on earlier rows only. `split` is the name of a column, or a value for each row. Each of
    its values gets rows of its own. Only cross-validation counts rows by their weights. Marks of
    censoring are in the columns of `data` that have the names of the fit's own.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    data = _tables.as_table(data)
    entries: Message = {}
    if isinstance(split, str) and data is None:
        entries["split_name"] = split
    elif split is not None:
        values = _tables.pick(split, data, "split")[0]
        _tables.warn_if_misaligned([("data", data), ("split", values)])
        entries = _labels.categories("split", values, "split", in_order=True)
    for role in ("left_censored", "right_censored"):
        if _tables.is_table(data) and (name := fit._label(role)) in _tables.column_names(data):
            entries[f"at_{role}"] = _convert.column(data[name], name)[0]
    return _cast(fit._term_table(fit._ask("score", data, entries=entries)), "rows", pa.int64())


def _cast(table: pa.Table, name: str, kind: pa.DataType) -> pa.Table:
    return table.set_column(table.column_names.index(name), name, table[name].cast(kind))


def _as_rows(points: Any) -> Any:
    """In a dict, a single value is a column of one row, which the core repeats."""
    if not isinstance(points, dict):
        return points
    return {name: [one] if _labels.is_one(one) else one for name, one in points.items()}
