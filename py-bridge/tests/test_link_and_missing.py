import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from localqr import LocalQuantileRegressor, LqrError, LqrWarning, lqr_fit, lqr_terms

RANDOM = np.random.default_rng(1)
A, B = RANDOM.random((2, 300))
GAP = np.arange(300) % 5 == 0
Y = np.where(GAP, 3, A) + B + RANDOM.standard_normal(300) / 10
X = np.column_stack([np.where(GAP, np.nan, A), B])
KINDS = np.where(GAP, None, np.where(A < 0.5, "low", "high"))


def with_gaps(gap, values=A):
    return [gap if is_gap else value for is_gap, value in zip(GAP, values, strict=True)]


@pytest.fixture(scope="module")
def kept():
    return lqr_fit(X, Y, missing="keep")


def test_the_link_reaches_the_core_and_is_printed():
    fit = lqr_fit(X, np.exp(Y), link="log", missing="keep")
    assert "additive, log link, 300 rows" in repr(fit.summary())
    assert "link" not in repr(lqr_fit(X, np.exp(Y), additive=True, missing="keep"))
    estimator = LocalQuantileRegressor(link="log").fit(X, np.exp(Y))
    assert np.array_equal(estimator.predict(X), fit.fitted())
    with pytest.raises(LqrError, match=r'link "log" is for a model of terms'):
        LocalQuantileRegressor(link="log").fit(B[:, None], np.exp(Y))


def test_a_gap_is_fitted_and_predicted(kept):
    assert (kept.n, kept.dropped) == (300, 0)
    assert np.abs(kept.residuals()).max() < 0.5
    assert np.array_equal(pickle.loads(pickle.dumps(kept)).predict(), kept.fitted())
    assert kept.predict([[None, 0.5]]) == pytest.approx([3.5], abs=0.1)


@pytest.mark.parametrize(
    "table",
    [
        X,
        np.ma.array(np.column_stack([A, B]), mask=np.isnan(X)),
        np.array([with_gaps(None), B], object).T,
        np.array([with_gaps(pd.NA), B], object).T,
        pd.DataFrame({"a": with_gaps(pd.NA), "b": B}),
        pd.DataFrame({"a": pd.array(with_gaps(None), "Float64"), "b": B}),
        pl.DataFrame({"a": with_gaps(None), "b": B}),
    ],
    ids=["nan", "masked", "none", "na", "objects", "nullable", "polars"],
)
def test_every_spelling_of_a_missing_number_is_a_gap(kept, table):
    assert np.array_equal(lqr_fit(table, Y, missing="keep").predict(table), kept.fitted())
    estimator = LocalQuantileRegressor().fit(table, Y)
    assert np.array_equal(estimator.predict(table), kept.fitted())
    assert np.array_equal(estimator.predict(table[:1]), kept.fitted()[:1])


@pytest.mark.parametrize(
    "table",
    [
        *(np.array([with_gaps(gap, KINDS), B], object).T for gap in (None, np.nan, pd.NA)),
        np.ma.array(np.array([with_gaps("low", KINDS), B], object).T, mask=np.isnan(X)),
        *(
            pd.DataFrame({"kind": pd.Series(KINDS, dtype=kind), "b": B})
            for kind in ("category", "string")
        ),
    ],
    ids=["none", "nan", "na", "masked", "category", "string"],
)
def test_every_spelling_of_a_missing_category_is_a_gap(table):
    expected = lqr_fit({"kind": KINDS, "b": B}, Y, missing="keep").fitted()
    assert expected[GAP] == pytest.approx(3 + B[GAP], abs=0.2)
    assert lqr_fit(table, Y, missing="keep").predict() == pytest.approx(expected)
    estimator = LocalQuantileRegressor().fit(table, Y)
    assert estimator.predict(table) == pytest.approx(expected)
    assert estimator.predict(table[:1]) == pytest.approx(expected[:1])


def test_an_estimator_that_keeps_no_gaps_predicts_nan_at_them():
    with pytest.warns(LqrWarning, match="60 of the 300 rows were dropped"):
        dropping = LocalQuantileRegressor(missing="drop").fit(X, Y)
    for estimator in (dropping, LocalQuantileRegressor().fit(X[~GAP], Y[~GAP])):
        with pytest.warns(LqrWarning, match="a missing result"):
            assert np.isnan(estimator.predict([[np.nan, 0.5]])).all()


def test_a_gap_has_a_row_among_the_terms_which_take_a_type_and_a_derivative(kept):
    terms = lqr_terms(kept)
    assert [row["term"] for row in terms.to_pylist() if row["x"] is None] == ["x1"]
    assert lqr_terms(kept, type="uniform")["upper"][50].as_py() > terms["upper"][50].as_py()
    slopes = lqr_terms(kept, [[0.5, 0.5]], deriv=1)["estimate"]
    assert slopes.to_pylist() == pytest.approx([1, 1], abs=0.3)


def test_a_missing_category_is_drawn_last():
    figure = lqr_fit({"kind": KINDS, "a": X[:, 0]}, Y, missing="keep").plot()
    names = [label.get_text() for label in figure.axes[0].get_xticklabels()]
    assert names == ["high", "low", "(missing)"]
