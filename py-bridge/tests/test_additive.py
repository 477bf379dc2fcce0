import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from localqr import (
    LocalQuantileRegressor,
    LqrError,
    LqrWarning,
    lqr_bands,
    lqr_cdf,
    lqr_fit,
    lqr_load,
    lqr_save,
    lqr_shortfall,
    lqr_terms,
)

NAMES = ["a", "region", "lit", "day"]


@pytest.fixture(scope="module")
def data():
    random = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "a": random.random(400),
            "region": random.choice(["north", "$south$", "two\nlines"], 400),
            "lit": random.random(400) < 0.5,
            "day": pd.date_range("2020-01-01", periods=400),
        }
    )
    centre = np.sin(6 * frame.a) + (frame.region == "north") + frame.lit / 2
    return frame.assign(y=centre + random.normal(0, 0.2, 400))


@pytest.fixture(scope="module")
def fit(data):
    return lqr_fit(NAMES, "y", data=data, tau=[0.5, 0.9])


def test_every_kind_of_table_gives_the_same_fit(data, fit):
    arrow = pa.Table.from_pandas(data)
    for table in [
        data.astype({"region": object}),
        data.astype({"region": pd.CategoricalDtype(["unused", *data.region.unique()])}),
        arrow,
        arrow.set_column(1, "region", arrow["region"].dictionary_encode()),
        pl.from_arrow(arrow),
        pl.from_arrow(arrow).cast({"region": pl.Categorical}),
        pl.from_arrow(arrow).cast({"region": pl.Enum(list(data.region.unique()))}),
    ]:
        again = lqr_fit(NAMES, "y", data=table, tau=[0.5, 0.9])
        np.testing.assert_allclose(again.predict(data), fit.fitted(), atol=1e-9)
        assert np.array_equal(fit.predict(table), fit.fitted())
        two = table.select(["a", "region"]) if hasattr(table, "select") else table[["a", "region"]]
        model = LocalQuantileRegressor().fit(two, data.y)
        assert np.array_equal(model.predict(two), model.fit_.fitted())
        assert model.score(two, data.y) > 0.6


def test_terms_and_their_ranks(fit):
    terms = lqr_terms(fit).to_pandas().query("tau == 0.5")
    assert " ".join(terms) == "term x category tau estimate lower upper x2 category2"
    effects = terms.dropna(subset="category").set_index("category").estimate
    assert effects["north"] - effects["two\nlines"] == pytest.approx(1, abs=0.1)
    assert effects["True"] - effects["False"] == pytest.approx(0.5, abs=0.1)
    assert fit.summary().terms["term"].to_pylist() == NAMES
    assert "explained" in repr(fit.summary())


def test_saved_fits_answer_every_query_alike(data, fit, tmp_path):
    def answers(one):
        at = data[5:9]
        bands = lqr_bands(one, at, type="prediction")
        assert bands["x2"].to_pylist() == list(at.region)
        found = [one.predict(at, 1), one.predict(at, tau=0.3), lqr_cdf(one, at), bands["upper"]]
        found += [lqr_shortfall(one, at), lqr_bands(one, at)["lower"], lqr_terms(one, at)["upper"]]
        return np.concatenate([np.ravel(values) for values in found])

    lqr_save(fit, tmp_path / "saved")
    assert np.isfinite(answers(fit)).all()
    for again in (lqr_load(tmp_path / "saved"), pickle.loads(pickle.dumps(fit))):
        assert np.array_equal(answers(again), answers(fit))


def test_groups_have_their_own_terms(data):
    groups = lqr_fit(["a", "region", "day"], "y", data=data, by="lit", shape={"day": "decreasing"})
    alone = lqr_fit(["a", "region", "day"], "y", data=data[data.lit], shape={"day": "decreasing"})
    assert np.array_equal(groups.predict(data)[data.lit], alone.fitted())
    assert lqr_terms(groups, data[5:9], by=True).drop("group") == lqr_terms(alone, data[5:9])
    assert groups.summary().terms.num_rows == 6


def test_unseen_missing_and_mistyped_cells(data, fit):
    at = data[5:8].assign(region=["west", "east", None])
    with pytest.warns(LqrWarning) as warned:
        found = fit.predict(at)[:, 0]
    assert "2 of the 3 points have a category that the fit has not seen" in str(warned[1].message)
    assert "a missing result: in region (1)" in str(warned[0].message)
    assert len(warned) == 2
    assert list(np.isnan(found)) == [False, False, True]
    text = data.assign(a=data.a.astype(str).mask(data.index == 6, "n/a"))
    with pytest.raises(LqrError, match=r'row 7 \(counting from 1\) has "n/a"'):
        lqr_fit(NAMES, "y", data=text)
    with pytest.raises(LqrError, match=r'row 7 \(counting from 1\) has "n/a"'):
        LocalQuantileRegressor().fit(text[["a", "region"]], data.y)


def test_each_term_has_a_panel(fit):
    panels = fit.plot().axes
    assert [axes.get_xlabel() for axes in panels] == NAMES
    assert "$south$" in [label.get_text() for label in panels[1].get_xticklabels()]
    panels[0].figure.canvas.draw()
