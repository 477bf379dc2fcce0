import pickle

import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pytest
from localqr import (
    LqrError,
    LqrWarning,
    lqr_bands,
    lqr_calibrate,
    lqr_fit,
    lqr_load,
    lqr_path,
    lqr_save,
)

matplotlib.use("agg")


@pytest.fixture
def frame():
    random = np.random.default_rng(1)
    a, b = random.random((2, 300))
    y = 3 * a - 2 * b + 0.05 * random.standard_normal(300)
    return pd.DataFrame({"a": a, "b": b, "y": y, "site": ["x\\n", "y\n", ""] * 100})


def test_tables_matrices_and_names_give_one_surface(frame, tmp_path):
    fit = lqr_fit(["a", "b"], "y", [0.25, 0.75], data=frame)
    at = frame[:5]
    expected = fit.predict(at[["b", "y", "a"]])
    matrix = frame[["a", "b"]].to_numpy()
    for x in (matrix, matrix.tolist(), pl.DataFrame(frame[["a", "b"]])):
        assert np.array_equal(lqr_fit(x, frame["y"], [0.25, 0.75]).predict(matrix[:5]), expected)
    assert np.array_equal(fit.fitted()[:5], expected)
    np.testing.assert_allclose(fit.predict(at, 1), np.tile([[3], [-2]], (5, 1, 2)), atol=0.2)
    assert " ".join(lqr_bands(fit, at).column_names) == "x1 x2 tau estimate lower upper a b"
    assert len(fit.plot().axes) == 6
    lqr_save(fit, tmp_path / "fit")
    assert np.array_equal(lqr_load(tmp_path / "fit").predict(at), expected)
    with pytest.raises(LqrError, match="must have 2 columns"):
        fit.predict([0.5])


def test_a_calibration_serves_its_own_number_of_predictors(frame):
    calibration = lqr_calibrate(["a", "b"], bandwidths=[0.8, 1.2, 2, 4], samples=200, data=frame)
    fit = lqr_fit(["a", "b"], "y", calibration=calibration, data=frame)
    path = lqr_path(fit, [[0.5, 0.5]]).to_pandas()
    assert path["bandwidth"].tolist() == [0.8, 1.2, 2, 4]
    assert path["estimate"][path["selected"]].tolist() == fit.predict([[0.5, 0.5]]).tolist()
    with pytest.raises(LqrError, match="for 2 predictors"):
        lqr_fit("a", "y", calibration=calibration, data=frame)


@pytest.mark.parametrize("x", ["a", ["a", "b"]])
def test_groups_equal_separate_fits(frame, tmp_path, x):
    frame.loc[:1, "site"] = "tiny"
    frame.loc[2, "site"] = None
    with pytest.warns(LqrWarning, match='1 of the 4 groups .* "tiny"'):
        fit = lqr_fit(x, "y", by="site", data=frame)
    lqr_save(fit, tmp_path / "fit")
    for copy in (fit, lqr_load(tmp_path / "fit"), pickle.loads(pickle.dumps(fit))):
        groups = copy.groups.to_pydict()
        assert (groups["group"], groups["n"]) == (["", "tiny", "x\\n", "y\n"], [99, 0, 99, 99])
        assert "at least" in groups["problem"][1]
    rows = (frame["site"] == "y\n").to_numpy()
    alone = lqr_fit(x, "y", data=frame[rows]).fitted()
    assert np.array_equal(fit.fitted()[rows], alone)
    assert np.array_equal(fit.predict(frame[rows]), alone)
    assert np.array_equal(fit.group("y\n").fitted(), alone)
    assert (fit.dropped, np.isnan(fit.fitted()).sum()) == (1, 3)
    assert fit.summary().table["group"].to_pylist() == ["", "x\\n", "y\n"]
    assert lqr_bands(fit, frame[rows])["estimate"].to_pylist() == alone.tolist()
    with pytest.warns(LqrWarning, match="no fitted group"):
        assert np.isnan(fit.predict(frame[:1], by="elsewhere")).all()


def test_numeric_and_categorical_labels(frame):
    by = np.tile([10, 2, 7], 100)
    fit = lqr_fit("a", "y", by=by, data=frame)
    assert fit.groups["group"].to_pylist() == [2, 7, 10]
    assert np.array_equal(fit.predict(), fit.fitted())
    assert fit.predict(0.5, by=7.0) == fit.group(7).predict(0.5)
    assert [axes.get_title() for axes in fit.plot().axes] == ["2", "7", "10"]
    categories = lqr_fit("a", "y", by=pd.Series(by).astype(str).astype("category"), data=frame)
    assert np.array_equal(categories.fitted(), fit.fitted())


def test_a_surface_says_when_terms_give_its_levels():
    random = np.random.default_rng(3)
    x = random.random((600, 3))
    y = np.sin(9 * x[:, 0]) + 2 * (x[:, 1] > 0.5) + x[:, 2] + random.normal(0, 0.2, 600)
    assert "model of terms" in repr(lqr_fit(x, y).summary())
    assert "model of terms" not in repr(lqr_fit(x, y, degree=2).summary())
