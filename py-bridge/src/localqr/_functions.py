"""The functions of localqr. An option left as None takes the core's default."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _gateway, _umask
from localqr._errors import InputTypeError
from localqr._messages import Floats, Message, prefixed
from localqr._results import Calibration, Fit, new_handle


def lqr_fit(
    x: Any,
    y: Any,
    tau: float | Sequence[float] | None = None,
    method: str | None = None,
    degree: int | None = None,
    bandwidth: Any = None,
    kernel: str | None = None,
    calibration: Calibration | None = None,
    scale: float | None = None,
    weights: Any = None,
    period: Any = None,
    noncrossing: bool | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    *,
    by: Any = None,
    loss: str | None = None,
    data: Any = None,
    shape: Any = None,
    bounds: Sequence[float | None] | Mapping[str, float | None] | None = None,
    cluster: Any = None,
    time: Any = None,
    additive: bool | None = None,
    link: str | None = None,
    missing: str | None = None,
    smoothness: float | None = None,
    breaks: Any = None,
    interactions: Any = None,
    left_censored: Any = None,
    right_censored: Any = None,
) -> Fit:
    """Fits quantile curves of y given x, choosing their smoothness at every point.

    Args:
        x, y: Lists, NumPy, pandas, polars or Arrow columns, or names of columns of `data`. x may
            hold dates or times, and may be a table, a matrix or a list of names with several
            predictors, among them categoricals and strings. The bandwidths of a surface are in
            robust standard deviations. Rows with a missing value are dropped and counted, but see
            `missing`.
        tau: One or more quantile levels; 0.5 by default.
        method: "blend" (the default), "pointwise" (the paper), "smoothed" or "fixed".
        degree: 0 to 3. The blend mixes all by default, and the other methods use 1.
        bandwidth: A number in the units of x, a duration, "yu-jones" or "cai-xu". Implies "fixed".
            Dates count in days, and times, which include pandas' dates, in seconds.
        kernel: "epanechnikov" (the default), "biweight", "tricube", "triangular", "uniform" or
            "gaussian", whose bandwidth is its standard deviation.
        calibration: From :func:`lqr_calibrate`. Fixes the level, bandwidths, degree and kernel,
            and implies "pointwise".
        scale: A constant noise scale in place of the estimated one; 1 is the literal paper.
        weights: Case weights, or the name of a column of `data`.
        period: The length after which x repeats, in the units of `bandwidth`; with several
            predictors, a dict by name, or one for each and None for none.
        noncrossing: Whether the curves are sorted so that they never cross; True by default.
        seed: The seed of every random choice; a constant by default.
        threads: The number of threads, which never changes a result; all by default.
        progress: Whether to show a progress bar; by default, on long interactive work.
        by: A label for each row, the name of a column of `data`, or a list of several of either.
            Each group gets its own model.
        loss: "check" (the default) for quantiles, or "squared" for the mean.
        data: A table from which named columns are taken.
        shape: "increasing" or "decreasing", "convex" or "concave", or a list with one of each.
            With several predictors, a dict of these by name, or by position counting from 0.
        bounds: The lowest and the highest possible y, within which curves and bands stay. Either
            may be infinite or None, and they may be named "lower" and "upper", or "min" and "max".
        cluster: A label for each row, given like `by`. Rows with one label may be dependent.
        time: A number or date for each row, or the name of a column, often x itself. Rows close in
            time may be dependent; with `cluster`, within a cluster.
        additive: Whether the model is a sum of one curve for each numeric predictor and one effect
            for each category. By default it is with categories or more than four predictors.
        link: The scale on which those terms add up: "identity", "log", on which they multiply y, or
            "auto", which picks one. It is "auto" by default, but "identity" with `additive=True`.
            Results stay in the units of y.
        missing: "drop" (the default) leaves out a row that lacks a predictor. With "keep", a gap
            (None, NaN, pd.NA or a masked value) is a value of its own, in fitting and in queries,
            and makes the model additive. A row that lacks anything else is still dropped.
        smoothness: A factor on the smoothing that the blend chooses, from 0.1 to 10. It is 1 by
            default, and 2 gives windows about twice as wide.
        breaks: "auto" (the default) finds jumps and kinks, and "none" allows none. Or the only x at
            which the curve may jump; each belongs to the piece on its right. For an additive
            model, a dict of these by name, or by position counting from 0.
        interactions: What a model of terms holds beyond a sum: "auto" (pairs, and a remainder of
            any order, where the data show them), "pairs", "none", or the only pairs, as in
            `[("hour", "weekday")]`. It is "auto" by default, but "none" with `additive=True`.
            Giving it asks for a model of terms.
        left_censored, right_censored: For each row, whether its true y lies below, or above, the
            one given; or the name of a column. Censoring must be independent of y, given x. Where
            it hides a level, results give a `CensoringWarning`, and their limits are infinite.

    Raises:
        LqrError: For input that cannot be fitted.
    """
    if y is None:
        raise InputTypeError("y must hold numbers, but is None")
    options = _convert.options(
        tau=tau,
        method=method,
        degree=degree,
        bandwidth=bandwidth,
        kernel=kernel,
        scale=scale,
        noncrossing=noncrossing,
        loss=loss,
        seed=seed,
        threads=threads,
        additive=additive,
        link=link,
        missing=missing,
        smoothness=smoothness,
    )
    marks = {"left_censored": left_censored, "right_censored": right_censored}
    columns = _convert.columns(data, x, by, cluster, y=y, weights=weights, time=time, **marks)
    request = columns | options | _convert.bounds(bounds)
    request |= _convert.by_predictor("shape", shape) | _convert.by_predictor("period", period)
    request |= _convert.by_predictor("breaks", breaks) | _convert.interactions(interactions)
    if calibration is not None:
        _require(calibration, Calibration, "calibration", "lqr_calibrate")
        request |= calibration._contents
    handle = new_handle()
    sent, state = _gateway.call_and_keep("fit", request | {"new_handle": handle}, progress)
    own: Message = {name: value for name, value in sent.items() if name.startswith("data.")}
    # The core sends back what it changed of the data, such as the number of each row's group.
    own |= {name if name.startswith("data.") else f"fit.{name}": v for name, v in state.items()}
    return Fit(own, threads, progress)._held_as(handle)


def lqr_calibrate(
    x: Any,
    tau: float | None = None,
    degree: int | None = None,
    bandwidths: Any = None,
    kernel: str | None = None,
    alpha: float | None = None,
    r: float | None = None,
    noise: str | None = None,
    samples: int | None = None,
    at: Any = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    *,
    loss: str | None = None,
    data: Any = None,
) -> Calibration:
    """Simulates the critical values of the paper's procedure for the design x.

    Args:
        bandwidths: Increasing bandwidths in the units of x; a geometric ladder by default.
        alpha: The share of the risk bound that false alarms may cost; 0.25 by default.
        r: The power of the loss in that risk; 0.5 by default.
        noise: "ald" (the default), "normal" or "t3".
        samples: The number of simulated samples; 10,000 by default.
        at: The point whose windows are simulated. By default they are those of an evenly spaced
            design, which serve every point; with `bandwidths`, those at the median of x.

    The other arguments are those of :func:`lqr_fit`.
    """
    options = _convert.options(
        tau=tau,
        degree=degree,
        bandwidths=bandwidths,
        kernel=kernel,
        alpha=alpha,
        r=r,
        noise=noise,
        samples=samples,
        loss=loss,
        seed=seed,
        threads=threads,
    )
    request = _convert.columns(data, x) | options | _convert.by_predictor("at", at)
    state = _gateway.call("calibrate", request, progress)
    return Calibration(prefixed("calibration.", state))


def lqr_path(fit: Fit, at: Any = None, *, by: Any = None) -> pa.Table:
    """Every bandwidth that a fit considers at the points `at`, by default 200 across the data.

    The columns are x, tau, degree, k, bandwidth, estimate and selected. For the paper's methods,
    statistic, critical_value and scale are those of the step's closest test, which fails if
    statistic > critical_value * scale; otherwise they are missing. A fit with groups adds the
    column group, and repeats the points for each unless `by` gives the group of each point.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    return fit._table("path", at, by)


