"""The pictures of fits and calibrations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from localqr._errors import LqrError
from localqr._messages import Floats
from localqr._results import Calibration, Fit

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MOST_POINTS = 20_000
MOST_GROUPS = 12
SIZE = (7.0, 5.0)


def draw(fit: Fit, which: str, level: float | None) -> Figure:
    if fit._is_grouped or (len(fit.predictors) > 1 and which != "critical"):
        if which != "curve" or len(fit.predictors) > (1 if fit._is_grouped else 2):
            raise LqrError(
                "plot draws a surface over two predictors, or groups of curves; "
                "take one group with fit.group(label)"
            )
        return _groups(fit) if fit._is_grouped else _surface(fit)
    if which == "critical":
        if not fit.calibrations:
            raise LqrError('this fit has no critical values; fit with method="pointwise"')
        return critical_values(fit.calibrations)
    if which == "curve":
        return _curve(fit, level)
    if which == "derivative":
        return _derivative(fit)
    if which == "check":
        return _check(fit)
    raise LqrError(f'which must be "curve", "derivative", "critical" or "check", but is {which!r}')


def critical_values(calibrations: Sequence[Calibration]) -> Figure:
    figure, axes = pyplot.subplots(figsize=SIZE, layout="constrained")
    for i, calibration in enumerate(calibrations):
        style = _style(i, calibration.tau)
        axes.semilogx(calibration.bandwidths[:-1], calibration.critical_values, "o-", **style)
    _finish(axes, "bandwidth", "critical value")
    return figure


def _curve(fit: Fit, level: float | None) -> Figure:
    figure, (above, axes) = pyplot.subplots(
        2, figsize=SIZE, sharex=True, height_ratios=[1, 3], layout="constrained"
    )
    _scatter(axes, fit)
    widths = _columns(fit, "bandwidths")
    grid = widths["x"][0]
    along = _dates(fit, grid)
    curves = fit.predict(grid).reshape(len(grid), -1).T
    bands = None if level is None else _columns(fit, "bands", level=level)
    shared = bool(np.all(widths["bandwidth"] == widths["bandwidth"][0]))
    for i, tau in enumerate(fit.tau):
        style = _style(i, tau)
        if bands is not None:
            lower, upper = bands["lower"][i], bands["upper"][i]
            axes.fill_between(along, lower, upper, color=style["color"], alpha=0.2, linewidth=0)
        axes.plot(along, curves[i], linewidth=2, **style)
        above.semilogy(along, widths["bandwidth"][i], color="#333333" if shared else style["color"])
    above.yaxis.set_major_formatter("{x:g}")
    if np.max(widths["bandwidth"]) < 20 * np.min(widths["bandwidth"]):
        above.set(yscale="linear", ylim=(0, 1.1 * np.max(widths["bandwidth"])))
    _finish(above, "", "bandwidth")
    _finish(axes, fit._label("x"), fit._label("y"))
    figure.align_ylabels()
    return figure


def _scatter(axes: Axes, fit: Fit) -> None:
    x, y = fit._data("x"), fit._data("y")
    if fit._has("period"):
        x = x % fit._numbers("period")[0]
    shown = np.linspace(0, len(x) - 1, min(len(x), MOST_POINTS)).astype(int)
    faintness = float(np.clip(20 / np.sqrt(len(shown)), 0.15, 0.6))
    axes.scatter(_dates(fit, x[shown]), y[shown], s=9, c="#666666", alpha=faintness, linewidths=0)


def _groups(fit: Fit) -> Figure:
    groups = fit.groups
    assert groups is not None
    labels = [row["group"] for row in groups.to_pylist() if not row["problem"]][:MOST_GROUPS]
    across = int(np.ceil(np.sqrt(len(labels))))
    figure = pyplot.figure(figsize=SIZE, layout="constrained")
    for i, label in enumerate(labels):
        first = figure.axes[0] if i else None
        axes = figure.add_subplot(
            -(-len(labels) // across), across, i + 1, sharex=first, sharey=first
        )
        one = fit.group(label)
        _scatter(axes, one)
        curves = _columns(one, "curves")
        for j, tau in enumerate(fit.tau):
            axes.plot(_dates(one, curves["x"][j]), curves["estimate"][j], **_style(j, tau))
        axes.set_title(str(label), parse_math=False)
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].legend(frameon=False)
    figure.supxlabel(fit._label("x"), parse_math=False)
    figure.supylabel(fit._label("y"), parse_math=False)
    return figure


def _surface(fit: Fit) -> Figure:
    levels = len(fit.tau)
    figure, panels = pyplot.subplots(
        levels, 2, figsize=(10, 4 * levels), squeeze=False, layout="constrained"
    )
    table = _columns(fit, "curves") | _columns(fit, "bandwidths")
    side = round(np.sqrt(table["x"].shape[1]))
    for i, tau in enumerate(fit.tau):
        titles = {
            "estimate": f"{fit._label('y')}, {_style(i, tau)['label']}",
            "bandwidth": "bandwidth",
        }
        for axes, (name, title) in zip(panels[i], titles.items(), strict=True):
            grids = [table[column][i].reshape(side, side) for column in ("x", "x2", name)]
            colours = "viridis" if name == "estimate" else "cividis"
            figure.colorbar(axes.contourf(*grids, levels=14, cmap=colours))
            axes.set_title(title, parse_math=False)
            _finish(axes, *fit.predictors)
    return figure


def _derivative(fit: Fit) -> Figure:
    figure, axes = pyplot.subplots(figsize=SIZE, layout="constrained")
    grid = _columns(fit, "bandwidths")["x"][0]
    slopes = fit.predict(grid, deriv=1).reshape(len(grid), -1).T
    axes.axhline(0, color="#999999", linewidth=0.8)
    for i, tau in enumerate(fit.tau):
        axes.plot(_dates(fit, grid), slopes[i], linewidth=2, **_style(i, tau))
    _finish(axes, fit._label("x"), f"slope of {fit._label('y')}")
    return figure


def _check(fit: Fit) -> Figure:
    figure, axes = pyplot.subplots(figsize=SIZE, layout="constrained")
    table = {name: np.asarray(values) for name, values in fit._ask("check").items()}
    for i, tau in enumerate(fit.tau):
        rows = table["tau"] == tau
        along, style = _dates(fit, table["x"][rows]), _style(i, tau)
        lower, upper = table["lower"][rows], table["upper"][rows]
        axes.vlines(along, lower, upper, color=style["color"], alpha=0.25, linewidth=6)
        axes.axhline(tau, color=style["color"], linewidth=0.8)
        axes.plot(along, table["share_below"][rows], "o", **style)
    _finish(axes, fit._label("x"), "share of rows below the curve")
    axes.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5)
    return figure


def _columns(fit: Fit, operation: str, **options: Any) -> dict[str, Floats]:
    """The columns of a table on the default grid, with one row for each level."""
    table = fit._ask(operation, **options)
    return {name: np.reshape(np.asarray(v), (len(fit.tau), -1)) for name, v in table.items()}


def _dates(fit: Fit, x: Floats) -> Any:
    return x if fit._has("period") else fit._axis.restore(x).to_numpy(zero_copy_only=False)


def _style(index: int, tau: float) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "label": f"\N{GREEK SMALL LETTER TAU} = {tau:g}",
    }


def _finish(axes: Axes, x_label: str, y_label: str) -> None:
    # A name with dollar signs is not a formula.
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
