import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, lqr_bands, lqr_fit, lqr_terms
from matplotlib import pyplot

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    """Before as well, since tests in other files may have left some open."""
    pyplot.close("all")
    yield
    pyplot.close("all")


@pytest.mark.parametrize("which", ["curve", "derivative", "critical", "check", "fan", "centiles"])
def test_each_plot_draws_on_the_users_axes(wave, which):
    figure, (left, right) = pyplot.subplots(1, 2)
    assert lqr_fit(*wave, method="pointwise").plot(which, ax=right) is figure
    assert (len(figure.axes), pyplot.get_fignums()) == (2, [figure.number])
    assert (left.has_data(), right.has_data()) == (False, True)


def test_panels_take_as_many_axes_as_they_need(wave):
    x, y = wave
    _, axes = pyplot.subplots(2, 2)
    groups = lqr_fit(x, y, by=x % 2)
    groups.plot(ax=axes[0])
    lqr_fit(np.column_stack([x, np.cos(x)]), y).plot(ax=axes[1, 0])
    assert [each.has_data() for each in axes.flat] == [True, True, True, False]
    with pytest.raises(LqrError, match="at least 2 axes"):
        groups.plot(ax=axes[1, 1])


def test_the_panel_holds_the_bands_but_not_a_far_outlier(wave):
    x, y = wave
    y[0] = 1e6
    fit = lqr_fit(x, y, np.arange(1, 10) / 10)
    axes = fit.plot().axes[1]
    assert max(lqr_bands(fit)["upper"].to_pylist()) < axes.get_ylim()[1] < 100
    assert len({tuple(line.get_color()) for line in axes.get_legend().get_lines()}) == 9


def test_a_bandwidth_on_dates_has_a_unit_and_ticks_do_not_crowd(wave):
    x, y = wave
    fit = lqr_fit(pd.to_datetime(x, unit="D"), y, method="pointwise")
    assert fit.plot().axes[0].get_ylabel() == "bandwidth\n(days)"
    figure = fit.plot("critical")
    figure.canvas.draw()
    labels = [tick for tick in figure.axes[0].get_xticklabels(which="both") if tick.get_text()]
    boxes = [label.get_window_extent() for label in labels]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes) != []


def test_a_surface_shows_its_rows_and_is_blank_far_from_them(wave):
    x, y = wave
    fit = lqr_fit(np.column_stack([x, x + 20 * np.cos(x)]), y)
    axes = fit.plot().axes[0]
    *fills, rows = axes.collections
    assert len(rows.get_offsets()) == 200
    paths = [path for fill in fills for path in fill.get_paths()]
    assert len(paths) > 5
    corners = np.concatenate([path.vertices for path in paths])
    assert np.abs(corners[:, 0] - corners[:, 1]).max() < 70
    with pytest.raises(LqrError, match="is for one predictor, but the fit has 2"):
        fit.plot("derivative")


def test_groups_that_are_left_out_are_counted(wave):
    figure = lqr_fit(*wave, by=np.arange(200) % 40, bandwidth=400).plot(level=None)
    assert len(figure.axes) == 25
    assert any("25 of 40 groups" in text.get_text() for text in figure.texts)


def overlaps(texts):
    boxes = [text.get_window_extent() for text in texts if text.get_text()]
    assert len(boxes) > 1
    return sum(box.count_overlaps(boxes) - 1 for box in boxes)


def drawn_ticks(axes):
    low, high = axes.get_xlim()
    return [text for text in axes.get_xticklabels() if low <= text.get_position()[0] <= high]


@pytest.mark.parametrize(
    "tau", [np.arange(1, 20) / 20, np.arange(28, 0, -2) / 40, np.arange(1, 22) / 22]
)
def test_a_short_legend_has_the_median_and_the_outer_levels(wave, tau):
    figure = lqr_fit(*wave, tau, by=wave[0] % 2, bandwidth=50).plot(level=None)
    figure.canvas.draw()
    (legend,) = figure.legends
    listed = [float(text.get_text().split("=")[1]) for text in legend.get_texts()]
    assert {float(f"{level:g}") for level in (min(tau), 0.5, max(tau))} <= set(listed)
    assert len(listed) <= 12
    assert 0 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= figure.bbox.x1


def test_terms_are_drawn_where_lqr_terms_puts_them(wave):
    x, y = wave
    fit = lqr_fit({"x": x, "kind": np.where(x % 2, "odd", "even")}, y + x % 2, [0.9, 0.1, 0.5])
    curves, categories = fit.plot().axes
    terms = lqr_terms(fit).to_pandas()
    effects = [each for each in categories.collections if hasattr(each, "get_segments")]
    for tau, curve, effect, bars in zip(
        fit.tau, curves.lines, effects, categories.containers, strict=True
    ):
        numeric, kinds = (terms.query(f"tau == {tau} and term == '{t}'") for t in ("x", "kind"))
        assert curve.get_ydata().tolist() == numeric["estimate"].tolist()
        assert [ends[0, 1] for ends in effect.get_segments()] == kinds["estimate"].tolist()
        assert [bar.get_y() for bar in bars] == kinds["lower"].tolist()