def lqr_bands(
    fit: Fit,
    at: Any = None,
    level: float | None = None,
    type: str | None = None,
    *,
    by: Any = None,
    deriv: int | None = None,
    extrapolate: str | None = None,
) -> pa.Table:
    """Confidence bands or prediction intervals at the points `at`, by default 200 across the data.

    `level` is 0.95 by default. `type` is "pointwise" (the default), "uniform", which covers the
    whole curve at once, or "prediction", for limits that hold a new y. Those are calibrated on
    held-out rows, and have one row for each point, with the median. The columns are x, tau,
    estimate, lower and upper. Several predictors are x1, x2 and so on, and come again last under
    their own names. `by` is as in :func:`lqr_path`. `deriv=1` gives bands for the slope along one
    predictor. With `extrapolate="linear"`, they follow the line beyond the data.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    table = fit._table(
        "bands", at, by, level=level, type=type, deriv=deriv, extrapolate=extrapolate
    )
    return fit._with_predictor_names(table)


def lqr_cdf(fit: Fit, at: Any = None, y: Any = None, *, by: Any = None) -> Floats:
    """The centile P(Y <= y) at each point, or without `at` and `y` that of each fitted row.

    Either may be a single value. If `at` is a table, `y` may name a column of it, by default the
    response. The result inverts :meth:`Fit.predict`, and jumps at a point mass. It is 0 or 1 only
    at `bounds`, or at a floor or ceiling that the data pile up on.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    return np.asarray(fit._ask("cdf", at, by, y)["estimate"])


