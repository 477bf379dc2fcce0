"""Fits and calibrations: plain data, which pickles and holds nothing of Java."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _gateway
from localqr._convert import Axis
from localqr._messages import FORMAT, FORMAT_KEY, Floats, Message, prefixed, under

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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

    def plot(self) -> "Figure":
        """Draws the critical values against the bandwidths. Needs matplotlib."""
        from localqr import _plots

        return _plots.critical_values([self])

    def __repr__(self) -> str:
        return (
            f"Calibration(tau={self.tau:g}, degree={self.degree}, kernel={self.kernel!r}, "
            f"{len(self.bandwidths)} bandwidths from {self.bandwidths[0]:.4g} to "
            f"{self.bandwidths[-1]:.4g}, risk_bound={self.risk_bound:.3f})"
        )


class Summary:
    """A readable account of a fit. Its `table` has one row for each level."""

    __module__ = "localqr"

    def __init__(self, heading: str, table: pa.Table) -> None:
        self._heading = heading
        self.table = table

    def __repr__(self) -> str:
        columns = [
            [name, *(f"{value:.4g}" for value in values)]
            for name, values in self.table.to_pydict().items()
        ]
        padded = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
        return "\n".join([self._heading, *("  ".join(row) for row in zip(*padded, strict=True))])


class Fit(_Stored):
    """Fitted quantile curves, from :func:`localqr.lqr_fit`."""

    __module__ = "localqr"
    _group = "fit"

    def __init__(self, contents: Message, threads: Any = None, progress: Any = None) -> None:
        super().__init__(contents)
        self._threads = threads
        self._progress = progress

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

    def predict(self, at: Any = None, deriv: int = 0) -> Floats:
        """The curves, or their derivative of order `deriv`, at the points `at`.

        Returns a vector for one level, and one column for each level for several. Beyond the data
        a curve keeps the value of the nearest end, with a warning. Without `at`, the points are
        the x of the data.
        """
        points = self._data("x") if at is None else at
        return self._by_level(self._ask("predict", points, deriv=deriv))

    def fitted(self) -> Floats:
        """The curves at each row of the data, in its order, with NaN where a row was dropped."""
        return self._by_level(self._ask("fitted"))

    def residuals(self) -> Floats:
        """y less the fitted values."""
        return np.asarray(self._data("y") - self.fitted().T).T

    def summary(self) -> Summary:
        """For each level: the share of rows below the curve, the mean loss and the bandwidths."""
        return Summary(repr(self), self._table("summary"))

    def plot(self, which: str = "curve", *, level: float | None = 0.95) -> "Figure":
        """Draws the fit on a new matplotlib figure, and returns it.

        `which` is "curve" (data, curves and pointwise bands at `level`, under the local bandwidth),
        "derivative", "critical" (the critical values) or "check" (the local share of rows below
        each curve). `level=None` leaves the bands out.
        """
        from localqr import _plots

        return _plots.draw(self, which, level)

    def __repr__(self) -> str:
        levels = ", ".join(f"{tau:g}" for tau in self.tau)
        target = "mean" if self._text("loss") == "squared" else f"tau=[{levels}]"
        dropped = f", {self.dropped} dropped as missing" if self.dropped else ""
        return (
            f"Fit({self._label('y')} ~ {self._label('x')}, {target}, method={self.method!r}, "
            f"{self.n} rows{dropped})"
        )

    def _data(self, name: str) -> Floats:
        return np.asarray(self._contents[f"data.{name}"])

    def _label(self, role: str) -> str:
        return str(self._contents.get(f"data.{role}_name", role))

    @property
    def _axis(self) -> Axis:
        data = self._contents
        return Axis(str(data.get("data.x_kind", "number")), str(data.get("data.x_zone", "")))

    def _ask(self, operation: str, at: Any = None, **options: Any) -> Message:
        request = dict(self._contents)
        if operation == "predict" and self.method == "blend":
            # A blend stores its curves, so its data need not travel.
            request = {k: v for k, v in request.items() if not k.startswith("data.")}
        if at is not None:
            request["at"] = self._axis.adopt(at, "at")
        request |= _convert.options(self._axis, threads=self._threads, **options)
        return _gateway.call(operation, request, self._progress)

    def _by_level(self, response: Message) -> Floats:
        estimates = np.require(response["estimate"], np.float64, "W")
        levels = len(self.tau)
        return estimates if levels == 1 else estimates.reshape(levels, len(estimates) // levels).T

    def _table(self, operation: str, at: Any = None, **options: Any) -> pa.Table:
        return self._axis.table(self._ask(operation, at, **options))
