"""Fits and calibrations: plain data, which pickles and holds nothing of Java."""

import contextlib
import os
from functools import cached_property
from itertools import count, takewhile
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _display, _gateway, _labels, _points
from localqr._convert import Axis
from localqr._errors import LqrError, NotHeldError
from localqr._messages import (
    FORMAT,
    FORMAT_KEY,
    Floats,
    Message,
    lines,
    numbered,
    prefixed,
    under,
)
from localqr._picture import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_LEVEL = 0.95


def new_handle() -> str:
    """A name under which Java may hold one fit."""
    return os.urandom(16).hex()


def _texts(response: Message) -> dict[str, pa.Array]:
    """The columns of a table that stand for text."""
    return {
        name: pa.array(lines(labels), pa.string()).take(
            pa.array(response[name], from_pandas=True).cast("int64")
        )
        for name, labels in under("labels.", response).items()
    }


class _Stored:
    """Holds exactly what a saved file holds."""

    _group = ""

    def __init__(self, contents: Message) -> None:
        self._contents: Message = {FORMAT_KEY: FORMAT, **contents}

    def _numbers(self, name: str) -> Floats:
        return np.array(self._contents[f"{self._group}.{name}"], np.float64)

    def _text(self, name: str) -> str:
        return str(self._contents[f"{self._group}.{name}"])

    def _has(self, name: str) -> bool:
        return f"{self._group}.{name}" in self._contents

    @property
    def kernel(self) -> str:
        """The name of the kernel."""
        return self._text("kernel")


class Calibration(_Stored):
    """A ladder of bandwidths with its critical values, from :func:`localqr.lqr_calibrate`."""

    __module__ = "localqr"
    _group = "calibration"

    @property
    def critical_values(self) -> Floats:
        """One critical value for each bandwidth but the last."""
        return self._numbers("critical_values")

    @property
    def bandwidths(self) -> Floats:
        """The bandwidths, in the units of x."""
        return self._numbers("bandwidths")

    @property
    def risk_bound(self) -> float:
        """The largest simulated risk of a fit at one bandwidth."""
        return float(self._numbers("risk_bound")[0])

    @property
    def tau(self) -> float:
        """The quantile level."""
        return float(self._numbers("tau")[0])

    @property
    def degree(self) -> int:
        """The degree of the local polynomials."""
        return int(self._numbers("degree")[0])

    def plot(self, *, ax: Any = None) -> "Figure":
        """Draws the critical values against the bandwidths, on `ax` or on a new figure."""
        from localqr import _plots

        return _plots.draw(Picture.of(_gateway.call("plot", self._contents)), ax)

    def __repr__(self) -> str:
        return (
            f"Calibration(tau={self.tau:g}, degree={self.degree}, kernel={self.kernel!r}, "
            f"{len(self.bandwidths)} bandwidths from {self.bandwidths[0]:.4g} to "
            f"{self.bandwidths[-1]:.4g}, risk_bound={self.risk_bound:.3f})"
        )


class Summary:
    """A readable account of a fit.

    Its `table` has one row for each level. Its `note`, if any, says that the rows are plainly
    dependent. For an additive fit, `terms` ranks the predictors by the share of the loss that each
    removes when it is added last.
    """

    __module__ = "localqr"

    # For summaries that were pickled without them.
    note: str | None = None
    terms: pa.Table | None = None

    def __init__(
        self, heading: str, table: pa.Table, note: str | None = None, terms: pa.Table | None = None
    ) -> None:
        self._heading = heading
        self.table = table
        self.note = note
        self.terms = terms

    def to_pandas(self) -> Any:
        """The `table` as a pandas DataFrame."""
        return self.table.to_pandas()

    def __repr__(self) -> str:
        return _display.as_text(self._heading, self._tables, self.note)

    def _repr_html_(self) -> str:
        return _display.as_html(self._heading, self._tables, self.note)

    @property
    def _tables(self) -> list[pa.Table]:
        return [self.table] if self.terms is None else [self.table, self.terms]


