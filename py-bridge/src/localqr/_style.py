"""What the pictures share: colours, axes, legends and the rows of the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from localqr._convert import Axis
from localqr._errors import LqrError
from localqr._messages import Floats
from localqr._results import Fit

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
MOST_POINTS = 20_000
MOST_IN_LEGEND = 12
# Past this many levels, bands hide each other and the legend leaves the panel.
FEW_LEVELS = len(COLOURS)
# Rows are in view out to this share of the span of the curves and the bulk of y.
REACH = 0.5
GOLDEN_RATIO = (5**0.5 - 1) / 2
LENGTH_UNITS = {"days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}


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


def level_styles(levels: Sequence[float]) -> list[dict[str, Any]]:
    """Many levels get a ramp in their order, so that no colour repeats."""
    ranks = np.argsort(np.argsort(levels))
    colours: Any = COLOURS
    if len(levels) > FEW_LEVELS:
        colours = colormaps["viridis"](0.88 * ranks / (len(levels) - 1))
    listed = _listed_ranks(len(levels), ranks[middle_level(levels)])
    return [
        {"color": colours[i], "label": level_label(tau) if ranks[i] in listed else None}
        for i, tau in enumerate(levels)
    ]


def middle_level(levels: Sequence[float]) -> int:
    """The position of the level nearest the median."""
    return int(np.argmin(np.abs(np.subtract(levels, 0.5))))


def _listed_ranks(count: int, middle: int) -> set[int]:
    """The levels in a legend: the outer two, and as many as fit in even steps from the middle."""
    choices = ({0, count - 1, *range(middle % step, count, step)} for step in range(1, count + 1))
    return next(ranks for ranks in choices if len(ranks) <= MOST_IN_LEGEND)


def name_of(fit: Fit, role: str) -> str:
    return _lettering.printable(fit._label(role))


def styles_of(fit: Fit) -> list[dict[str, Any]]:
    is_mean = fit._text("loss") == "squared"
    return [{"color": COLOURS[0], "label": "mean"}] if is_mean else level_styles(fit.tau)


def level_label(tau: float) -> str:
    # Six digits would round a level near 1 to 1.
    return f"\N{GREEK SMALL LETTER TAU} = {tau:.{10 if tau > 0.9999 else 6}g}"


def level_columns(fit: Fit, operation: str, at: Any = None, **options: Any) -> dict[str, Floats]:
    """The columns of a table, with one row for each level."""
    table = fit._ask(operation, at, **options)
    return {name: np.reshape(np.asarray(v), (len(fit.tau), -1)) for name, v in table.items()}


def period_of(fit: Fit, role: str = "x") -> float:
    return float(fit._numbers("period")[fit._roles.index(role)]) if fit._has("period") else 0


def length_unit(fit: Fit, typical: float, role: str = "x") -> tuple[str, float]:
    """A unit in which a length reads well, and its size in the units of x."""
    kind = Axis.of(fit._contents, role).kind
    if kind in ("number", "date"):
        return "" if kind == "number" else "days", 1
    fitting = (unit for unit in LENGTH_UNITS.items() if typical >= 2 * unit[1])
    return next(fitting, ("seconds", 1))


def along(fit: Fit, x: Floats, role: str = "x") -> Any:
    """Positions on an axis: within the period, as dates, or in a readable unit."""
    axis, period = Axis.of(fit._contents, role), period_of(fit, role)
    if axis.kind in ("date", "time") and not period:
        return axis.restore(np.ascontiguousarray(x)).to_numpy(zero_copy_only=False)
    return (np.where(x == period, x, x % period) if period else x) / _axis_unit(fit, role)[1]


def _axis_unit(fit: Fit, role: str) -> tuple[str, float]:
    return length_unit(fit, period_of(fit, role) or np.nanmax(np.abs(fit._data(role))), role)


def axis_title(fit: Fit, role: str = "x") -> str:
    unit, name = _axis_unit(fit, role)[0], name_of(fit, role)
    if unit and period_of(fit, role):
        return f"{name} ({unit} into the period)"
    return f"{name} ({unit})" if Axis.of(fit._contents, role).kind == "duration" else name


def shown_rows(fit: Fit, most: int = MOST_POINTS) -> Any:
    """The complete rows, thinned to as many as a picture can hold."""
    rows = np.flatnonzero(~np.isnan(sum(fit._data(role) for role in [*fit._roles, "y"])))
    if len(rows) <= most:
        return rows
    # One row from anywhere in each stretch: even steps would keep only some phases of a cycle.
    places = (np.arange(most - 2) + scattered(most - 2, GOLDEN_RATIO)) * len(rows) / (most - 2)
    return rows[np.unique([0, *places.astype(int), len(rows) - 1])]


def scattered(count: int, irrational: float) -> Floats:
    """Fixed numbers that are uniform on [0, 1), also along every cycle (Weyl's theorem)."""
    return np.asarray(np.arange(count, dtype=float) ** 2 * irrational % 1)


def faintness(rows: int) -> float:
    return float(np.clip(20 / np.sqrt(rows), 0.12, 0.6))


def y_limits(y: Floats, drawn: Floats) -> tuple[float, float]:
    """Everything that is drawn, and the rows but for those far enough to squash it."""
    core = [*np.nanquantile(y, [0.05, 0.95]), np.nanmin(drawn), np.nanmax(drawn)]
    low, high = min(core), max(core)
    reach = REACH * (high - low) or np.inf
    # The rows at the limit itself would be marked for no gain.
    far = (np.nanmax(y) - np.nanmin(y)) > (1 + 3 * REACH) * (high - low)
    near = y[(y >= low - reach) & (y <= high + reach)] if far else y
    low, high = np.nanmin(near, initial=low), np.nanmax(near, initial=high)
    margin = 0.04 * (high - low) or 1
    return low - margin, high + margin


def draw_rows(axes: Axes, fit: Fit, limits: tuple[float, float]) -> None:
    """Rows beyond the limits are marked at the edge."""
    rows = shown_rows(fit)
    x, y = along(fit, fit._data("x")[rows]), fit._data("y")[rows]
    grey: dict[str, Any] = {"c": "#666666", "linewidths": 0, "rasterized": len(rows) > 5000}
    axes.scatter(x, y, s=9, alpha=faintness(len(rows)), **grey)
    for beyond, edge, marker in ((y < limits[0], 0.008, "v"), (y > limits[1], 0.992, "^")):
        if beyond.any():
            place = axes.get_xaxis_transform()
            marks = axes.plot(x[beyond], np.full(beyond.sum(), edge), marker, transform=place)
            marks[0].set(color="#666666", markersize=4, markeredgewidth=0, alpha=0.6)
    axes.set_ylim(limits)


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


def finish(
    axes: Axes, x_label: str, y_label: str, fit: Fit | None = None, x_role: str = "x"
) -> None:
    # A name with dollar signs is not a formula.
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    if type(axes.xaxis.get_major_locator()) is ticker.AutoLocator:
        axes.xaxis.set_major_locator(_lettering.SpacedNumbers())
    if fit is not None:
        for role, axis in ((x_role, axes.xaxis), ("x2", axes.yaxis)):
            if isinstance(axis.get_major_locator(), dates.AutoDateLocator):
                zone: Any = _zone(Axis.of(fit._contents, role))
                inches = axes.get_position().width * figure_of(axes).get_figwidth()
                most = int(np.clip(1.6 * inches, 3, 9))
                locator = _lettering.SpacedDates(zone, most // 3, most)  # type: ignore[no-untyped-call]
                axis.set_major_locator(locator)
                axis.set_major_formatter(dates.ConciseDateFormatter(locator, zone))  # type: ignore[no-untyped-call]


def _zone(axis: Axis) -> Any:
    return axis.restore(np.zeros(1))[0].as_py().tzinfo if axis.kind == "time" else None
