"""The applications on simulated data with a known answer, in Python and R."""

import runpy
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from localqr import LqrError, lqr_tail_dependence, lqr_temperature_risk
from scipy import signal, stats

matplotlib.use("agg")
EXAMPLES = Path(__file__).parents[2] / "examples"


def assert_near(found, truth, limit, measure=np.mean):
    """Also checks that a NaN and a tenfold error fail. pandas' own mean would skip the NaN."""
    errors = np.abs(np.asarray(found) - np.asarray(truth))
    assert measure(errors) < limit
    assert not measure(np.append(errors, np.nan)) < limit
    assert not measure(10 * errors) < limit


def test_the_distance_tells_normal_from_heavy_tailed_dependence():
    random = np.random.default_rng(1)
    normal = random.multivariate_normal([3, -1], [[4, 3], [3, 9]], 5000)
    heavy = normal[::-1] - [3, -1]
    heavy /= np.sqrt(random.chisquare(3, (5000, 1)))
    returns = pd.DataFrame(np.hstack([normal, heavy]), columns=["a", "b", "c", "d"])
    curves = lqr_tail_dependence("a", "b", 0.9, data=returns).curves.to_pandas()
    line = 0.5 * curves["x"] + np.sqrt(0.75) * stats.norm.ppf(0.9)
    assert_near(curves["normal"], line, 0.06, np.max)
    assert curves["normal"].between(curves["lower"], curves["upper"]).all()
    scores = lqr_tail_dependence("c", "d", 0.9, "normal", data=returns).points["y"]
    assert stats.kstest(scores, "norm").statistic < 0.001

    example = runpy.run_path(EXAMPLES / "tail_dependence.py")
    distances = example["normality_distances"](returns)
    assert distances.loc["b", "a"] < 0.04 < 0.15 < distances.loc["d", "c"]
    assert len(example["plot_tail_dependence"](returns, "c", "d").axes) == 4


@pytest.fixture(scope="module")
def daily():
    date = pd.date_range("1995-01-01", "2006-12-31")
    angle = 2 * np.pi * np.arange(len(date)) / 365.25
    sigma = 2 + 0.8 * np.cos(angle)
    shock = sigma * np.random.default_rng(2).standard_normal(len(date))
    temp = 10 - 9 * np.cos(angle) + signal.lfilter([1], [1, -0.9, 0.2], shock)
    return pd.DataFrame({"date": date, "temp": temp, "sigma": sigma, "shock": shock}).drop(100)


@pytest.mark.parametrize("method", ["blend", "pointwise"])
def test_temperature_risk_recovers_the_shocks_and_their_volatility(daily, method):
    risk = lqr_temperature_risk("date", "temp", method=method, data=daily[::-1]).to_pandas()
    assert np.flatnonzero(risk["shock"].isna()).tolist() == [0, 1, 2, 100, 101, 102]
    known = risk["shock"].notna().to_numpy()
    assert_near(risk["shock"][known], daily["shock"][known], 0.1)
    for name in ["sigma_median", "sigma_iqr", "sigma_mean", "sigma_fixed"]:
        assert_near(risk[name] / daily["sigma"].to_numpy(), 1, 0.1)


def test_both_temperature_examples_agree(run, daily, tmp_path):
    example = runpy.run_path(EXAMPLES / "temperature_risk.py")
    risk = lqr_temperature_risk("date", "temp", data=daily).to_pandas()
    tests = example["normality_tests"](risk)
    assert len(example["plot_temperature_risk"](risk).axes[1].lines) == 3
    daily.to_csv(tmp_path / "daily.csv")
    code = f"""source("{EXAMPLES}/temperature_risk.R"); daily <- read.csv("daily.csv")
        risk <- localqr::lqr_temperature_risk(as.Date(daily$date), daily$temp)
        plot_temperature_risk(risk); cat(t(normality_tests(risk)))"""
    from_r = np.array(run("R", code, tmp_path).stdout.split(), float).reshape(4, 3)
    np.testing.assert_allclose(from_r, tests, atol=0.05, equal_nan=False)
    assert tests.to_numpy().min() > 0.01


def test_unusable_series_are_refused(daily):
    with pytest.raises(LqrError, match="distinct whole days"):
        lqr_temperature_risk("date", "temp", data=pd.concat([daily, daily[:1]]))
    with pytest.raises(LqrError, match="y is constant"):
        lqr_tail_dependence(range(50), [1] * 50)
