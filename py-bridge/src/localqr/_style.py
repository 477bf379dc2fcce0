"""What the pictures share: colours, axes, legends and the rows of the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from localqr._convert import Axis
from localqr._errors import LqrError
from localqr._picture import Panel, Picture, PlotAxis, Table

try:
    from matplotlib import colormaps, dates, pyplot, ticker
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from localqr import _lettering
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"]
SIZE = (7.0, 5.0)
# Past this many levels, bands hide each other and the legend leaves the panel.
FEW_LEVELS = len(COLOURS)


def panels(ax: Any, counts: Sequence[int], size: Any = SIZE, **grid: Any) -> list[Axes]:
    """The user's axes, whose number must be among `counts`, or those of a new figure."""
    if ax is None:
        _, ax = pyplot.subplots(figsize=size, layout="constrained", **grid)
        return list(np.ravel(ax))
    given = list(np.ravel(np.array(ax, object)))
    if not all(isinstance(axes, Axes) for axes in given):
        raise LqrError(f"ax must be matplotlib axes, but is a {type(ax).__name__}")
    if len(given) not in counts:
        wanted = (
            f"at least {counts[0]}" if isinstance(counts, range) else " or ".join(map(str, counts))
        )
        raise LqrError(f"ax must hold {wanted} axes for this plot, but holds {len(given)}")
    return given


def figure_of(axes: Axes) -> Figure:
    figure = axes.figure.figure
    assert isinstance(figure, Figure)
    return figure


def colours(count: int) -> Any:
    if count <= FEW_LEVELS:
        return COLOURS[:count]
    return colormaps["viridis"](0.88 * np.arange(count) / (count - 1))


def level_styles(picture: Picture) -> list[dict[str, Any]]:
    """Many levels get a ramp in their order, so that no colour repeats."""
    count = len(picture.tau)
    ranks = np.argsort(np.argsort(picture.tau)) if count > FEW_LEVELS else range(count)
    return [
        {
            "color": colours(count)[ranks[i]],
            "label": level_label(picture, i) if i in picture.listed else None,
        }
        for i in range(count)
    ]


def level_label(picture: Picture, level: int) -> str:
    if picture.is_mean:
        return "mean"
    tau = picture.tau[level]
    # Six digits would round a level near 1 to 1.
    return f"\N{GREEK SMALL LETTER TAU} = {tau:.{10 if tau > 0.9999 else 6}g}"


def response_of(picture: Picture) -> str:
    return _lettering.printable(picture.response)


def axis_title(axis: PlotAxis) -> str:
    unit = f"{axis.unit} into the period" if axis.unit and axis.is_periodic else axis.unit
    return with_unit(_lettering.printable(axis.name), unit)


def with_unit(title: str, unit: str, gap: str = " ") -> str:
    return f"{title}{gap}({unit})" if unit else title


def faintness(rows: int) -> float:
    return float(np.clip(20 / np.sqrt(max(rows, 1)), 0.12, 0.6))


def draw_band(axes: Axes, along: Any, curve: Table, colour: Any, alpha: float) -> None:
    """Draws nothing for a curve that has no band."""
    if "lower" in curve:
        lower, upper = curve["lower"], curve["upper"]
        known = np.isfinite(lower).tolist()
        axes.fill_between(along, lower, upper, known, color=colour, alpha=alpha, lw=0)


def draw_line(axes: Axes, along: Any, curve: Table, **style: Any) -> None:
    """Where censoring hides a level, it is thin and dotted."""
    hidden = curve.get("unseen", np.zeros(len(along))) == 1
    axes.plot(along, np.where(hidden, np.nan, curve["estimate"]), **style)
    if hidden.any():
        axes.plot(along, curve["estimate"], ":", color=style["color"], lw=1)


def draw_dots(
    axes: Axes, x: Any, y: Any, rows: Table, size: float, colour: str, **style: Any
) -> None:
    """A censored row is an open triangle, which points to its true y."""
    sides = rows.get("censored", np.zeros(len(y)))
    axes.scatter(x[sides == 0], y[sides == 0], size, colour, lw=0, **style)
    for side, marker in ((-1, "v"), (1, "^")):
        if (own := sides == side).any():
            axes.scatter(
                x[own],
                y[own],
                1.5 * size,
                "none",
                marker=marker,
                edgecolors=colour,
                lw=0.6,
                **style,
            )


def draw_rows(axes: Axes, panel: Panel, limits: Sequence[float]) -> None:
    """Rows beyond the limits are marked at the edge."""
    x, y = panel.axes[0].along(panel.tables["rows"]["x"]), panel.tables["rows"]["y"]
    grey: dict[str, Any] = {"alpha": faintness(len(y)), "rasterized": len(y) > 5000}
    draw_dots(axes, x, y, panel.tables["rows"], 9, "#666666", **grey)
    for beyond, edge, marker in ((y < limits[0], 0.008, "v"), (y > limits[1], 0.992, "^")):
        if beyond.any():
            place = axes.get_xaxis_transform()
            marks = axes.plot(x[beyond], np.full(beyond.sum(), edge), marker, transform=place)
            marks[0].set(color="#666666", markersize=4, markeredgewidth=0, alpha=0.6)
    axes.set_ylim(*limits)


def add_legend(axes: Axes, outside: bool = False) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if len(labels) > FEW_LEVELS:
        axes.legend(handles[::-1], labels[::-1], frameon=False, loc=6, bbox_to_anchor=(1, 0.5))
    elif outside:
        axes.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=FEW_LEVELS)
    else:
        axes.legend(loc="best", framealpha=0.8, edgecolor="none")


def plain_log_ticks(axis: Any) -> None:
    """A few round numbers, where matplotlib would write many powers of ten."""
    low, high = axis.get_view_interval()
    if high < 10 * low:
        axis.set_major_locator(ticker.MaxNLocator(4))
    else:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(ticker.NullLocator())


def finish(axes: Axes, x_label: str, y_label: str, predictors: Sequence[PlotAxis] = ()) -> None:
    # A name with dollar signs is not a formula.
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    if type(axes.xaxis.get_major_locator()) is ticker.AutoLocator:
        axes.xaxis.set_major_locator(_lettering.SpacedNumbers())
    for predictor, axis in zip(predictors, (axes.xaxis, axes.yaxis), strict=False):
        concise_dates(axes, axis, _zone(predictor.scale))


def concise_dates(axes: Axes, axis: Any, zone: Any) -> None:
    if isinstance(axis.get_major_locator(), dates.AutoDateLocator):
        inches = axes.get_position().width * figure_of(axes).get_figwidth()
        most = int(np.clip(1.6 * inches, 3, 9))
        locator = _lettering.SpacedDates(zone, most // 3, most)  # type: ignore[no-untyped-call]
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))  # type: ignore[no-untyped-call]


def _zone(axis: Axis) -> Any:
    return axis.restore(np.zeros(1))[0].as_py().tzinfo if axis.kind == "time" else None
