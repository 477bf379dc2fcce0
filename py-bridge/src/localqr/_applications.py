"""The statistics behind the paper's two applications."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _gateway
from localqr._convert import Axis
from localqr._messages import under


@dataclass(frozen=True)
class TailDependence:
    """The result of :func:`lqr_tail_dependence`, on the rescaled margins.

    Attributes:
        curves: x, adaptive, bandwidth, fixed with its uniform band (lower, upper), and normal.
        points: The rescaled x and y.
        correlation: Their correlation.
        distance: The mean absolute distance of the adaptive curve from the normal line.
    """

    curves: pa.Table
    points: pa.Table
    correlation: float
    distance: float


def lqr_tail_dependence(
    x: Any,
    y: Any,
    tau: float | None = None,
    margins: str | None = None,
    method: str | None = None,
    threads: int | None = None,
    *,
    data: Any = None,
    time: Any = None,
) -> TailDependence:
    """Compares the tau-quantile of y given x with the line that a bivariate normal implies.

    `margins` is "standard" (the default: mean 0 and standard deviation 1) or "normal" (normal
    scores, which leave only the dependence). With `time`, the fits and the band allow for spells of
    high volatility. The other arguments are those of :func:`lqr_fit`.
    """
    columns = _convert.columns(data, x, y=y, time=time)
    options = _convert.options(tau=tau, margins=margins, method=method, threads=threads)
    found = _gateway.call("tail_dependence", columns | options)
    return TailDependence(
        Axis().table(under("curves.", found)),
        Axis().table(under("points.", found)),
        float(np.asarray(found["correlation"])[0]),
        float(np.asarray(found["distance"])[0]),
    )


def lqr_temperature_risk(
    date: Any,
    temperature: Any,
    lags: int | None = None,
    method: str | None = None,
    threads: int | None = None,
    *,
    data: Any = None,
) -> pa.Table:
    """Removes the season and an autoregression of `lags` days (3 by default) from daily data.

    Returns date, season, shock, and the seasonal volatility of the shocks in four ways:
    sigma_median, sigma_iqr and sigma_mean (adaptive, by `method`) and sigma_fixed. The shock is
    NaN on a day whose predecessors are missing. Plain numbers as dates count days.
    """
    columns = _convert.columns(data, date, y=temperature)
    given = Axis.of(columns, "x").kind
    days = Axis("number" if given == "number" else "date")
    # The core converts times into days, and durations count from day 0.
    columns |= {"data.x_kind": "date", "kind.data.x": "time" if given == "duration" else given}
    options = _convert.options(lags=lags, method=method, threads=threads)
    table = days.table(_gateway.call("temperature_risk", columns | options))
    return table.rename_columns(["date", *table.column_names[1:]])
