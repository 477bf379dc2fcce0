"""Dates, times and durations, in points and in options."""

import datetime

import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, LqrWarning, lqr_calibrate, lqr_fit

WEEK = pd.Timedelta(days=7)


@pytest.fixture
def frame(wave):
    x, y = wave
    return pd.DataFrame({"when": pd.to_datetime(x, unit="D"), "size": np.cos(x), "y": y})


@pytest.mark.parametrize("x", ["when", "since"])
@pytest.mark.parametrize("option", ["period", "bandwidth"])
@pytest.mark.parametrize("by", [None, [0, 1] * 100])
def test_a_length_below_the_spacing_names_its_unit(frame, x, option, by):
    frame["since"] = frame["when"] - frame["when"].min()
    with pytest.warns(LqrWarning, match=rf"^{option} is 30 seconds.*Timedelta\(days=30\)"):
        lqr_fit(x, "y", by=by, data=frame, **{option: 30})
    lqr_fit(x, "y", by=by, data=frame, **{option: pd.Timedelta(days=30)})


def test_sparse_events_may_have_a_daily_period():
    random = np.random.default_rng(1)
    when = pd.to_datetime(random.uniform(0, 600, 200), unit="D")
    assert lqr_fit(when, random.random(200), period=pd.Timedelta(days=1)).n == 200
    with pytest.warns(LqrWarning, match="seconds"):
        lqr_fit(when, random.random(200), period=365.25)


def test_each_period_is_in_the_unit_of_its_own_predictor(frame):
    expected = lqr_fit(["size", "when"], "y", period=[None, 7 * 86_400], data=frame).fitted()
    for week in (WEEK, np.timedelta64(1, "W"), datetime.timedelta(7)):
        fit = lqr_fit(["size", "when"], "y", period=[None, week], data=frame)
        assert np.array_equal(fit.fitted(), expected)


def test_points_are_converted_or_refused(frame):
    fit = lqr_fit("when", "y", data=frame)
    assert fit.predict(datetime.date(1970, 2, 1)) == fit.predict(31 * 86_400)
    ladder = lqr_calibrate("when", bandwidths=[WEEK, 2 * WEEK], samples=50, data=frame)
    assert ladder.bandwidths.tolist() == [7 * 86_400, 14 * 86_400]
    for mistake, message in [
        (
            lambda: lqr_fit("when", "y", period=pd.DateOffset(years=1), data=frame),
            "period must hold",
        ),
        (lambda: fit.predict(WEEK), r"at holds a duration, but x \(when\) holds times"),
        (
            lambda: lqr_fit("size", "y", bandwidth=WEEK, data=frame),
            r"x \(size\) holds plain numbers",
        ),
        (lambda: lqr_fit("when", "y", period=frame["when"][9], data=frame), "period is a length"),
    ]:
        with pytest.raises(LqrError, match=message):
            mistake()
