"""The columns that `localqr predict` adds to some rows."""

from argparse import Namespace
from typing import Any

import numpy as np
import pyarrow as pa

from localqr._cli.tables import MARKS
from localqr._convert import Axis
from localqr._functions import lqr_cdf
from localqr._messages import Floats, lines
from localqr._results import Fit


class Scorer:
    """`uses` has the columns that it needs, among them any `marks` of censoring in the table."""

    def __init__(self, fit: Fit, given: Namespace, names: list[str]) -> None:
        self._fit, self._given = fit, given
        self._keys = (lines(fit._ask("key_names")["names"]) or ["by"]) if fit._is_grouped else []
        self._y = fit._label("y") if given.centiles is True else given.centiles
        self.uses = dict.fromkeys(self._keys, "text")
        for name, role in zip(fit.predictors, fit._roles, strict=True):
            self.uses[name] = "text" if Axis.of(fit._contents, role).is_categorical else "values"
        if self._y is not None:
            self.uses[self._y] = "response"
        folded = [name.casefold() for name in names if self._y is not None]
        marks = [fit._label(role) for role in MARKS if f"data.{role}" in fit._contents]
        self.marks = [name for name in marks if name.casefold() in folded]
        self.uses |= dict.fromkeys(self.marks, "marks")

    def columns(self, table: pa.Table) -> dict[str, Floats]:
        fit, given = self._fit, self._given
        at, by = table.select(fit.predictors), table.select(self._keys) if self._keys else None
        levels = fit.predict(at, by=by, tau=given.tau, extrapolate=given.extrapolate)
        is_mean = fit._text("loss") == "squared"
        names = ["mean"] if is_mean else [f"q{tau!r}" for tau in given.tau or fit.tau]
        added = dict(zip(names, levels.reshape(len(at), len(names)).T, strict=True))
        if given.interval is not None:
            added |= self._limits(at, by)
        if self._y is not None:
            added["centile"] = lqr_cdf(fit, at, table[self._y], by=by)
        return added

    def _limits(self, at: pa.Table, by: pa.Table | None) -> dict[str, Floats]:
        options: dict[str, Any] = {"type": "prediction", "extrapolate": self._given.extrapolate}
        level = None if self._given.interval is True else self._given.interval
        found = self._fit._ask("bands", at, by, level=level, **options)
        rows = np.arange(len(at))
        if by is not None:
            # The core gives the points group by group, and none of a group without a fit.
            groups = np.asarray(self._fit._ask("group_numbers", at, by)["group"])
            rows = np.argsort(groups, kind="stable")
            rows = rows[np.isin(groups[rows], found["group"])]
        limits = {name: np.full(len(at), np.nan) for name in ("lower", "upper")}
        for name, values in limits.items():
            values[rows] = found[name]
        return limits
