import re

import localqr
import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from localqr import LocalQuantileRegressor, LqrError, lqr_fit
from scipy import sparse
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import parametrize_with_checks

pytestmark = pytest.mark.filterwarnings("ignore::localqr.LqrWarning")


def broken_checks(estimator):
    reason = "scikit-learn 1.6 subtracts a mean in place from the integers that it made"
    is_old = sklearn.__version__.startswith("1.6.")
    return {"check_positive_only_tag_during_fit": reason} if is_old else {}


@parametrize_with_checks([LocalQuantileRegressor()], expected_failed_checks=broken_checks)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_up_to_four_features_make_a_surface_and_more_a_sum():
    X = np.random.default_rng(1).random((200, 5))
    y = X[:, 0] - X[:, 1]
    assert "additive" not in repr(LocalQuantileRegressor().fit(X[:, :2], y).fit_)
    assert LocalQuantileRegressor().fit(X[:, :2], y).score(X[:, :2], y) > 0.99
    assert LocalQuantileRegressor().fit(X, y).score(X, y) > 0.99
    with pytest.raises(LqrError, match="at most 4 predictors"):
        LocalQuantileRegressor(additive=False).fit(X, y)


def test_a_pipeline_predicts_and_cross_validates_in_parallel(wave):
    x, y = wave
    pipeline = make_pipeline(StandardScaler(), LocalQuantileRegressor(tau=0.8))
    predicted = pipeline.fit(x[:, None], y).predict(x[:, None])
    np.testing.assert_allclose(predicted, lqr_fit(x, y, 0.8).fitted(), atol=1e-6)
    scores = cross_val_score(pipeline, x[:, None], y, n_jobs=2)
    assert np.array_equal(scores, cross_val_score(pipeline, x[:, None], y))
    assert scores.min() > 0.4


@pytest.fixture
def rows():
    random = np.random.default_rng(1)
    x = random.random(150)
    codes = np.tile(["01", "02", "A3"], 50)
    return x, codes, x + 5 * (codes == "02") + 0.05 * random.standard_normal(150)


@pytest.mark.parametrize("kind", [object, str, *(["T"] if hasattr(np, "strings") else [])])
def test_fit_settles_what_a_column_holds(rows, kind):
    x, codes, y = rows
    X = np.column_stack([x.astype(object), codes]).astype(kind)
    estimator = LocalQuantileRegressor().fit(X, y)
    assert np.array_equal(estimator.predict(X[:2]), estimator.predict(X)[:2])
    np.testing.assert_allclose(estimator.predict(X[:2]), y[:2], atol=0.3)


@pytest.mark.parametrize("name", ["sample_weight", "cluster", "time"])
def test_a_gap_beside_the_features_is_an_error(rows, name):
    x, _, y = rows
    with pytest.raises(LqrError, match=rf"{name} has a missing value \(NaN\) in row 2"):
        LocalQuantileRegressor().fit(x[:, None], y, **{name: [1, np.nan, *range(1, 149)]})


def test_dates_go_beside_numbers_in_any_unit(rows):
    x, _, y = rows
    frame = pd.DataFrame({"day": pd.date_range("2020-01-01", periods=150), "x": x})
    expected = lqr_fit(frame, y + np.arange(150)).fitted()
    for table in (frame, pl.DataFrame(frame)):
        estimator = LocalQuantileRegressor().fit(table, y + np.arange(150))
        asked = pl.DataFrame(frame).with_columns(pl.col("day").dt.cast_time_unit("ms"))
        assert np.array_equal(estimator.predict(asked), expected)


def test_names_that_are_numbers_are_matched(rows):
    x, _, y = rows
    frame = pd.DataFrame({2020: x, 2021: np.sin(np.arange(150))})
    estimator = LocalQuantileRegressor(bandwidth=2).fit(frame, y)
    assert np.array_equal(estimator.predict(frame[[2021, 2020]]), estimator.predict(frame))


@pytest.mark.parametrize("cell", [np.nan, np.inf, "1,5"])
def test_an_error_names_the_users_column(rows, cell):
    x, _, y = rows
    frame = pd.DataFrame({"a": x, "b": x**2, "price": [cell, *(x[1:] ** 3)]})
    frame = frame.astype({"price": str}) if isinstance(cell, str) else frame
    estimator = LocalQuantileRegressor(bandwidth=3).fit(frame[["a"]], y)
    with pytest.raises(LqrError, match="price") as error:
        estimator.fit(frame, y)
    assert not re.search("x3|factor", str(error.value))
    with pytest.raises(NotFittedError):
        estimator.predict(frame)


def test_its_conventions(rows):
    x, _, y = rows
    plain = LocalQuantileRegressor().fit(x[:, None], y).predict([[0.5]])
    assert LocalQuantileRegressor().fit(x[:, None], y, 3.0).predict([[0.5]]) == pytest.approx(plain)
    tags = get_tags(LocalQuantileRegressor()).input_tags
    assert (tags.categorical, tags.string, tags.sparse, tags.allow_nan) == (True,) * 4
    assert "LocalQuantileRegressor" in dir(localqr)
    listed = re.findall(r"^\s+(\w+): ", LocalQuantileRegressor.__doc__, re.M)
    assert set(listed) == {*LocalQuantileRegressor().get_params(), "fit_"}
    with pytest.raises(LqrError, match="predictors is 1000000, above the limit"):
        LocalQuantileRegressor().fit(sparse.csr_matrix((150, 10**6)), y)


def test_scikit_learns_own_regression_data_are_fitted_as_well_as_by_their_true_model():
    from sklearn.datasets import make_regression
    from sklearn.linear_model import QuantileRegressor

    X, y = make_regression(400, 10, n_informative=1, noise=20, random_state=42)
    train, test = slice(200), slice(200, None)
    ours, linear = (
        np.abs(model.fit(X[train], y[train]).predict(X[test]) - y[test]).mean()
        for model in (LocalQuantileRegressor(extrapolate="linear"), QuantileRegressor(alpha=0))
    )
    assert ours < 1.05 * linear


def test_a_masked_response_is_refused_as_missing(wave):
    x, y = wave
    X, hidden = x[:, None], np.arange(len(x)) == 2
    fitted = LocalQuantileRegressor().fit(np.ma.array(X), np.ma.array(y, mask=False))
    masked_y = np.ma.array(y, mask=hidden)
    for call, arguments in [
        (LocalQuantileRegressor().fit, (X, masked_y)),
        (fitted.score, (X, masked_y)),
    ]:
        with pytest.raises(LqrError, match=r"missing value \(masked\) in row 3"):
            call(*arguments)


@pytest.mark.parametrize("names", [[0, 1], [1, 0], [0.5, 1.5]])
def test_columns_named_by_numbers_go_by_name(names):
    X = pd.DataFrame(np.random.default_rng(1).random((120, 2)), columns=names)
    fitted = LocalQuantileRegressor().fit(X, X.iloc[:, 0] + np.sin(np.arange(120)) / 10)
    for ask in (fitted.predict, fitted.predict_interval):
        assert np.array_equal(ask(X[names[::-1]]), ask(X.to_numpy()))


def test_the_advice_for_an_infinite_value_can_be_followed():
    with pytest.raises(LqrError, match=r"infinite in row 2 \(counting from 1\); remove the row$"):
        LocalQuantileRegressor().fit([[1], [np.inf], [3]], [1, 2, 3])
