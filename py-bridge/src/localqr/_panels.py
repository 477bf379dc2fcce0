"""The panel of curves and rows, and the pictures that take several panels."""

from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _lettering, _style
from localqr._messages import Floats
from localqr._results import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_GROUPS = 25
MOST_GRID_POINTS = 2000
MOST_LEGEND_COLUMNS = 6
# A band needs an estimate of the noise.
LEAST_ROWS_FOR_BANDS = 3
# As a share of the panel, the least distance from any row at which a surface is left blank.
LEAST_BLANK_DISTANCE = 0.07


def drawn_points(fit: Fit) -> Floats:
    """On an even grid of a few points to a bandwidth, with more points where the rows crowd."""
    widths = _style.level_columns(fit, "bandwidths")
    grid = widths["x"][0]
    count = min(MOST_GRID_POINTS, 4 * np.ptp(grid) / np.median(widths["bandwidth"]))
    grid = np.linspace(grid[0], grid[-1], max(len(grid), int(count)))
    x = fit._data("x")[_style.shown_rows(fit)]
    x = x % _style.period_of(fit) if _style.period_of(fit) else x
    crowded = np.quantile(np.clip(x, grid[0], grid[-1]), np.linspace(0, 1, 201))
    return np.unique(np.concatenate([grid, crowded]))


def curves_of(fit: Fit, level: float | None, deriv: int = 0) -> dict[str, Floats]:
    at = drawn_points(fit)
    if level is None or fit.n < LEAST_ROWS_FOR_BANDS:
        return _style.level_columns(fit, "curves", at, deriv=deriv)
    return _style.level_columns(fit, "bands", at, level=level)


def line_width(curves: dict[str, Floats], width: float = 2) -> float:
    """Thick lines would merge where a curve has many turns."""
    return width if curves["x"].shape[1] <= MOST_GRID_POINTS / 2 else 0.35 * width


def extent(curves: dict[str, Floats]) -> Floats:
    return np.ravel([curves[name] for name in ("estimate", "lower", "upper") if name in curves])


def draw_curves(
    axes: "Axes", fit: Fit, curves: dict[str, Floats], limits: tuple[float, float], width: float = 2
) -> None:
    _style.draw_rows(axes, fit, limits)
    along = _style.along(fit, curves["x"][0])
    is_few = len(fit.tau) <= _style.FEW_LEVELS
    for i, style in enumerate(_style.styles_of(fit)):
        if "lower" in curves:
            shade = {"color": style["color"], "alpha": 0.2 if is_few else 0.1, "linewidth": 0}
            lower, upper = curves["lower"][i], curves["upper"][i]
            axes.fill_between(along, lower, upper, np.isfinite(lower).tolist(), **shade)
        marker = "o" if len(along) == 1 else None
        line = line_width(curves, width if is_few else 0.75 * width)
        axes.plot(along, curves["estimate"][i], linewidth=line, marker=marker, **style)


def groups(fit: Fit, level: float | None, ax: Any) -> "Figure":
    table = fit.groups
    assert table is not None
    labels = [row["group"] for row in table.to_pylist() if not row["problem"]][:MOST_GROUPS]
    fits = [fit.group(label) for label in labels]
    curves = [curves_of(one, level) for one in fits]
    y = np.concatenate([one._data("y") for one in fits])
    limits = _style.y_limits(y, np.concatenate([extent(each) for each in curves]))
    found, across = grid(ax, len(labels), 1.6, sharex=True)
    is_own = ax is None
    room, size = _lettering.room_of(found[0])[0], _lettering.font_size("font.size")
    names = _lettering.shortened([str(label) for label in labels], room, size)
    for i, (one, each) in enumerate(zip(fits, curves, strict=True)):
        draw_curves(found[i], one, each, limits, 2 if len(labels) <= 4 else 1.4)
        found[i].set_title(names[i], parse_math=False, fontsize="medium")
        titles = ("", "") if is_own else (_style.axis_title(fit), _style.name_of(fit, "y"))
        _style.finish(found[i], *titles, fit)
        if i + across >= len(labels):
            found[i].xaxis.set_tick_params(labelbottom=True)
    note = f"{len(labels)} of {table.num_rows} groups" if len(labels) < table.num_rows else ""
    return frame(found, len(labels), is_own, _style.axis_title(fit), _style.name_of(fit, "y"), note)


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


