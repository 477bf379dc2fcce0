import pickle

import numpy as np
import pandas as pd
import pytest
from localqr import LocalQuantileRegressor, LqrError, lqr_bands, lqr_cdf, lqr_fit, lqr_shortfall

AT = [20, 100, 150]


@pytest.fixture
def data(wave):
    x, y = wave
    return pd.DataFrame({"age": x, "size": y + np.sin(x * x) / 2, "site": x % 2})


def test_levels_centiles_and_shortfall(data):
    fit = lqr_fit("age", "size", data=data)
    levels = fit.predict(AT, tau=[0.9, 0.5])
    assert np.array_equal(levels[:, 1], fit.predict(AT))
    assert np.array_equal(levels[:, 0], pickle.loads(pickle.dumps(fit)).predict(AT, tau=0.9))
    np.testing.assert_allclose(lqr_cdf(fit, AT, levels[:, 0]), 0.9)
    assert np.array_equal(lqr_cdf(fit), lqr_cdf(fit, data))
    assert np.array_equal(lqr_cdf(fit), lqr_cdf(fit, data.rename(columns={"size": "new"}), "new"))
    assert np.all(lqr_shortfall(fit, AT, [0.9, 0.5]) > levels)
    assert np.all(lqr_shortfall(fit, AT, tail="lower") < levels[:, 1])
    with pytest.raises(LqrError, match="no column sise"):
        lqr_cdf(fit, data, "sise")
    with pytest.raises(LqrError, match="y is missing"):
        lqr_cdf(fit, AT)


def test_groups_and_surfaces(data):
    groups = lqr_fit("age", "size", by="site", data=data)
    assert np.array_equal(lqr_cdf(groups, data)[data.site == 1], lqr_cdf(groups.group(1)))
    surface = lqr_fit(["age", "site"], "size", data=data)
    assert surface.predict(data[:5], 1, tau=[0.1, 0.2, 0.3]).shape == (5, 2, 3)
    assert np.array_equal(lqr_cdf(surface), lqr_cdf(surface, data))


def test_the_estimator_gives_intervals(data):
    model = LocalQuantileRegressor().fit(data[["age"]], data["size"])
    lower, upper = model.predict_interval(data[["age"]], 0.8).T
    assert np.mean(data["size"].between(lower, upper)) == pytest.approx(0.82, abs=0.05)
    assert np.array_equal(lower, lqr_bands(model.fit_, data.age, 0.8, "prediction")["lower"])
    assert np.all(model.predict(data[["age"]], tau=0.7) < upper)
