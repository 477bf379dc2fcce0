"""The pictures of one curve or calibration."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _panels, _style, _terms
from localqr._errors import LqrError
from localqr._messages import Message
from localqr._results import Calibration, Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

KINDS = ("curve", "derivative", "critical", "check", "fan", "centiles")
DEFAULT_LEVEL = 0.95
FAN_SHADE = 0.17


def draw(fit: Fit, which: str, level: float | None, ax: Any) -> "Figure":
    if which not in KINDS:
        choices = ", ".join(f'"{kind}"' for kind in KINDS)
        raise LqrError(f"which must be one of {choices}, but is {which!r}")
    predictors = len(fit.predictors)
    if fit._is_grouped and (which != "curve" or predictors > 1 or fit._is_additive):
        raise LqrError("this plot is for one group; take one with fit.group(label)")
    if fit._is_additive:
        if which != "curve":
            raise LqrError(f'which must be "curve" for an additive model, but is {which!r}')
        return _terms.draw(fit, level, ax)
    if which == "curve" and predictors > 2:
        raise LqrError(f"plot draws a surface of two predictors, but this one has {predictors}")
    if which not in ("curve", "critical") and predictors > 1:
        raise LqrError(f'the plot "{which}" is for one predictor, but the fit has {predictors}')
    if level not in (None, DEFAULT_LEVEL) and (which != "curve" or predictors > 1):
        raise LqrError("level is that of the bands, and this plot has none")
    if which == "critical":
        if not fit.calibrations:
            raise LqrError('this fit has no critical values; fit with method="pointwise"')
        return critical_values(fit.calibrations, ax, fit)
    if fit._is_grouped:
        return _panels.groups(fit, level, ax)
    if predictors > 1:
        return _panels.surface(fit, ax)
    if which == "curve":
        return _curve(fit, level, ax)
    others = {"derivative": _derivative, "check": _check, "fan": _fan, "centiles": _centiles}
    return others[which](fit, ax)


def critical_values(
    calibrations: Sequence[Calibration], ax: Any, fit: Fit | None = None
) -> "Figure":
    (axes,) = _style.panels(ax, [1])
    title, size = _bandwidth_title(fit, calibrations[0].bandwidths)
    styles = _style.level_styles([calibration.tau for calibration in calibrations])
    for calibration, style in zip(calibrations, styles, strict=True):
        steps = calibration.bandwidths[:-1] / size
        axes.semilogx(steps, calibration.critical_values, "o-", **style)
    axes.set_ylim(bottom=0)
    _style.plain_log_ticks(axes.xaxis)
    _style.finish(axes, title, "critical value")
    _style.add_legend(axes)
    return _style.figure_of(axes)


def _bandwidth_title(fit: Fit | None, bandwidths: Any) -> tuple[str, float]:
    if fit is None or len(fit.predictors) > 1:
        return "bandwidth", 1
    unit, size = _style.length_unit(fit, float(np.median(bandwidths)))
    return f"bandwidth ({unit})" if unit else "bandwidth", size


def _curve(fit: Fit, level: float | None, ax: Any) -> "Figure":
    found = _style.panels(ax, [1, 2], nrows=2, sharex=True, height_ratios=[1, 3.5])
    axes, *strips = found if ax is not None else found[::-1]
    curves = _panels.curves_of(fit, level)
    _panels.draw_curves(axes, fit, curves, _style.y_limits(fit._data("y"), _panels.extent(curves)))
    _style.finish(axes, _style.axis_title(fit), _style.name_of(fit, "y"), fit)
    _style.add_legend(axes, outside=ax is None)
    for strip in strips:
        _draw_bandwidths(strip, fit, curves["x"][0])
    if ax is None:
        _style.figure_of(axes).align_ylabels()
    return _style.figure_of(axes)


def _draw_bandwidths(axes: "Axes", fit: Fit, at: Any) -> None:
    table = _style.level_columns(fit, "bandwidths", at)
    title, size = _bandwidth_title(fit, table["bandwidth"])
    widths = table["bandwidth"] / size
    is_shared = bool(np.all(widths == widths[0]))
    for width, style in zip(
        widths[:1] if is_shared else widths, _style.styles_of(fit), strict=False
    ):
        colour = "#333333" if is_shared else style["color"]
        axes.plot(
            _style.along(fit, table["x"][0]), width, color=colour, lw=_panels.line_width(table, 1.5)
        )
    if np.max(widths) < 20 * np.min(widths):
        axes.set_ylim(0, 1.1 * np.max(widths))
    else:
        axes.set_yscale("log")
        _style.plain_log_ticks(axes.yaxis)
    _style.finish(axes, "", title.replace(" ", "\n"), fit)


def _derivative(fit: Fit, ax: Any) -> "Figure":
    slopes = _panels.curves_of(fit, None, deriv=1)
    (axes,) = _style.panels(ax, [1])
    unit, size = _style.length_unit(fit, float(np.ptp(slopes["x"])))
    axes.axhline(0, color="#999999", linewidth=0.8)
    for slope, style in zip(slopes["estimate"], _style.styles_of(fit), strict=True):
        axes.plot(
            _style.along(fit, slopes["x"][0]),
            slope * size,
            linewidth=_panels.line_width(slopes),
            **style,
        )
    title = f"slope of {_style.name_of(fit, 'y')}" + (f" (per {unit[:-1]})" if unit else "")
    _style.finish(axes, _style.axis_title(fit), title, fit)
    _style.add_legend(axes, outside=ax is None)
    return _style.figure_of(axes)


def _fan(fit: Fit, ax: Any) -> "Figure":
    at = _panels.drawn_points(fit)
    fan = {
        name: np.reshape(np.asarray(v), (-1, len(at))) for name, v in fit._ask("fan", at).items()
    }
    levels, curves = fan["tau"][:, 0], fan["estimate"]
    (axes,) = _style.panels(ax, [1])
    _style.draw_rows(axes, fit, _style.y_limits(fit._data("y"), curves))
    along, colour, middle = _style.along(fit, at), _style.COLOURS[0], len(levels) // 2
    axes.plot(along, curves[middle], color=colour, lw=_panels.line_width(fan), label="median")
    for i in reversed(range(middle)):
        lower, upper, known = curves[i], curves[-1 - i], np.isfinite(curves[i]).tolist()
        axes.fill_between(along, lower, upper, known, color=colour, alpha=FAN_SHADE, lw=0)
        # The legend shows the shade that the layers make together.
        shade = 1 - (1 - FAN_SHADE) ** (i + 1)
        axes.fill([], [], color=colour, alpha=shade, lw=0, label=f"{1 - 2 * levels[i]:.0%}")
    _style.finish(axes, _style.axis_title(fit), _style.name_of(fit, "y"), fit)
    _style.add_legend(axes, outside=True)
    return _style.figure_of(axes)


def _centiles(fit: Fit, ax: Any) -> "Figure":
    runs = fit._ask("centile-check")
    (axes,) = _style.panels(ax, [1])
    rows = _style.shown_rows(fit)
    x, centiles = fit._data("x")[rows], np.asarray(fit._ask("cdf")["estimate"])[rows]
    faint = 0.6 * _style.faintness(len(rows))
    axes.scatter(_style.along(fit, x), centiles, 5, "#666666", alpha=faint, lw=0, rasterized=True)
    return _shares(axes, fit, runs, "centile, and share of rows below it")


def _check(fit: Fit, ax: Any) -> "Figure":
    runs = fit._ask("check")
    return _shares(_style.panels(ax, [1])[0], fit, runs, "share of rows below the curve")


def _shares(axes: "Axes", fit: Fit, runs: Message, y_title: str) -> "Figure":
    table = {name: np.asarray(values) for name, values in runs.items()}
    levels = list(dict.fromkeys(table["tau"]))
    styles = _style.level_styles(levels) if len(levels) > 1 else _style.styles_of(fit)
    for tau, style in zip(levels, styles, strict=True):
        rows = table["tau"] == tau
        along = _style.along(fit, table["x"][rows])
        lower, upper = table["lower"][rows], table["upper"][rows]
        axes.vlines(along, lower, upper, color=style["color"], alpha=0.25, linewidth=6)
        axes.axhline(tau, color=style["color"], linewidth=0.8)
        axes.plot(along, table["share_below"][rows], "o", markersize=5, **style)
    title = _style.axis_title(fit) + "\n(bars show the range that chance allows)"
    _style.finish(axes, title, y_title, fit)
    _style.add_legend(axes, outside=True)
    return _style.figure_of(axes)
