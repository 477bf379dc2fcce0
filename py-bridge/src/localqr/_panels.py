"""The panel of curves and rows, and the pictures that take several panels."""

from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _lettering, _style
from localqr._messages import Floats
from localqr._picture import Panel, Picture, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LEGEND_COLUMNS = 6
# Thick lines would merge where a curve has more points than this, and so many turns.
MOST_THICK_POINTS = 1000


def line_width(curve: Table, width: float = 2) -> float:
    return width if len(curve["x"]) <= MOST_THICK_POINTS else 0.35 * width


def draw_curves(axes: "Axes", picture: Picture, panel: Panel, width: float = 2) -> None:
    _style.draw_rows(axes, panel, picture.limits)
    is_few = len(picture.tau) <= _style.FEW_LEVELS
    for curve, style in zip(panel.split("curves"), _style.level_styles(picture), strict=True):
        along = panel.axes[0].along(curve["x"])
        _style.draw_band(axes, along, curve, style["color"], 0.2 if is_few else 0.1)
        marker = "o" if len(along) == 1 else None
        line = line_width(curve, width if is_few else 0.75 * width)
        _style.draw_line(axes, along, curve, linewidth=line, marker=marker, **style)


def groups(picture: Picture, ax: Any) -> "Figure":
    count, is_own = len(picture.panels), ax is None
    found, across = grid(ax, count, 1.6, sharex=True)
    room, size = _lettering.room_of(found[0])[0], _lettering.font_size("font.size")
    names = _lettering.shortened([panel.labels[0] for panel in picture.panels], room, size)
    titles = _style.axis_title(picture.panels[0].axes[0]), _style.response_of(picture)
    for i, panel in enumerate(picture.panels):
        draw_curves(found[i], picture, panel, 2 if count <= 4 else 1.4)
        found[i].set_title(names[i], parse_math=False, fontsize="medium")
        _style.finish(found[i], *(("", "") if is_own else titles), panel.axes)
        if i + across >= count:
            found[i].xaxis.set_tick_params(labelbottom=True)
    return frame(found, count, is_own, *titles, picture.note)


def draw_centiles(axes: "Axes", panel: Panel) -> None:
    x, centiles = panel.axes[0].along(panel.tables["rows"]["x"]), panel.tables["rows"]["y"]
    faint = 0.6 * _style.faintness(len(x))
    axes.scatter(x, centiles, 5, "#666666", alpha=faint, lw=0, rasterized=True)


def draw_shares(axes: "Axes", picture: Picture, panel: Panel, width: float) -> None:
    for runs, style in zip(panel.split("shares"), _style.level_styles(picture), strict=True):
        along, colour = panel.axes[0].along(runs["x"]), style["color"]
        axes.vlines(along, runs["lower"], runs["upper"], color=colour, alpha=0.25, linewidth=width)
        axes.axhline(runs["tau"][0], color=colour, linewidth=0.8)
        axes.plot(along, runs["share_below"], "o", markersize=width - 1, **style)


def grid(
    ax: Any, count: int, inches: float, sharex: bool, least_width: float = 0
) -> tuple[list["Axes"], int]:
    """At least `count` axes, about `inches` high, and how many stand side by side."""
    across = count if count <= 3 else int(np.ceil(np.sqrt(count)))
    down = -(-count // across)
    size = (max(7, max(1.25 * inches, least_width) * across), max(4, 1.2 + inches * down))
    layout = {"nrows": down, "ncols": across, "sharex": sharex, "sharey": True}
    return _style.panels(ax, range(count, 1000), size, **layout), across


def frame(
    found: list["Axes"], used: int, is_own: bool, x_title: str, y_title: str, note: str
) -> "Figure":
    """The titles and the legend stand once, around all panels of a figure of our own."""
    figure = _style.figure_of(found[0])
    if not is_own:
        _style.add_legend(found[0])
        found[0].set_title(note, loc="left", fontsize="small")
        return figure
    for spare in found[used:]:
        spare.remove()
    title = x_title + (f"\n(showing {note})" if note else "")
    figure.supxlabel(title.strip(), parse_math=False, fontsize="medium")
    figure.supylabel(y_title, parse_math=False, fontsize="medium")
    handles, names = found[0].get_legend_handles_labels()
    size = _lettering.font_size("legend.fontsize")
    narrow: dict[str, Any] = {"handlelength": 1.2, "handletextpad": 0.5, "columnspacing": 1.2}
    entry = max(_lettering.width_of(name, size) for name in names) + size * sum(narrow.values())
    columns = int(np.clip(72 * figure.get_figwidth() / entry, 1, MOST_LEGEND_COLUMNS))
    # Blank lines keep the layout from giving the legend's room to the panels.
    figure.suptitle("\n" * ((len(names) - 1) // columns) + " ", fontsize="x-large")
    figure.legend(handles, names, loc="upper center", ncols=columns, frameon=False, **narrow)
    return figure


def surface(picture: Picture, ax: Any) -> "Figure":
    (panel,), levels = picture.panels, len(picture.tau)
    maps = _maps(picture, None if ax is None else np.size(np.array(ax, object)))
    is_paired = len(maps) == 2 * levels
    across = 2 if is_paired else int(np.ceil(np.sqrt(len(maps))))
    down = -(-len(maps) // across)
    counts = sorted({levels, len(_maps(picture, None)), 2 * levels})
    found = _style.panels(ax, counts, (5 * across, 3.8 * down), nrows=down, ncols=across)
    for spare in found[len(maps) :]:
        spare.remove()
    first, second = panel.axes
    places, dots = (
        (first.along(table["x"]), second.along(table["y"]))
        for table in (panel.tables["grid"], panel.tables["rows"])
    )
    for axes, (nodes, title, colours) in zip(found, maps, strict=False):
        values = np.ma.masked_invalid(nodes.reshape(-1, len(places[0])))
        spread = 14 if values.max() - values.min() > 1e-9 * abs(values).max() else None
        steps = spread or values.min() + np.array([-0.5, 0.5]) * (abs(values.min()) or 1)
        axes.figure.colorbar(axes.contourf(*places, values, levels=steps, cmap=colours), ax=axes)
        faint = 0.6 * _style.faintness(len(dots[0]))
        _style.draw_dots(
            axes, *dots, panel.tables["rows"], 4, "black", alpha=faint, rasterized=True
        )
        axes.set_title(_lettering.fitted_title(axes, title), parse_math=False, fontsize="medium")
        x_title = _lettering.fitted_title(axes, _style.axis_title(first))
        # A map is about three quarters as high as it is wide.
        y_title = _lettering.fitted_title(axes, _style.axis_title(second), 0.75)
        _style.finish(axes, x_title, y_title, panel.axes)
    return _style.figure_of(found[0])


def _maps(picture: Picture, count: int | None) -> list[tuple[Floats, str, str]]:
    """Values, title and colours for each axes. A bandwidth that all levels share comes once."""
    (panel,), response = picture.panels, _style.response_of(picture)
    levels = panel.split("maps")
    surfaces = [
        (level["estimate"], f"{response}, {_style.level_label(picture, i)}", "YlGnBu")
        for i, level in enumerate(levels)
    ]
    widths = [(level["bandwidth"], "bandwidth (robust SDs)", "Oranges") for level in levels]
    if count == len(surfaces):
        return surfaces
    if count != 2 * len(surfaces) and panel.shares_bandwidth:
        return [*surfaces, widths[0]]
    return [one for pair in zip(surfaces, widths, strict=True) for one in pair]
