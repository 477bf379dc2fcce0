import pickle

import numpy as np
import pandas as pd
import pytest
from localqr import (
    LqrError,
    lqr_bands,
    lqr_cdf,
    lqr_compact,
    lqr_fit,
    lqr_load,
    lqr_path,
    lqr_save,
    lqr_shortfall,
    lqr_terms,
)


def children(rows):
    random = np.random.default_rng(1)
    age, sex = random.uniform(0, 18, rows), random.choice(["f", "m"], rows)
    height = 50 + 30 * np.sqrt(age) + 3 * (sex == "m") + (2 + age / 4) * random.normal(size=rows)
    return pd.DataFrame({"age": age, "sex": sex, "height": height})


NEW = pd.DataFrame({"age": [1.0, 9.5, 17], "sex": ["m", "f", "m"], "height": [85, 130, 190]})


@pytest.mark.parametrize(("x", "by"), [("age", None), ("age", "sex"), (["age", "sex"], None)])
def test_a_saved_compact_fit_answers_as_its_fit_and_holds_no_row(tmp_path, x, by):
    data = children(2000)
    fit = lqr_fit(x, "height", [0.1, 0.9], by=by, data=data)
    lqr_save(lqr_compact(fit), tmp_path / "fit.arrow")
    compact = pickle.loads(pickle.dumps(lqr_load(tmp_path / "fit.arrow")))
    for query in (
        lambda fit: fit.predict(NEW),
        lambda fit: fit.predict(NEW, tau=0.003),
        lambda fit: lqr_cdf(fit, NEW),
        lambda fit: lqr_shortfall(fit, NEW),
        lambda fit: lqr_bands(fit, NEW, type="prediction")["upper"],
    ):
        np.testing.assert_array_equal(query(compact), query(fit))
    bands, exact = lqr_bands(compact, NEW).to_pandas(), lqr_bands(fit, NEW).to_pandas()
    assert (abs(bands.upper - exact.upper) <= 0.01 * (exact.upper - exact.lower)).all()
    stored = np.concatenate([v for v in compact._contents.values() if not isinstance(v, str)])
    assert np.isin(data.height, stored).mean() < 0.01
    assert "compact" in repr(compact)
    assert "compact" in compact._repr_html_()
    assert compact.plot().axes
    for needs_rows in (compact.predict, compact.fitted, compact.residuals, compact.summary):
        with pytest.raises(LqrError, match="a compact fit does not hold"):
            needs_rows()


def test_the_size_does_not_grow_with_the_rows(tmp_path):
    sizes = []
    for rows in (200_000, 800_000):
        fit = lqr_fit(["age", "sex"], "height", data=children(rows))
        compact = lqr_compact(fit)
        lqr_save(compact, tmp_path / "fit.arrow")
        sizes.append(max((tmp_path / "fit.arrow").stat().st_size, len(pickle.dumps(compact))))
    assert sizes[0] < 300_000
    assert sizes[1] < 1.25 * sizes[0]
    assert lqr_terms(compact)["estimate"] == lqr_terms(fit)["estimate"]


def test_what_cannot_be_compact_says_why():
    with pytest.raises(LqrError, match="solves each point from the rows"):
        lqr_compact(lqr_fit(range(9), range(9), bandwidth=3))
    with pytest.raises(LqrError, match="a compact fit does not hold"):
        lqr_path(lqr_compact(lqr_fit("age", "height", data=children(100))), 5)
