"""Draws the table of a contrast, along a predictor or along the levels."""

from collections.abc import Sequence
from itertools import takewhile
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from matplotlib.transforms import ScaledTranslation

from localqr import _style
from localqr._errors import LqrError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_LINES = 12
# With more points, the limits are a band, and else bars.
MOST_BARS = 12
# In inches.
BAR_GAP = 0.09


def draw(
    table: pa.Table, predictors: Sequence[str], response: str, along: str | None, ax: Any
) -> "Figure":
    if not {"tau", "estimate", "se", "lower", "upper"} <= set(table.column_names):
        raise LqrError("plot draws a table from lqr_contrast, and this is none")
    roles = [name for name in takewhile("tau".__ne__, table.column_names) if name != "group"]
    titles = dict(zip(roles, predictors, strict=False)) | {"tau": "tau"}
    table = _closed(table.filter(table["estimate"].is_valid()))
    keys = [name for name in ("group", "term", *titles) if name in table.column_names]
    keys = [name for name in keys if len(table[name].unique()) > 1]
    role = next((name for name in keys if name in titles), "tau")
    if along is not None:
        if along not in titles.values():
            choices = " or ".join(f'"{title}"' for title in titles.values())
            raise LqrError(f"along must be {choices}, but is {along!r}")
        role = next(name for name, title in titles.items() if title == along)
    series: dict[str, list[dict[str, Any]]] = {}
    for row in table.to_pylist():
        parts = (f"{titles.get(key, key)} {_shown(row[key])}" for key in keys if key != role)
        series.setdefault(", ".join(parts), []).append(row)
    if not 0 < len(series) <= MOST_LINES:
        raise LqrError(
            f"plot draws 1 to {MOST_LINES} lines; give at rows that differ in one predictor, "
            "or average"
        )
    (axes,) = _style.panels(ax, [1])
    figure = _style.figure_of(axes)
    axes.axhline(0, color="#999999", linewidth=0.8)
    colours = _style.colours(len(series))
    places = sorted(table[role].unique().to_pylist())
    lines = []
    for i, rows in enumerate(series.values()):
        # Bars stand side by side.
        shift = ScaledTranslation((i - (len(series) - 1) / 2) * BAR_GAP, 0, figure.dpi_scale_trans)
        bars = axes.transData + shift if len(places) <= MOST_BARS or _is_text(places) else None
        lines.append(_draw_line(axes, sorted(rows, key=itemgetter(role)), role, colours[i], bars))
    _style.finish(axes, titles[role], f"contrast in {response}")
    if pa.types.is_temporal(table[role].type):
        _style.concise_dates(axes, axes.xaxis, getattr(places[0], "tzinfo", None))
    if len(series) > 1:
        for text in axes.legend(lines, list(series), frameon=False).get_texts():
            text.set_parse_math(False)
    return figure


def _closed(table: pa.Table) -> pa.Table:
    """An open limit ends a little beyond all else."""
    drawn = np.concatenate([table[name].to_numpy() for name in ("estimate", "lower", "upper")])
    finite = np.append(drawn[np.isfinite(drawn)], 0)
    margin = 0.1 * np.ptp(finite)
    for name in ("lower", "upper"):
        closed = np.clip(table[name].to_numpy(), finite.min() - margin, finite.max() + margin)
        table = table.set_column(table.column_names.index(name), name, pa.array(closed))
    return table


def _shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _is_text(places: list[Any]) -> bool:
    return isinstance(places[0], str)


def _draw_line(axes: "Axes", rows: list[dict[str, Any]], role: str, colour: Any, bars: Any) -> Any:
    """With a band, or else with bars that a transform moves aside."""
    x = [row[role] for row in rows]
    sizes = {name: np.array([row[name] for row in rows]) for name in ("estimate", "lower", "upper")}
    if bars is None:
        _style.draw_band(axes, x, sizes, colour, 0.18)
        return axes.plot(x, sizes["estimate"], color=colour, lw=2)[0]
    limits = axes.vlines(x, sizes["lower"], sizes["upper"], color=colour, alpha=0.35, lw=4)
    (line,) = axes.plot(x, sizes["estimate"], "o" if _is_text(x) else "o-", color=colour, lw=2)
    # Only now, as the axes take their range from what has no transform of its own.
    limits.set_transform(bars)
    line.set_transform(bars)
    return line