def lqr_shortfall(
    fit: Fit, at: Any = None, tau: Any = None, tail: str | None = None, *, by: Any = None
) -> Floats:
    """The mean of the quantiles beyond each level `tau`, shaped as :meth:`Fit.predict`.

    The levels are by default those of the fit. `tail` is "lower" or "upper"; by default the nearer
    one. Where the fitted tail has no mean, the result is infinite, with a warning.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    return fit._by_level(fit._ask("shortfall", at, by, tau=tau, tail=tail), tau=tau)


def lqr_terms(
    fit: Fit,
    at: Any = None,
    level: float | None = None,
    *,
    by: Any = None,
    type: str | None = None,
    deriv: int | None = None,
) -> pa.Table:
    """What each predictor adds to each level of an additive fit, with the others at their average.

    The columns are term, x or category, tau, estimate, lower and upper. `at` is a table of some or
    all predictors; by default there are 100 points across each, and every category. A predictor
    whose gaps were kept has a further row for them, with neither x nor category. `level` is that of
    the limits, 0.95 by default, and `type` is "pointwise" (the default) or "uniform". `deriv=1`
    gives the slopes of the numeric terms. Dates count in days, and times in seconds.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    return fit._term_table(fit._ask("terms", at, by, level=level, type=type, deriv=deriv))


def lqr_compact(fit: Fit) -> Fit:
    """The fit without its rows, to be handed on or served. Its size hardly grows with them.

    It gives the same levels, centiles, intervals, shortfall and terms, and its bands differ by
    under 1% of their width. Its plots show no rows, and what needs them, such as `fitted` and
    `summary`, is an error. Only the default method can be compact. This is no formal guarantee of
    privacy: the ends of the data and the labels of categories remain, and so do the values of x
    up to about 1,000 rows. A remainder is grown again, with at least ten rows in each leaf: its
    levels are about as accurate, but not the same.
    """
    _require(fit, Fit, "fit", "lqr_fit")
    return fit._derived("compact", {})


def lqr_save(result: Fit | Calibration, path: str | os.PathLike[str]) -> None:
    """Writes a fit or a calibration as an Arrow IPC file, whole or not at all."""
    _require(result, Fit | Calibration, "result", "lqr_fit or lqr_calibrate")
    file = _absolute(path)
    _gateway.call("save", {**result._contents, "path": file, **_umask.entries(file)})


def lqr_load(path: str | os.PathLike[str] | bytes | bytearray | memoryview) -> Fit | Calibration:
    """Reads a fit or a calibration that was saved from any language, or its bytes, as in Spark."""
    if isinstance(path, bytes | bytearray | memoryview):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model")
            file.write_bytes(path)
            contents = _gateway.call("load", {"path": _absolute(file), "shown_as": "these bytes"})
    else:
        contents = _gateway.call("load", {"path": _absolute(path)})
    return Fit(contents | {"loaded": "yes"}) if "fit.method" in contents else Calibration(contents)


def lqr_info() -> dict[str, str | int | bool]:
    """The Java in use, its heap in bytes, the threads, and whether the vector path is on."""
    facts = _gateway.call("info", {})
    info: dict[str, str | int | bool] = {
        name: value if isinstance(value, str) else int(np.asarray(value)[0])
        for name, value in facts.items()
    }
    return info | {"vector": bool(info["vector"])}


def _require(value: Any, kind: Any, name: str, source: str) -> None:
    if not isinstance(value, kind):
        raise InputTypeError(f"{name} must come from {source}, but is a {type(value).__name__}")


def _absolute(path: str | os.PathLike[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"path must be a file name, but is a {type(path).__name__}")
    return os.path.abspath(os.path.expanduser(path))