def surface(fit: Fit, ax: Any) -> "Figure":
    levels = len(fit.tau)
    table = _style.level_columns(fit, "curves") | _style.level_columns(fit, "bandwidths")
    maps = _maps(fit, table, None if ax is None else np.size(np.array(ax, object)))
    is_paired = len(maps) == 2 * levels
    across = 2 if is_paired else int(np.ceil(np.sqrt(len(maps))))
    down = -(-len(maps) // across)
    counts = sorted({levels, len(_maps(fit, table, None)), 2 * levels})
    found = _style.panels(ax, counts, (5 * across, 3.8 * down), nrows=down, ncols=across)
    for spare in found[len(maps) :]:
        spare.remove()
    side = round(np.sqrt(table["x"].shape[1]))
    grids = [np.unique(table[role][0]) for role in fit._roles]
    rows = _style.shown_rows(fit)
    points = [fit._data(role)[rows] for role in fit._roles]
    periods = [_style.period_of(fit, role) for role in fit._roles]
    points = [x % period if period else x for x, period in zip(points, periods, strict=True)]
    blank = _far_from_rows(grids, points)
    places = [_style.along(fit, grid, role) for grid, role in zip(grids, fit._roles, strict=True)]
    dots = [_style.along(fit, x, role) for x, role in zip(points, fit._roles, strict=True)]
    for axes, (nodes, title, colours) in zip(found, maps, strict=False):
        values = np.ma.masked_array(nodes.reshape(side, side), blank)
        spread = 14 if np.ptp(values) > 1e-9 * np.max(np.abs(values)) else None
        steps = spread or values.min() + np.array([-0.5, 0.5]) * (abs(values.min()) or 1)
        axes.figure.colorbar(axes.contourf(*places, values, levels=steps, cmap=colours), ax=axes)
        faint = 0.6 * _style.faintness(len(rows))
        axes.scatter(dots[0], dots[1], s=4, c="black", alpha=faint, linewidths=0, rasterized=True)
        axes.set_title(_lettering.fitted_title(axes, title), parse_math=False, fontsize="medium")
        x_title = _lettering.fitted_title(axes, _style.axis_title(fit))
        # A map is about three quarters as high as it is wide.
        y_title = _lettering.fitted_title(axes, _style.axis_title(fit, "x2"), 0.75)
        _style.finish(axes, x_title, y_title, fit)
    return _style.figure_of(found[0])


def _maps(fit: Fit, table: dict[str, Floats], count: int | None) -> list[tuple[Floats, str, str]]:
    """Values, title and colours for each panel. A bandwidth that all levels share comes once."""
    names = [
        style["label"] or _style.level_label(tau)
        for tau, style in zip(fit.tau, _style.styles_of(fit), strict=True)
    ]
    surfaces = [
        (values, f"{_style.name_of(fit, 'y')}, {name}", "YlGnBu")
        for values, name in zip(table["estimate"], names, strict=True)
    ]
    widths = [(values, "bandwidth (robust SDs)", "Oranges") for values in table["bandwidth"]]
    if count == len(surfaces):
        return surfaces
    if count != 2 * len(surfaces) and np.all(table["bandwidth"] == table["bandwidth"][0]):
        return [*surfaces, widths[0]]
    return [panel for pair in zip(surfaces, widths, strict=True) for panel in pair]


def _far_from_rows(grids: list[Floats], points: list[Floats]) -> Any:
    """For each node of the grid, with the second predictor down the rows."""
    side = len(grids[0])
    shares = [(x - grid[0]) / np.ptp(grid) for x, grid in zip(points, grids, strict=True)]
    occupied = np.unique(np.round(np.column_stack(shares) * (side - 1)), axis=0) / (side - 1)
    nodes = np.linspace(0, 1, side)[:, None]
    squares = (nodes - occupied[:, 1])[:, None] ** 2 + (nodes - occupied[:, 0]) ** 2
    return np.sqrt(squares.min(axis=2)) > max(LEAST_BLANK_DISTANCE, 1.5 / np.sqrt(len(points[0])))
