"""The terms of an additive model, each among its partial residuals, and its checks."""

from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _lettering, _panels, _style
from localqr._picture import Panel, Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A figure of our own has this many inches for each name of a category.
NAME_WIDTH = 0.15

# Okabe and Ito's, which most eyes can tell apart.
PAIR_COLOURS = [
    "#000000",
    "#E69F00",
    "#56B4E9",
    "#009E73",
    "#F0E442",
    "#0072B2",
    "#D55E00",
    "#CC79A7",
]


def draw(picture: Picture, ax: Any) -> "Figure":
    count = len(picture.panels)
    width = NAME_WIDTH * max(len(panel.labels) for panel in picture.panels)
    found, across = _panels.grid(ax, count, 2.5, sharex=False, least_width=width)
    title = f"effect on {_style.response_of(picture)}"
    for axes, panel in zip(found, picture.panels, strict=False):
        (_draw_pair if "lines" in panel.tables else _draw_term)(axes, picture, panel)
        axes.set_ylim(*picture.limits)
        name = _lettering.fitted_title(axes, _style.axis_title(panel.axes[0]))
        _style.finish(axes, name, "" if ax is None else title, panel.axes)
    if ax is None:
        _make_room_for_names(found, across)
    return _panels.frame(found, count, ax is None, "", title, picture.note)


def checks(picture: Picture, ax: Any) -> "Figure":
    count = len(picture.panels)
    width = NAME_WIDTH * max(len(panel.labels) for panel in picture.panels)
    found, across = _panels.grid(ax, count, 2.5, sharex=False, least_width=width)
    has_rows = "rows" in picture.panels[0].tables
    title = "centile, and share of rows below it" if has_rows else "share of rows below the level"
    for axes, panel in zip(found, picture.panels, strict=False):
        if has_rows:
            _panels.draw_centiles(axes, panel)
        _panels.draw_shares(axes, picture, panel, 4.5)
        if panel.axes[0].scale.kind in ("category", "text"):
            axes.set_xlim(-0.6, panel.tables["shares"]["x"].max() + 0.6)
            _lettering.name_categories(axes, panel.labels)
        name = _lettering.fitted_title(axes, _style.axis_title(panel.axes[0]))
        _style.finish(axes, name, "" if ax is None else title, panel.axes)
    if ax is None:
        _make_room_for_names(found, across)
    bars = "Bars show the range that chance allows."
    return _panels.frame(found, count, ax is None, bars, title, picture.note)


def _make_room_for_names(found: list["Axes"], across: int) -> None:
    """The figure grows by its upright names, which would otherwise squash the panels."""
    depths = np.reshape([_lettering.upright_depth(axes) for axes in found], (-1, across))
    figure = _style.figure_of(found[0])
    figure.set_figheight(figure.get_figheight() + depths.max(axis=1).sum() / 72)


def _draw_term(axes: "Axes", picture: Picture, panel: Panel) -> None:
    (_draw_effects if "effects" in panel.tables else _draw_curves)(axes, picture, panel)
    x, partial = panel.axes[0].along(panel.tables["rows"]["x"]), panel.tables["rows"]["y"]
    faint = 0.7 * _style.faintness(len(x))
    _style.draw_dots(axes, x, partial, panel.tables["rows"], 5, "#666666", alpha=faint, zorder=0)


def _draw_pair(axes: "Axes", picture: Picture, panel: Panel) -> None:
    """One level, with a line for each of a few values of the second predictor."""
    drawn = []
    for i, line in enumerate(panel.split("lines", by="line")):
        along, colour = panel.axes[0].along(line["x"]), PAIR_COLOURS[i]
        _style.draw_band(axes, along, line, colour, 0.12)
        drawn += axes.plot(along, line["estimate"], "o-" if panel.labels else "-", c=colour, ms=3)
    if panel.labels:
        _lettering.name_categories(axes, panel.labels)
    title = panel.axes[1].name
    if len(picture.tau) > 1:
        title += f", tau {picture.tau[picture.middle]:g}"
    style = {"fontsize": 6, "title_fontsize": 6, "frameon": False, "ncols": 2}
    legend = axes.legend(drawn, panel.line_labels, title=title, **style)
    for text in [legend.get_title(), *legend.get_texts()]:
        text.set_parse_math(False)


def _draw_curves(axes: "Axes", picture: Picture, panel: Panel) -> None:
    # The bands of all levels lie on each other, and together should stay light.
    alpha = min(0.2, 0.6 / len(picture.tau))
    styles = _style.level_styles(picture)
    for i, curve in enumerate(panel.split("curves")):
        along = panel.axes[0].along(curve["x"])
        _style.draw_band(axes, along, curve, styles[i]["color"], alpha)
        # The level of the partial residuals lies on top.
        _style.draw_line(axes, along, curve, lw=1.6, zorder=2 + (i == picture.middle), **styles[i])


def _draw_effects(axes: "Axes", picture: Picture, panel: Panel) -> None:
    levels, styles = panel.split("effects"), _style.level_styles(picture)
    for i, effects in enumerate(levels):
        left, right = effects["left"], effects["right"]
        if "lower" in effects:
            lower, shade = effects["lower"], styles[i]["color"]
            heights = effects["upper"] - lower
            axes.bar(left, heights, right - left, lower, align="edge", color=shade, alpha=0.3)
        line = {"lw": 1.6, "capstyle": "round", "zorder": 2 + (i == picture.middle), **styles[i]}
        axes.hlines(effects["estimate"], left, right, **line)
    axes.set_xlim(-0.6, len(levels[0]["estimate"]) - 0.4)
    _lettering.name_categories(axes, panel.labels)
