"""The terms of an additive model, each among its partial residuals."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _panels, _style
from localqr._convert import Axis
from localqr._errors import LqrWarning
from localqr._messages import Floats
from localqr._results import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_TERMS = 25
MOST_ROWS = 3000
# More categories than this are drawn in the order of their effects, without their names.
MOST_NAMED = 30
# Names with more letters than this in all stand upright.
LETTERS_ACROSS = 24
HALF_WIDTH = 0.35
GOLDEN_RATIO = 0.618034


def draw(fit: Fit, level: float | None, ax: Any) -> "Figure":
    shown = sorted(np.asarray(fit._ask("ranking")["term"], np.intp)[:MOST_TERMS])
    rows = _style.shown_rows(fit, MOST_ROWS)
    middle = int(np.argmin(np.abs(np.subtract(fit.tau, 0.5))))
    partial, offsets = _partial_residuals(fit, rows, middle)
    table = {name: np.asarray(values) for name, values in fit._ask("terms", level=level).items()}
    terms = [_term(table, term, offsets, level is not None) for term in shown]
    limits = _style.y_limits(partial[shown].ravel(), np.hstack(list(map(_panels.extent, terms))))
    found, _ = _panels.grid(ax, len(shown), 2.1, sharex=False)
    title = f"effect on {fit._label('y')}"
    for axes, number, term in zip(found, shown, terms, strict=False):
        role = fit._roles[number]
        x = fit._data(role)[rows]
        if np.isnan(term["category"][0, 0]):
            x = _style.along(fit, x, role)
            _draw_curves(axes, fit, _style.along(fit, term["x"][0], role), term)
        else:
            x = _draw_effects(axes, fit, Axis.of(fit._contents, role), term, x, middle)
        faint = 0.7 * _style.faintness(len(rows))
        axes.scatter(x, partial[number], 5, "#666666", alpha=faint, lw=0, zorder=0)
        axes.set_ylim(limits)
        _style.finish(axes, _style.axis_title(fit, role), "" if ax is None else title, fit, role)
    count = len(fit._roles)
    note = f"the {len(shown)} strongest of {count} terms" if len(shown) < count else ""
    return _panels.frame(found, len(shown), ax is None, "", title, note)


def _partial_residuals(fit: Fit, rows: Any, middle: int) -> tuple[Floats, Floats]:
    """Of one level, by term and row; and how far each level lies from it on average."""
    points = fit._own_points(rows)
    with warnings.catch_warnings():
        # Rows without weight may lie beyond the others.
        warnings.simplefilter("ignore", LqrWarning)
        fitted = _style.level_columns(fit, "predict", points)["estimate"]
        terms = np.reshape(fit._ask("terms", points)["estimate"], (-1, *fitted.shape))
    residuals = fit._data("y")[rows] - fitted[middle]
    return terms[:, middle] + residuals, np.mean(fitted - fitted[middle], axis=1)


def _term(
    table: dict[str, Floats], number: int, offsets: Floats, has_bands: bool
) -> dict[str, Floats]:
    """The columns of one term, with a row for each level."""
    own = {k: v[table["term"] == number].reshape(len(offsets), -1) for k, v in table.items()}
    drawn = ("estimate", "lower", "upper") if has_bands else ("estimate",)
    moved = {name: own[name] + offsets[:, None] for name in drawn}
    return {"x": own["x"], "category": own["category"], **moved}


def _draw_curves(axes: "Axes", fit: Fit, along: Any, term: dict[str, Floats]) -> None:
    for i, style in enumerate(_style.styles_of(fit)):
        if "lower" in term:
            lower, upper = term["lower"][i], term["upper"][i]
            known = np.isfinite(lower).tolist()
            axes.fill_between(along, lower, upper, known, color=style["color"], alpha=0.2, lw=0)
        axes.plot(along, term["estimate"][i], lw=1.6, **style)


def _draw_effects(
    axes: "Axes", fit: Fit, axis: Axis, term: dict[str, Floats], x: Floats, middle: int
) -> Floats:
    """Returns where the rows stand, spread over the width of their categories."""
    codes = term["category"][0]
    is_named = len(codes) <= MOST_NAMED
    places = np.argsort(np.argsort(codes if is_named else term["estimate"][middle]))
    for i, style in enumerate(_style.styles_of(fit)):
        if "lower" in term:
            heights, shade = term["upper"][i] - term["lower"][i], style["color"]
            axes.bar(places, heights, 2 * HALF_WIDTH, term["lower"][i], color=shade, alpha=0.2)
        axes.hlines(term["estimate"][i], places - HALF_WIDTH, places + HALF_WIDTH, lw=1.6, **style)
    names = axis.names(codes).to_pylist() if is_named else []
    turn = 90 if sum(map(len, names)) > LETTERS_ACROSS else 0
    axes.set_xticks(range(len(names)), names, parse_math=False, rotation=turn)
    scatter = np.arange(len(x)) * GOLDEN_RATIO % 1 - 0.5
    return np.asarray(np.interp(x, codes, places) + 1.7 * HALF_WIDTH * scatter)
