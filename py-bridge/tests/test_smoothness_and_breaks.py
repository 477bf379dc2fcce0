import datetime

import numpy as np
import pytest
from localqr import LocalQuantileRegressor, LqrError, lqr_fit
from sklearn.base import clone

random = np.random.default_rng(27)
X, Z = random.random((2, 400))
Y = np.sin(6 * X) + 2 * (X >= 0.5) + random.normal(0, 0.05, 400)
AROUND = [0.5 - 1e-9, 0.5]


@pytest.mark.parametrize(
    ("breaks", "step"), [(0.5, 2), (np.array([0.25, 0.5]), 2), ("none", 0), ([], 0)]
)
def test_breaks_say_where_a_curve_jumps(breaks, step):
    assert np.diff(lqr_fit(X, Y, breaks=breaks).predict(AROUND)) == pytest.approx(step, abs=0.2)


def test_false_is_no_break_at_zero():
    with pytest.raises(LqrError, match='but is "False"'):
        lqr_fit(X - 0.5, Y, breaks=False)


def test_the_estimator_takes_breaks_by_position():
    model = clone(LocalQuantileRegressor(additive=True, smoothness=2, breaks={1: [0.5], 0: "none"}))
    model.fit(np.column_stack([Z, X]), Y)
    assert np.diff(model.predict([[0.5, x] for x in AROUND])) == pytest.approx(2, abs=0.25)


def test_a_break_may_be_a_date():
    days = np.datetime64("2020-01-01") + np.arange(100)
    fit = lqr_fit(days, (np.arange(100) >= 31) + Z[:100] / 50, breaks=datetime.date(2020, 2, 1))
    assert np.diff(fit.predict(days[30:32])) == pytest.approx(1, abs=0.05)
    with pytest.raises(LqrError, match="breaks holds a date"):
        lqr_fit(X, Y, breaks=datetime.date(2020, 2, 1))
