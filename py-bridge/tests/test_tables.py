"""Columns that are found by name, paired, or used as labels."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from localqr import LqrError, LqrWarning, lqr_bands, lqr_fit, lqr_load, lqr_save


@pytest.fixture
def frame(wave):
    x, y = wave
    return pd.DataFrame({"income": x, "spend": y, "a": x % 2, "b": ["p", "q, r", '"s"', "p"] * 50})


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_a_column_of_another_name_warns_and_an_unknown_one_lists_the_nearest(frame, table):
    fit = lqr_fit("income", "spend", data=frame)
    with pytest.warns(LqrWarning, match="age, but the fit was made on income"):
        assert fit.predict(table({"age": [50.0]})) == fit.predict(50)
    with pytest.warns(LqrWarning, match="age, but the fit was made on x"):
        lqr_fit({"x": frame["income"]}, frame["spend"]).predict(table({"age": [50.0]}))
    assert lqr_fit(range(9), range(9)).predict(table({"age": [5.0]})) == pytest.approx(5)
    columns = table({"spend": [1.0], "income": [2.0]})
    with pytest.raises(LqrError, match="Income; its columns are income, spend"):
        lqr_fit("Income", "spend", data=columns)
    with pytest.raises(LqrError, match="no column income; its columns are incomes"):
        fit.predict(table({"spend": [1.0], "incomes": [2.0]}))


@pytest.mark.parametrize("role", ["y", "weights", "by"])
def test_series_with_different_indexes_are_paired_by_position_with_a_warning(frame, role):
    columns = {"y": frame["spend"], "weights": frame["a"] + 1, "by": frame["a"]}
    expected = lqr_fit(frame["income"], **columns).fitted()
    columns[role] = columns[role].set_axis(frame.index[::-1])
    with pytest.warns(LqrWarning, match=f"x and {role} have different indexes"):
        assert np.array_equal(lqr_fit(frame["income"], **columns).fitted(), expected)


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pl.Series, pa.array])
def test_a_label_that_is_nan_is_missing(wave, column):
    fit = lqr_fit(*wave, by=column([np.nan, *[1.5, 2.0] * 99, np.nan]))
    assert (fit.groups["group"].to_pylist(), fit.dropped) == ([1.5, 2], 2)


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        (lambda x: pd.cut(x, [-1, 9, 99, 150]), "(-1, 9]"),
        (lambda x: pd.cut(x.to_numpy(), [-1, 9, 99, 150]), "(-1, 9]"),
        (lambda x: pd.to_datetime(x, unit="D").dt.to_period("Q").where(x <= 150), "1970Q1"),
        (lambda x: (x > 9).astype("boolean").where(x <= 150), "False"),
        (lambda x: pd.Categorical(np.where(x > 9, "b", "a"), ["unused", "b", "a"]), "a"),
        (lambda x: pl.Series(np.where(x > 9, "b", "a").tolist(), dtype=pl.Categorical), "a"),
    ],
)
def test_any_kind_of_label_makes_groups(frame, labels, first):
    by = labels(frame["income"])
    fit = lqr_fit("income", "spend", by=by, data=frame, bandwidth=300)
    assert fit.groups["group"][0].as_py() == first
    known = ~np.isnan(fit.fitted())
    assert known.sum() in (151, 200)
    asked = by if known.all() else by[known]
    assert np.array_equal(fit.predict(frame[["income"]][known], by=asked), fit.fitted()[known])


def test_several_columns_make_a_group_of_each_combination(frame, tmp_path):
    fit = lqr_fit("income", "spend", by=["a", "b"], data=frame, bandwidth=300)
    assert fit.groups["group"].to_pylist()[:3] == ['0, """s"""', "0, p", '0, "q, r"']
    rows = ((frame["a"] == 1) & (frame["b"] == "q, r")).to_numpy()
    alone = lqr_fit("income", "spend", data=frame[rows], bandwidth=300)
    assert np.array_equal(fit.fitted()[rows], alone.fitted())
    assert (
        fit.predict(90, by=(1, "q, r")) == fit.group((1, "q, r")).predict(90) == alone.predict(90)
    )
    lqr_save(fit, tmp_path / "fit")
    for copy in (
        lqr_load((tmp_path / "fit").read_bytes()),
        lqr_fit("income", "spend", by=[frame["a"], frame["b"]], data=frame, bandwidth=300),
        lqr_fit("income", "spend", by=frame[["a", "b"]], data=frame, bandwidth=300),
    ):
        assert np.array_equal(copy.predict(frame), fit.fitted())
        assert np.array_equal(copy.predict(), fit.fitted())


def test_a_group_that_is_too_small_for_a_query_gives_missing_values(wave):
    x, y = np.append(wave[0], [50] * 5), np.append(wave[1], range(5))
    fit = lqr_fit(x, y, [0.4, 0.6], by=["big"] * 200 + ["flat"] * 5)
    with pytest.warns(LqrWarning, match='"flat": deriv must be 0') as caught:
        slopes = fit.predict([50, 50], 1, by=["flat", "big"])
    np.testing.assert_array_equal(slopes, [[np.nan] * 2, fit.group("big").predict(50, 1)[0]])
    assert len(caught) == 1
    with pytest.warns(LqrWarning, match="no fitted group"):
        assert lqr_bands(fit, [50, 50], by=["big", "new"]).num_rows == 2


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical, pl.Series, pa.array])
@pytest.mark.parametrize("cell", ["n/a", "1,234", "kg"])
def test_text_is_refused_with_the_first_cell_that_is_no_number(column, cell):
    with pytest.raises(LqrError, match=rf"row 3 \(counting from 1\) has '{cell}'"):
        lqr_fit(range(4), column(["1", "2.5", cell, "later"]))


def test_likely_slips_are_told_their_cure(frame):
    lazy = pl.LazyFrame({"income": [1], "spend": [2]})
    for arguments, data, cure in [
        (("income", "spend", frame), None, "data="),
        (("income", "spend"), None, "data="),
        (("income", "spend"), lazy, r"collect\(\)"),
        ((lazy, [1]), None, r"collect\(\)"),
        (([1, 2, 3], [1, "n/a", 3]), None, "row 2"),
    ]:
        with pytest.raises(LqrError, match=cure):
            lqr_fit(*arguments, data=data)
    with pytest.raises(LqrError, match="cannot load these bytes"):
        lqr_load(bytearray(b"not a model"))