@pytest.mark.parametrize(
    "names",
    [
        ["very small", "rather large", "huge"],
        [f"Department of {kind} Medicine and Surgery" for kind in ("Oral", "Nuclear", "Sports")],
        [f"a long common start, {k} and a long common end" for k in range(30)],
        [f"{start}{'x' * 60}{middle}{'x' * 60}" for start in "ab" for middle in "cd"],
    ],
)
def test_long_names_and_ticks_stay_apart_distinct_and_in_the_figure(wave, names):
    x, y = wave
    columns = {"kind": np.resize(names, 200), "n" * 200: 1e5 + 4000 * x, "z": np.cos(x) / 1e4}
    figure = lqr_fit(columns, y).plot(level=None)
    figure.canvas.draw()
    assert len({text.get_text() for text in figure.axes[0].get_xticklabels()}) == len(names)
    assert overlaps([axes.xaxis.label for axes in figure.axes]) == 0
    for axes in figure.axes:
        assert overlaps(drawn_ticks(axes)) == 0
        assert axes.bbox.height > 2.5 * figure.dpi
        assert min(text.get_window_extent().y0 for text in drawn_ticks(axes)) > 0


def test_the_long_names_of_groups_stay_apart(wave):
    names = [f"the weather station number {k} on the northern coast" for k in range(4)]
    figure = lqr_fit(1e5 + wave[0] / 10, wave[1], by=names * 50, bandwidth=9).plot(level=None)
    figure.canvas.draw()
    assert overlaps([axes.title for axes in figure.axes]) == 0
    assert overlaps(drawn_ticks(figure.axes[-1])) == 0
    assert [axes.get_title() for axes in figure.axes] == [f"…{k}…" for k in range(4)]


def test_the_long_titles_of_a_surface_stay_apart(wave):
    x, y = wave
    fit = lqr_fit({"a" * 99: x, "b" * 99: np.cos(x)}, pd.Series(y, name="y" * 99), [0.2, 0.5])
    figure = fit.plot()
    figure.canvas.draw()
    titles = [(axes.title, axes.xaxis.label, axes.yaxis.label) for axes in figure.axes]
    assert overlaps(np.ravel(titles)) == 0
    assert figure.axes[0].get_title().endswith("= 0.2")


@pytest.mark.parametrize("width", [205, 0.0205, 123_450])
def test_the_axis_of_the_bandwidth_has_several_true_ticks(wave, width):
    x, y = wave
    figure = lqr_fit(x * width / 50, y, bandwidth=width).plot(level=None)
    figure.canvas.draw()
    strip = figure.axes[0]
    ticks = [text for text in strip.get_yticklabels() if text.get_position()[1] <= 1.1 * width]
    assert len(ticks) >= 2
    assert [float(t.get_text()) for t in ticks] == pytest.approx(
        [t.get_position()[1] for t in ticks]
    )
    assert strip.lines[0].get_ydata() == pytest.approx(width)


def test_a_surface_draws_a_shared_bandwidth_once(wave):
    x, y = wave

    def titles(fit, ax=None):
        return [axes.get_title()[:9] for axes in fit.plot(ax=ax).axes if axes.get_title()]

    columns = np.column_stack([x, np.cos(x)])
    shared = lqr_fit(columns, y, [0.1, 0.25, 0.5, 0.75, 0.9])
    assert [title == "bandwidth" for title in titles(shared)] == [False] * 5 + [True]
    for count, bandwidths in [(5, 0), (6, 1), (10, 5)]:
        assert titles(shared, pyplot.subplots(count)[1]).count("bandwidth") == bandwidths
    with pytest.raises(LqrError, match="must hold 5 or 6 or 10 axes"):
        shared.plot(ax=pyplot.subplots(7)[1])
    own = lqr_fit(columns, y, [0.2, 0.5], method="pointwise")
    assert titles(own).count("bandwidth") == 2


def test_control_characters_leave_an_svg_valid(wave):
    x, y = wave
    labels, named = ["a\x01", "b\x1b\x00"] * 100, pd.Series(y, name="y\x0b")
    for fit in [
        lqr_fit({"x\x02": x}, named, by=labels, bandwidth=50),
        lqr_fit({"x\x02": x, "kind\x08": labels}, named),
    ]:
        svg = io.BytesIO()
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            fit.plot(level=None).savefig(svg, format="svg")
        assert "a\\x01" in ElementTree.fromstring(svg.getvalue()).itertext()


def test_the_html_view_keeps_text_as_text(wave):
    x, y = wave
    fit = lqr_fit({"<i>x</i>": x}, y, by=["<b>", "a & b"] * 100)
    html = fit._repr_html_()
    for escaped in ("&lt;i&gt;x", "<td>&lt;b&gt;</td>", "a &amp; b", "<th>share_below</th>"):
        assert escaped in html


@pytest.mark.parametrize("which", ["check", "centiles"])
def test_an_additive_model_is_checked_along_its_median_and_each_term(which):
    random = np.random.default_rng(1)
    table = pd.DataFrame({"a": random.random(300), "kind": ["p", "q"] * 149 + ["r", "s"]})
    fit = lqr_fit(table, table["a"] + random.normal(size=300), [0.1, 0.9])
    panels = fit.plot(which).axes
    assert [axes.get_xlabel() for axes in panels] == ["fitted median", "a", "kind"]
    assert [name.get_text() for name in panels[2].get_xticklabels()] == ["p", "q", "(others)"]
    levels, shares = panels[2].lines[0].get_ydata(), panels[2].lines[1].get_ydata()
    assert shares[:2] == pytest.approx(levels, abs=0.08)
