import pickle

import numpy as np
import pandas as pd
import pytest
from localqr import LocalQuantileRegressor, LqrError, lqr_fit, lqr_terms


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(2)
    data = pd.DataFrame(rng.uniform(-1, 1, (1500, 3)).round(1), columns=["a", "b", "c"])
    data["site"] = rng.choice(["north", "$south$"], len(data))
    data["truth"] = data.a * (data.site == "north") + np.sign(data.a * data.b * data.c) / 2
    return data.assign(y=data.truth + 0.2 * rng.standard_normal(len(data)))


def test_a_pair_and_the_remainder_are_found_and_survive_a_pickle(table):
    features = table[["a", "b", "c", "site"]]
    model = LocalQuantileRegressor().fit(features[:1200], table.y[:1200])
    model = pickle.loads(pickle.dumps(model))
    assert np.abs(model.predict(features[1200:]) - table.truth[1200:]).mean() < 0.25
    assert "(remainder)" in str(model.fit_.summary())
    terms = lqr_terms(model.fit_).to_pandas()
    assert set(terms[terms.term == "a:site"].category2) == {"north", "$south$"}
    assert "(remainder)" not in set(terms.term)


@pytest.mark.parametrize("pairs", [[("site", "a")], ["a:site"], "a:site", ("a", "site"), [(0, 2)]])
def test_a_pair_is_named_or_numbered(table, pairs):
    fit = lqr_fit(["a", "b", "site"], "y", data=table, interactions=pairs)
    assert list(dict.fromkeys(lqr_terms(fit)["term"].to_pylist())) == ["a", "b", "site", "a:site"]


def test_a_pair_has_a_panel_with_a_line_for_each_category(table):
    fit = lqr_fit(["a", "site"], "y", data=table, interactions=[("a", "site")])
    panel = fit.plot().axes[2]
    assert [text.get_text() for text in panel.get_legend().get_texts()] == ["$south$", "north"]
    south, north = (line.get_ydata() for line in panel.lines)
    assert north[-1] - south[-1] == pytest.approx(1, abs=0.3)


def test_an_unknown_name_is_refused(table):
    with pytest.raises(LqrError, match='interactions names "sight"'):
        lqr_fit(["a", "site"], "y", data=table, interactions=[("a", "sight")])
