import pickle

import numpy as np
import pandas as pd
import pytest
from localqr import LocalQuantileRegressor, LqrError, LqrWarning, lqr_bands, lqr_fit

AT = [0.2, 0.5, 0.8]


@pytest.fixture
def visits():
    random = np.random.default_rng(1)
    subject = np.repeat(np.arange(40), 6)
    x = random.random(40)[subject] + 0.03 * random.random(240)
    y = 3 * x + random.standard_normal(40)[subject] + 0.2 * random.standard_normal(240)
    day = pd.date_range("2020-01-01", periods=240)
    return pd.DataFrame({"x": x, "y": y, "z": x[::-1], "id": subject, "day": day})


def test_clusters_and_times_come_in_any_form(visits):
    named = lqr_fit("x", "y", data=visits, cluster="id", time="day")
    parts = [visits.id // 10, (visits.id % 10).astype(str)]
    given = lqr_fit(visits.x, visits.y, cluster=parts, time=range(240))
    assert (
        lqr_bands(named, AT) == lqr_bands(given, AT) != lqr_bands(lqr_fit(visits.x, visits.y), AT)
    )
    assert lqr_bands(pickle.loads(pickle.dumps(named)), AT) == lqr_bands(named, AT)
    assert lqr_fit(visits.x, visits.y, cluster=[None, *map(str, visits.id[1:])]).dropped == 1


def test_the_summary_of_a_correlated_series_names_the_cure():
    y = np.convolve(np.random.default_rng(1).standard_normal(830), 0.8 ** np.arange(31), "valid")
    summary = lqr_fit(range(800), y).summary()
    assert "Give time" in summary.note
    assert "correlated" in repr(summary)
    assert "correlated" in summary._repr_html_()
    assert lqr_fit(range(800), y, time=range(800)).summary().note is None


def test_shapes_go_by_name_or_position(visits):
    by_name = lqr_fit(
        ["z", "x"], "y", data=visits, shape={"x": ["increasing", "convex"]}, cluster="id"
    )
    matrix = visits[["z", "x"]].to_numpy()
    by_position = lqr_fit(matrix, visits.y, shape={1: ("convex", "increasing")}, cluster=visits.id)
    assert np.array_equal(by_name.fitted(), by_position.fitted())
    assert by_name.predict(deriv=1)[:, 1].min() >= 0


def test_the_estimator_takes_them_all(visits):
    options = {"shape": {"x": "increasing"}, "bounds": (None, 9)}
    model = LocalQuantileRegressor(extrapolate="linear", **options)
    model.fit(visits[["x"]], visits.y, cluster=visits.id, time=visits.day)
    fit = lqr_fit("x", "y", data=visits, cluster="id", time="day", **options)
    expected = fit.predict([0.5, 1.2, 1e3], extrapolate="linear")
    assert np.array_equal(model.predict(pd.DataFrame({"x": [0.5, 1.2, 1e3]})), expected)
    assert expected[0] < expected[1] < expected[2] == 9


def test_an_estimator_pickled_without_them_still_predicts(visits):
    model = LocalQuantileRegressor().fit(visits[["x"]], visits.y)
    expected = model.predict(visits[["x"]])
    del model.shape, model.bounds, model.extrapolate
    assert np.array_equal(pickle.loads(pickle.dumps(model)).predict(visits[["x"]]), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster": "patient"}, "data has no column patient"),
        ({"time": [1, 2]}, "time"),
        ({"shape": True}, "shape must be text"),
        ({"shape": "rising"}, "increasing"),
        ({"shape": {"age": "convex"}}, "the predictors are x"),
        ({"bounds": (0, np.inf)}, r"in row \d+"),
        ({"bounds": 0}, "two numbers"),
    ],
)
def test_mistakes_are_named(visits, options, message):
    with pytest.raises(LqrError, match=message):
        lqr_fit("x", "y", data=visits, **options)


def test_a_false_shape_gets_a_warning(wave):
    with pytest.warns(LqrWarning, match="contradict"):
        lqr_fit(*wave, shape="increasing")
