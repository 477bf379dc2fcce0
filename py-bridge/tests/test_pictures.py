import matplotlib
import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, lqr_bands, lqr_fit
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
    corners = np.concatenate([path.vertices for path in paths])
    assert np.abs(corners[:, 0] - corners[:, 1]).max() < 70
    with pytest.raises(LqrError, match="is for one predictor, but the fit has 2"):
        fit.plot("derivative")


def test_groups_that_are_left_out_are_counted(wave):
    figure = lqr_fit(*wave, by=np.arange(200) % 40, bandwidth=400).plot(level=None)
    assert len(figure.axes) == 25
    assert any("25 of 40 groups" in text.get_text() for text in figure.texts)


def test_the_html_view_keeps_text_as_text(wave):
    x, y = wave
    fit = lqr_fit({"<i>x</i>": x}, y, by=["<b>", "a & b"] * 100)
    html = fit._repr_html_()
    for escaped in ("&lt;i&gt;x", "<td>&lt;b&gt;</td>", "a &amp; b", "<th>share_below</th>"):
        assert escaped in html
