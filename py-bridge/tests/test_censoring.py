import pickle

import numpy as np
import pandas as pd
import pytest
from localqr import (
    CensoringWarning,
    LocalQuantileRegressor,
    LqrError,
    lqr_bands,
    lqr_contrast,
    lqr_fit,
    lqr_score,
)


@pytest.fixture(scope="module")
def samples():
    random = np.random.default_rng(3)
    year = random.uniform(0, 20, 800)
    level, limit = random.lognormal(0, 1, 800), np.where(year < 10, 1.3, 0.2)
    return pd.DataFrame({"year": year, "level": np.maximum(level, limit), "is_low": level < limit})


def test_marks_are_named_or_given_and_survive_a_pickle(samples):
    fit = lqr_fit("year", "level", 0.8, data=samples, left_censored="is_low")
    assert fit.predict([5, 15]) == pytest.approx(2.32, rel=0.2)
    assert f"{samples.is_low.sum()} left-censored" in repr(fit.summary())
    assert lqr_bands(pickle.loads(pickle.dumps(fit)), [5]) == lqr_bands(fit, [5])
    estimator = LocalQuantileRegressor(tau=0.8)
    estimator.fit(samples[["year"]], samples.level, left_censored=samples.is_low)
    assert estimator.predict(samples[["year"]]) == pytest.approx(fit.predict(samples.year))
    assert lqr_score(fit, samples)["loss"] == fit.summary().table["loss"]
    with pytest.warns(UserWarning, match='no column "is_low"'):
        lqr_score(fit, samples.drop(columns="is_low"))


def test_a_missing_mark_drops_its_row(samples):
    marks = samples.is_low.astype("boolean").mask(samples.index < 4)
    assert lqr_fit(samples.year, samples.level, 0.8, left_censored=marks).dropped == 4
    with pytest.raises(LqrError, match="left_censored has a missing value"):
        LocalQuantileRegressor().fit(samples[["year"]], samples.level, left_censored=marks)


def test_a_hidden_level_is_open_and_dotted(samples):
    with pytest.warns(CensoringWarning, match="under the detection limits"):
        fit = lqr_fit("year", "level", 0.3, data=samples, left_censored="is_low")
    with pytest.warns(CensoringWarning):
        assert np.isinf(lqr_bands(fit, [5, 15])["lower"]).tolist() == [True, False]
    with pytest.warns(CensoringWarning):
        axes = max(fit.plot().axes, key=lambda own: len(own.collections))
    solid, dotted = (next(one for one in axes.lines if one.get_linestyle() == s) for s in "-:")
    assert solid.get_xdata()[np.isnan(solid.get_ydata())].max() == pytest.approx(10, abs=0.3)
    assert np.isfinite(dotted.get_ydata()).all()
    assert len(axes.collections[1].get_offsets()) == samples.is_low.sum()
    with pytest.warns(CensoringWarning):
        contrast = lqr_contrast(fit, [5, 12], 18)
    assert np.isfinite(fit.plot(contrast.to_pandas()).axes[0].get_ylim()).all()
