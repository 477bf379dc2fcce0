import numpy as np
import pytest
from localqr import LocalQuantileRegressor, LqrError, lqr_fit
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

pytestmark = pytest.mark.filterwarnings("ignore::localqr.LqrWarning")


@parametrize_with_checks([LocalQuantileRegressor()])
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
