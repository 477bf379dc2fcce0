"""How the labels of categories, groups and clusters are spelled and found."""

import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, LqrWarning, lqr_fit, lqr_terms

COMPOSED, DECOMPOSED = "Z\u00fcrich", "Zu\u0308rich"
# The clocks of Zurich show 02:30 at both.
AUTUMN = pd.date_range("2020-10-25 00:30", periods=2, freq="60min", tz="UTC")
X = np.linspace(0, 1, 120)
Y = np.sin(40 * X) / 10 + np.tile([0, 0, 5], 40)


def test_composed_and_decomposed_accents_are_one_label():
    mixed, plain = [COMPOSED, DECOMPOSED, "Bern"] * 40, [COMPOSED, COMPOSED, "Bern"] * 40
    groups = lqr_fit(X, Y, by=mixed)
    assert groups.groups["group"].to_pylist() == ["Bern", COMPOSED]
    assert groups.predict(0.5, by=DECOMPOSED) == lqr_fit(X, Y, by=plain).predict(0.5, by=COMPOSED)
    additive = lqr_fit({"x": X, "city": mixed}, Y)
    assert lqr_terms(additive, {"city": [DECOMPOSED]})["category"].to_pylist() == [COMPOSED]
    assert np.array_equal(additive.fitted(), lqr_fit({"x": X, "city": plain}, Y).fitted())
    with pytest.warns(LqrWarning, match=r"too few clusters \(2\)"):
        lqr_fit(X, Y, cluster=mixed)


def test_labels_that_look_alike_stay_apart_with_one_warning():
    city, side = ["Bern", "bern ", "Basel"] * 40, ["n", "N"] * 60
    with pytest.warns(LqrWarning, match='"Bern" and "bern " in city, "N" and "n" in by') as caught:
        fit = lqr_fit({"x": X, "city": city}, Y, by=side)
    assert (len(caught), fit.groups.num_rows) == (1, 2)
    with pytest.warns(LqrWarning, match='"Bern" and "bern " in city'):
        assert lqr_fit(X, Y, by={"odd": np.arange(120) % 2, "city": city}).groups.num_rows == 6


@pytest.mark.parametrize(
    ("labels", "asked"),
    [
        (["1e+05", "2"], 100_000),
        (["0.333333333333333", "2"], 1 / 3),
        (np.float32([0.1, 0.2]), 0.1),
        ([0.1, 0.2], np.float32(0.1)),
        ([1.0, 2.5], np.int8(1)),
        ([2**60 + 1, 2**60], 2**60 + 1),
        (["TRUE", "FALSE"], True),
        ([True, False], "true"),
        (["2020-01-31", "2020-02-01"], pd.Timestamp("2020-01-31")),
        (["2020-01-31", "2020-02-01"], "2020-01-31T00:00:00.000Z"),
        (AUTUMN.tz_convert("Europe/Zurich"), AUTUMN[0].tz_convert("Asia/Tokyo")),
        (["Sun Oct 25 2020 02:30:00 GMT+0200 (CEST)", "other"], AUTUMN[0]),
        (["90000 secs", "1 secs"], pd.Timedelta(hours=25)),
    ],
)
def test_a_label_is_found_in_any_hosts_spelling(labels, asked):
    column = pd.Categorical([labels[1], labels[1], labels[0]] * 40)
    assert lqr_fit(X, Y, by=column).predict(0.5, by=asked) == pytest.approx(5, abs=0.3)
    several = lqr_fit(X, Y, by={"g": column, "h": ["a"] * 120})
    assert several.predict(0.5, by=(asked, "a")) == pytest.approx(5, abs=0.3)
    additive = lqr_fit({"x": X, "g": column}, Y)
    assert additive.predict({"x": 0.5, "g": asked}) == pytest.approx(5, abs=0.3)


@pytest.mark.parametrize("asked", ["1.10", "01", "bern"])
def test_other_text_is_no_near_miss(asked):
    fit = lqr_fit(X, Y, by=["1.1", "1", "Bern"] * 40)
    with pytest.warns(LqrWarning, match=f'there is no group "{asked}"'):
        assert np.isnan(fit.predict(0.5, by=asked))


@pytest.mark.parametrize("column", [list, np.array, lambda cells: pd.Series(cells, dtype=object)])
def test_a_lone_surrogate_is_an_input_error(column):
    labels = column(["a", "b\udc80"] * 60)
    for x, options in [({"g": labels}, {}), (X, {"by": labels}), ({"\udc80": X}, {})]:
        with pytest.raises(LqrError, match="not valid Unicode"):
            lqr_fit(x, Y, **options)


def test_a_time_without_a_zone_finds_no_group_outside_utc():
    fit = lqr_fit(X, Y, by=AUTUMN.tz_convert("Europe/Zurich").repeat(60))
    assert fit.groups.num_rows == 2
    with pytest.warns(LqrWarning, match="there is no group"):
        assert np.isnan(fit.predict(0.5, by=AUTUMN[0].tz_localize(None)))
