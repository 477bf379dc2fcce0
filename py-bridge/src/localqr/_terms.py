"""The terms of an additive model, each among its partial residuals."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from localqr import _lettering, _panels, _style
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
# A figure of our own has this many inches for each name.
NAME_WIDTH = 0.15
HALF_WIDTH = 0.4


def draw(fit: Fit, level: float | None, ax: Any) -> "Figure":
    shown = sorted(np.asarray(fit._ask("ranking")["term"], np.intp)[:MOST_TERMS])
    rows = _style.shown_rows(fit, MOST_ROWS)
    middle = _style.middle_level(fit.tau)
    partial = _partial_residuals(fit, rows, middle)
    table = {name: np.asarray(values) for name, values in fit._ask("terms", level=level).items()}
    terms = [_term(table, term, len(fit.tau), level is not None) for term in shown]
    limits = _style.y_limits(partial[shown].ravel(), np.hstack(list(map(_panels.extent, terms))))
    sizes = [term["x"].shape[1] for term in terms if not np.isnan(term["category"][0, 0])]
    width = NAME_WIDTH * max((size for size in sizes if size <= MOST_NAMED), default=0)
    found, across = _panels.grid(ax, len(shown), 2.5, sharex=False, least_width=width)
    title = f"effect on {_style.name_of(fit, 'y')}"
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
        name = _lettering.fitted_title(axes, _style.axis_title(fit, role))
        _style.finish(axes, name, "" if ax is None else title, fit, role)
    if ax is None:
        _make_room_for_names(found, across)
    count = len(fit._roles)
    note = f"the {len(shown)} strongest of {count} terms" if len(shown) < count else ""
    return _panels.frame(found, len(shown), ax is None, "", title, note)


def _make_room_for_names(found: list["Axes"], across: int) -> None:
    """The figure grows by its upright names, which would otherwise squash the panels."""
    depths = np.reshape([_lettering.upright_depth(axes) for axes in found], (-1, across))
    figure = _style.figure_of(found[0])
    figure.set_figheight(figure.get_figheight() + depths.max(axis=1).sum() / 72)


def _partial_residuals(fit: Fit, rows: Any, middle: int) -> Floats:
    """Of one level, by term and row."""
    points = fit._own_points(rows)
    with warnings.catch_warnings():
        # Rows without weight may lie beyond the others.
        warnings.simplefilter("ignore", LqrWarning)
        fitted = _style.level_columns(fit, "predict", points)["estimate"]
        terms = np.reshape(fit._ask("terms", points)["estimate"], (-1, *fitted.shape))
    residuals = fit._data("y")[rows] - fitted[middle]
    return np.asarray(terms[:, middle] + residuals)


def _term(table: dict[str, Floats], number: int, levels: int, has_bands: bool) -> dict[str, Floats]:
    """The columns of one term, with a row for each level."""
    own = {k: v[table["term"] == number].reshape(levels, -1) for k, v in table.items()}
    drawn = ("estimate", "lower", "upper") if has_bands else ("estimate",)
    return {name: own[name] for name in ("x", "category", *drawn)}


def _draw_curves(axes: "Axes", fit: Fit, along: Any, term: dict[str, Floats]) -> None:
    # The bands of all levels lie on each other, and together should stay light.
    alpha = min(0.2, 0.6 / len(fit.tau))
    for i, style in enumerate(_style.styles_of(fit)):
        if "lower" in term:
            lower, upper = term["lower"][i], term["upper"][i]
            known = np.isfinite(lower).tolist()
            axes.fill_between(along, lower, upper, known, color=style["color"], alpha=alpha, lw=0)
        # The level of the partial residuals lies on top.
        height = 2 + (i == _style.middle_level(fit.tau))
        axes.plot(along, term["estimate"][i], lw=1.6, zorder=height, **style)


def _draw_effects(
    axes: "Axes", fit: Fit, axis: Axis, term: dict[str, Floats], x: Floats, middle: int
) -> Floats:
    """Returns where the rows stand, spread over the width of their categories."""
    codes = term["category"][0]
    is_named = len(codes) <= MOST_NAMED
    places = np.argsort(np.argsort(codes if is_named else term["estimate"][middle]))
    # The levels of a category stand side by side, since their effects are often alike.
    width = 2 * HALF_WIDTH / len(fit.tau)
    ranks = np.argsort(np.argsort(fit.tau))
    for i, style in enumerate(_style.styles_of(fit)):
        left = places - HALF_WIDTH + ranks[i] * width
        if "lower" in term:
            heights, shade = term["upper"][i] - term["lower"][i], style["color"]
            axes.bar(left, heights, width, term["lower"][i], align="edge", color=shade, alpha=0.3)
        line = {"lw": 1.6, "capstyle": "round", "zorder": 2 + (i == middle), **style}
        axes.hlines(term["estimate"][i], left, left + width, **line)
    axes.set_xlim(-0.6, len(codes) - 0.4)
    _lettering.name_categories(axes, axis.names(codes).to_pylist() if is_named else [])
    # Not the number that thins the rows, which would tie a row's place to its phase in a cycle.
    scatter = _style.scattered(len(x), 2**0.5) - 0.5
    return np.asarray(np.interp(x, codes, places) + 1.7 * HALF_WIDTH * scatter)
