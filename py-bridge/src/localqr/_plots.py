"""Draws a picture. Those of one curve or calibration are here."""

from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _panels, _style, _terms
from localqr._picture import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FAN_SHADE = 0.17


def draw(picture: Picture, ax: Any) -> "Figure":
    layouts = {
        "curve": _curve,
        "groups": _panels.groups,
        "surface": _panels.surface,
        "terms": _terms.draw,
        "derivative": _derivative,
        "critical": _critical_values,
        "check": _check,
        "checks": _terms.checks,
        "fan": _fan,
        "centiles": _centiles,
    }
    return layouts[picture.layout](picture, ax)


def _critical_values(picture: Picture, ax: Any) -> "Figure":
    (panel,), (axes,) = picture.panels, _style.panels(ax, [1])
    for steps, style in zip(panel.split("steps"), _style.level_styles(picture), strict=True):
        axes.semilogx(steps["x"], steps["critical_value"], "o-", **style)
    axes.set_ylim(bottom=0)
    _style.plain_log_ticks(axes.xaxis)
    _style.finish(axes, _style.with_unit("bandwidth", panel.unit), "critical value")
    _style.add_legend(axes)
    return _style.figure_of(axes)


def _curve(picture: Picture, ax: Any) -> "Figure":
    (panel,) = picture.panels
    found = _style.panels(ax, [1, 2], nrows=2, sharex=True, height_ratios=[1, 3.5])
    axes, *strips = found if ax is not None else found[::-1]
    _panels.draw_curves(axes, picture, panel)
    _style.finish(axes, _style.axis_title(panel.axes[0]), _style.response_of(picture), panel.axes)
    _style.add_legend(axes, outside=ax is None)
    for strip in strips:
        _draw_bandwidths(strip, picture)
    if ax is None:
        _style.figure_of(axes).align_ylabels()
    return _style.figure_of(axes)


def _draw_bandwidths(axes: "Axes", picture: Picture) -> None:
    (panel,) = picture.panels
    levels = panel.split("bandwidths")[: 1 if panel.shares_bandwidth else None]
    for level, style in zip(levels, _style.level_styles(picture), strict=False):
        colour = "#333333" if panel.shares_bandwidth else style["color"]
        along = panel.axes[0].along(level["x"])
        axes.plot(along, level["bandwidth"], color=colour, lw=_panels.line_width(level, 1.5))
    widths = panel.tables["bandwidths"]["bandwidth"]
    if np.max(widths) < 20 * np.min(widths):
        axes.set_ylim(0, 1.1 * np.max(widths))
    else:
        axes.set_yscale("log")
        _style.plain_log_ticks(axes.yaxis)
    _style.finish(axes, "", _style.with_unit("bandwidth", panel.unit, "\n"), panel.axes)


def _derivative(picture: Picture, ax: Any) -> "Figure":
    (panel,), (axes,) = picture.panels, _style.panels(ax, [1])
    axes.axhline(0, color="#999999", linewidth=0.8)
    for slopes, style in zip(panel.split("curves"), _style.level_styles(picture), strict=True):
        along = panel.axes[0].along(slopes["x"])
        axes.plot(along, slopes["estimate"], linewidth=_panels.line_width(slopes), **style)
    unit = panel.unit and f"per {panel.unit.removesuffix('s')}"
    title = _style.with_unit(f"slope of {_style.response_of(picture)}", unit)
    _style.finish(axes, _style.axis_title(panel.axes[0]), title, panel.axes)
    _style.add_legend(axes, outside=ax is None)
    return _style.figure_of(axes)


def _fan(picture: Picture, ax: Any) -> "Figure":
    (panel,), (axes,) = picture.panels, _style.panels(ax, [1])
    _style.draw_rows(axes, panel, picture.limits)
    median, colour = panel.tables["curves"], _style.COLOURS[0]
    along = panel.axes[0].along(median["x"])
    axes.plot(
        along, median["estimate"], color=colour, lw=_panels.line_width(median), label="median"
    )
    for layers, interval in reversed(list(enumerate(panel.split("intervals", "coverage"), 1))):
        _style.draw_band(axes, along, interval, colour, FAN_SHADE)
        # The legend shows the shade that the layers make together.
        shade = 1 - (1 - FAN_SHADE) ** layers
        axes.fill([], [], color=colour, alpha=shade, lw=0, label=f"{interval['coverage'][0]:.0%}")
    _style.finish(axes, _style.axis_title(panel.axes[0]), _style.response_of(picture), panel.axes)
    _style.add_legend(axes, outside=True)
    return _style.figure_of(axes)


def _centiles(picture: Picture, ax: Any) -> "Figure":
    (panel,), (axes,) = picture.panels, _style.panels(ax, [1])
    _panels.draw_centiles(axes, panel)
    return _shares(axes, picture, "centile, and share of rows below it")


def _check(picture: Picture, ax: Any) -> "Figure":
    return _shares(_style.panels(ax, [1])[0], picture, "share of rows below the curve")


def _shares(axes: "Axes", picture: Picture, y_title: str) -> "Figure":
    (panel,) = picture.panels
    _panels.draw_shares(axes, picture, panel, 6)
    title = _style.axis_title(panel.axes[0]) + "\n(bars show the range that chance allows)"
    _style.finish(axes, title, y_title, panel.axes)
    _style.add_legend(axes, outside=True)
    return _style.figure_of(axes)