class Fit(_Stored):
    """Fitted quantile curves, from :func:`localqr.lqr_fit`."""

    __module__ = "localqr"
    _group = "fit"

    def __init__(self, contents: Message, threads: Any = None, progress: Any = None) -> None:
        super().__init__(contents)
        self._threads = threads
        self._progress = progress

    def __getstate__(self) -> dict[str, Any]:
        """Without the handle, and without what was worked out from the contents."""
        return {name: v for name, v in vars(self).items() if not hasattr(Fit, name)}

    @property
    def tau(self) -> tuple[float, ...]:
        """The quantile levels, in the order of the columns of a prediction."""
        return tuple(self._numbers("tau").tolist())

    @property
    def method(self) -> str:
        """How the smoothness was chosen."""
        return self._text("method")

    @property
    def degree(self) -> int | None:
        """The degree of the local polynomials, or None for a blend of all."""
        return int(self._numbers("degree")[0]) if self._has("degree") else None

    @property
    def bandwidth(self) -> Floats | None:
        """The bandwidth of each level of a fixed fit."""
        return self._numbers("bandwidth") if self._has("bandwidth") else None

    @property
    def calibrations(self) -> tuple[Calibration, ...]:
        """The calibration of each level, if the fit used any."""
        groups = (under(f"fit.calibration{i + 1}.", self._contents) for i in range(len(self.tau)))
        return tuple(Calibration(prefixed("calibration.", group)) for group in groups if group)

    @property
    def n(self) -> int:
        """The number of rows that were fitted."""
        return int(self._numbers("rows")[0])

    @property
    def dropped(self) -> int:
        """The number of rows that were dropped for a missing value."""
        return int(self._numbers("dropped")[0])

    @property
    def predictors(self) -> tuple[str, ...]:
        """The names of the predictors."""
        return tuple(self._label(role) for role in self._roles)

    @property
    def units(self) -> Floats | None:
        """With several predictors, the robust standard deviations that bandwidths count in."""
        return self._numbers("units") if self._has("units") else None

    @property
    def groups(self) -> pa.Table | None:
        """For a fit with `by`: each group, its rows, and the problem if it could not be fitted."""
        if not self._is_grouped:
            return None
        found = self._ask("groups")
        problems = [problem or None for problem in lines(found["problems"])]
        return pa.table(
            {
                "group": _labels.of_groups(self._contents),
                "n": np.asarray(found["rows"], np.int64),
                "problem": pa.array(problems, pa.string()),
            }
        )

    def group(self, label: Any) -> "Fit":
        """The fit of one group. The label of a group of several columns is a tuple or a dict."""
        return self._derived("group", _points.groups(self._contents, label, 1))

    def predict(
        self,
        at: Any = None,
        deriv: int = 0,
        *,
        by: Any = None,
        extrapolate: str | None = None,
        tau: Any = None,
    ) -> Floats:
        """The curves, or their derivative of order `deriv`, at the points `at`.

        Returns a vector for one level, and one column for each level for several. Beyond the data
        a curve keeps the value of the nearest end, with a warning, or with `extrapolate="linear"`
        goes on with the slope that it has near that end. Without `at`, the points are those of the
        data. With several predictors, `at` is a table or a matrix, and `deriv=1` adds an axis for
        the gradient after that of the points. With groups, `by` gives the group of each point, or
        one for all. `tau` asks for any levels in place of the fitted ones; they never cross, and
        those beyond what the rows can show come from a fitted tail.
        """
        if at is None and self._is_compact:
            return self.fitted()  # The core says why there are none.
        if at is None:
            at = self._own_points()
            if self._is_grouped and by is None:
                codes = self._data("by")
                by = _labels.of_groups(self._contents).take(
                    pa.array(codes, from_pandas=True).cast("int64")
                )
        slopes = len(self._roles) if deriv else 1
        response = self._ask("predict", at, by, deriv=deriv, extrapolate=extrapolate, tau=tau)
        return self._by_level(response, slopes, tau)

    def fitted(self) -> Floats:
        """The curves at each row of the data, in its order, with NaN where a row was dropped."""
        return self._by_level(self._ask("fitted"))

    def residuals(self) -> Floats:
        """y less the fitted values."""
        fitted = self.fitted()
        return np.asarray(self._data("y") - fitted.T).T

    def summary(self, tests: bool = False) -> Summary:
        """For each level: the share of rows below the curve, the mean loss and the bandwidths.

        `tests=True` adds to `terms` the p-value of each for having no effect at any level.
        """
        response = dict(self._ask("summary"))
        note = response.pop("note", None)
        has_terms = self._is_additive or tests
        terms = self._term_table(self._ask("ranking", tests=tests)) if has_terms else None
        text = None if note is None else str(note)
        return Summary(repr(self), self._as_table(response), text, terms)

    def plot(
        self,
        which: str | pa.Table = "curve",
        *,
        level: float | None = DEFAULT_LEVEL,
        ax: Any = None,
        along: str | None = None,
    ) -> "Figure":
        """Draws the fit with matplotlib, and returns the figure.

        `which` is "curve" (data, curves and pointwise bands at `level`, under the local bandwidth),
        "derivative", "critical" (the critical values), "check" (the local share of rows below each
        curve), "fan" (the median within the central 50, 80, 95 and 99 percent) or "centiles" (those
        of the rows, which should be uniform all along x). `level=None` leaves the bands out. With
        two predictors it draws the surface and the bandwidths; with groups, a panel for each of
        the first 25. An additive fit gets a panel for each of its 25 strongest terms, as
        `lqr_terms` gives them, with the partial residuals of the level nearest the median. Its
        "check" and "centiles" have a panel for the fitted median, and one for each of the 11
        strongest terms.

        `which` may also be a table from `lqr_contrast`. It is drawn `along` a predictor or "tau",
        by default the first of them that varies.

        `ax` takes the place of a new figure. On one axes, the bandwidth is left out; give a pair
        to have it on the second. Surfaces take one axes or two for each level, or one more than
        the levels if these share their bandwidth. Groups and terms take one for each panel.
        """
        from localqr import _contrast_plot, _plots

        if hasattr(which, "columns"):
            which = pa.table(which)
            if level != DEFAULT_LEVEL:
                raise LqrError("a contrast has its own limits; give level to lqr_contrast")
            return _contrast_plot.draw(which, self.predictors, self._label("y"), along, ax)
        if along is not None:
            raise LqrError("along is for the table of a contrast")
        # The core refuses a level where there is no band, so the default one is not sent.
        given = None if level == DEFAULT_LEVEL else level
        request = _convert.options(threads=self._threads, level=given)
        request |= {"which": str(which)} | ({"no_bands": "yes"} if level is None else {})
        return _plots.draw(Picture.of(self._call("plot", request)), ax)

    def __repr__(self) -> str:
        levels = ", ".join(f"{tau:g}" for tau in self.tau)
        target = "mean" if self._text("loss") == "squared" else f"tau=[{levels}]"
        labels = self._contents.get("data.by_labels")
        groups = f" in {len(lines(labels))} groups" if labels else ""
        dropped = f", {self.dropped} dropped as missing" if self.dropped else ""
        counts = self._numbers("censored") if self._has("censored") else (0, 0)
        sides = zip(counts, ("left", "right"), strict=True)
        dropped += "".join(f", {rows:.0f} {side}-censored" for rows, side in sides if rows)
        compact = ", compact" if self._is_compact else ""
        formula = f"{self._label('y')} ~ {' + '.join(self.predictors)}"
        method = "additive" if self._is_additive else f"method={self.method!r}"
        method += " with the levels of a model of terms" if self._has("terms.additive") else ""
        links = {"log": ", log link", "mixed": ", log link in some groups"}
        link = links.get(str(self._contents.get("fit.link")), "")
        return f"Fit({formula}, {target}, {method}{link}, {self.n} rows{groups}{dropped}{compact})"

    def _repr_html_(self) -> str:
        if self._is_compact:
            return _display.as_html(repr(self), [], None)
        return self.summary()._repr_html_()

    def _data(self, name: str) -> Floats:
        return np.asarray(self._contents[f"data.{name}"])

    def _label(self, role: str) -> str:
        return str(self._contents.get(f"data.{role}_name", role))

    @property
    def _axis(self) -> Axis:
        return Axis.of(self._contents, "x")

    @cached_property
    def _roles(self) -> list[str]:
        roles = (numbered("x", axis) for axis in count())
        return list(takewhile(lambda role: f"data.{role}" in self._contents, roles))

    @cached_property
    def _point_reader(self) -> _points.PointReader:
        return _points.PointReader(self._contents, self.predictors)

    @cached_property
    def _handle(self) -> str:
        return new_handle()

    def _held_as(self, handle: str) -> "Fit":
        self._handle = handle
        return self

    @property
    def _is_compact(self) -> bool:
        return "data.compact" in self._contents

    @property
    def _is_additive(self) -> bool:
        return self._has("additive")

    def _own_points(self) -> dict[int, Any]:
        axes = {role: Axis.of(self._contents, role) for role in self._roles}
        columns = [(axis, self._data(role)) for role, axis in axes.items()]
        return _points.OwnPoints(
            enumerate(axis.names(x) if axis.is_categorical else x for axis, x in columns)
        )

    @property
    def _is_grouped(self) -> bool:
        return "data.by" in self._contents

    def _ask(
        self,
        operation: str,
        at: Any = None,
        by: Any = None,
        y: Any = None,
        entries: Message | None = None,
        **options: Any,
    ) -> Message:
        request: Message = {}
        if at is not None:
            request = self._point_reader.entries(operation, at, by, y)
        elif by is not None:
            raise LqrError("by names the group of each point, so it needs at")
        elif y is not None:
            request["at_y"] = _convert.column(y, "y")[0]
        request |= (entries or {}) | _convert.options(threads=self._threads, **options)
        return self._call(operation, request)

    def _call(self, operation: str, request: Message) -> Message:
        """The fit itself travels only if Java does not hold it, or needs its rows."""
        named = request | {"handle": self._handle, FORMAT_KEY: self._contents[FORMAT_KEY]}
        with contextlib.suppress(NotHeldError):
            return _gateway.call(operation, named, self._progress)
        return _gateway.call(operation, self._contents | named, self._progress)

    def _derived(self, operation: str, request: Message) -> "Fit":
        request = self._contents | request | _convert.options(threads=self._threads)
        return Fit(_gateway.call(operation, request, self._progress), self._threads, self._progress)

    def _by_level(self, response: Message, slopes: int = 1, tau: Any = None) -> Floats:
        estimates = np.asarray(response["estimate"])
        levels = len(self.tau if tau is None else _convert.column(tau, "tau")[0])
        shape = [size for size in (levels, slopes) if size > 1]
        return estimates.reshape(*shape, len(estimates) // levels // slopes).T

    def _table(self, operation: str, at: Any = None, by: Any = None, **options: Any) -> pa.Table:
        return self._as_table(self._ask(operation, at, by, **options))

    def _as_table(self, response: Message) -> pa.Table:
        numbers = {name: v for name, v in response.items() if not name.startswith("labels.")}
        table = self._axis.table(numbers)
        if "x2" in numbers:
            for i, role in enumerate(self._roles):
                restored = Axis.of(self._contents, role).restore(np.asarray(response[role]))
                table = table.set_column(list(numbers).index(role), f"x{i + 1}", restored)
        for name, texts in _texts(response).items():
            table = table.set_column(table.column_names.index(name), name, texts)
        return self._with_groups(table)

    def _with_predictor_names(self, table: pa.Table) -> pa.Table:
        """Several predictors are x1, x2 and so on, and come again last under their own names."""
        for axis, name in enumerate(self.predictors if "x2" in table.column_names else ()):
            if name not in table.column_names:
                table = table.append_column(name, table[f"x{axis + 1}"])
        return table

    def _term_table(self, response: Message) -> pa.Table:
        columns = {
            name: pa.array(values, from_pandas=True)
            for name, values in response.items()
            if not name.startswith("labels.")
        }
        return self._with_groups(pa.table(columns | _texts(response)))

    def _with_groups(self, table: pa.Table) -> pa.Table:
        if "group" in table.column_names:
            codes = pa.array(table["group"].to_numpy(), from_pandas=True)
            labels = _labels.of_groups(self._contents).take(codes.cast("int64"))
            table = table.set_column(0, "group", labels)
        return table
