"""Whatever has names is matched by name, or refused by name."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from localqr import (
    LqrError,
    LqrWarning,
    lqr_bands,
    lqr_calibrate,
    lqr_cdf,
    lqr_fit,
    lqr_load,
    lqr_save,
    lqr_terms,
)


class SparkRow(tuple):
    """The face of pyspark.sql.Row, which is slow to import."""

    def __new__(cls, **cells):
        row = super().__new__(cls, cells.values())
        row.__fields__ = list(cells)
        return row

    def asDict(self):
        return dict(zip(self.__fields__, self, strict=True))


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.random(240), "hour": 24 * random.random(240)})
    frame["a"], frame["b"] = np.tile(["p", "q"], 120), np.repeat(["p", "q"], 120)
    effects = 10 * (frame["a"] == "q") + 100 * (frame["b"] == "q")
    noise = 0.1 * random.standard_normal(240)
    return frame.assign(y=frame["x"] + np.sin(frame["hour"] * np.pi / 12) + effects + noise)


@pytest.fixture(scope="module")
def additive(frame):
    return lqr_fit(["x", "hour", "a", "b"], "y", data=frame)


def test_the_keys_of_groups_go_by_name(frame):
    fit = lqr_fit(frame["x"], frame["y"], by={"a": frame["a"], "b": frame["b"]}, bandwidth=1)
    expected = fit.predict([0.5, 0.5], by=("q", "p"))
    assert expected[0] == pytest.approx(10.5, abs=1)
    asked = pd.DataFrame({"b": ["p", "p"], "a": ["q", "q"]})
    for by in ({"b": "p", "a": "q"}, asked, pl.DataFrame(asked), [asked["b"], asked["a"]]):
        assert np.array_equal(fit.predict([0.5, 0.5], by=by), expected)
    for label in ({"b": "p", "a": "q"}, asked.iloc[0], SparkRow(b="p", a="q")):
        assert fit.group(label).predict(0.5) == fit.predict(0.5, by=label) == expected[0]
    with pytest.raises(LqrError, match="by has no column b; its columns are"):
        fit.predict(0.5, by={"c": "p", "a": "q"})
    with pytest.raises(LqrError, match="by has 3 columns, but the groups were made from 2"):
        fit.predict(0.5, by=("p", "q", "p"))
    assert lqr_bands(fit, [], by=[]).column_names == lqr_bands(fit, [0.5]).column_names


@pytest.mark.parametrize("name", [" a", "a\nb", 'a, "b"', 2020])
def test_a_key_may_have_any_name(frame, name):
    renamed = frame.rename(columns={"a": name})
    fit = lqr_fit("x", "y", by=renamed[[name, "b"]], data=renamed, bandwidth=1)
    assert np.array_equal(fit.predict(renamed), fit.fitted())


def test_periods_and_the_point_of_a_calibration_go_by_name(frame):
    def fitted(period):
        return lqr_fit(["x", "hour"], "y", period=period, data=frame, bandwidth=2).fitted()

    expected = fitted([None, 24])
    for period in ({"hour": 24}, {"hour": 24, "x": None}, {1: 24}, pd.Series({"hour": 24})):
        assert np.array_equal(fitted(period), expected)
    with pytest.raises(LqrError, match='period names "hours", but the predictors are hour, x'):
        fitted({"hours": 24})
    first, second = (
        lqr_calibrate(["x", "hour"], bandwidths=[1, 2], samples=50, at=at, data=frame)
        for at in ([0.2, 12], {"hour": 12, "x": 0.2})
    )
    assert np.array_equal(first.critical_values, second.critical_values)


@pytest.mark.parametrize("names", [[2020, 2021], [1, 0], [0, 1], [("s", 1), ("s", 2)]])
def test_names_need_not_be_text(frame, names):
    table = frame[["x", "hour"]].set_axis(names, axis=1)
    fit = lqr_fit(table, frame["y"], bandwidth=2)
    assert np.array_equal(fit.predict(table[names[::-1]]), fit.fitted())
    assert np.array_equal(fit.predict(), fit.fitted())
    assert fit.predict(table[names[::-1]].iloc[0]) == fit.fitted()[0]


def test_an_integer_in_shape_is_a_name_before_it_is_a_position(frame):
    table = frame[["x", "hour"]].set_axis([1, 0], axis=1)
    fit = lqr_fit(table, frame["y"], shape={1: "increasing"}, additive=True)
    assert fit._text("shape") == "increasing;"


def test_a_row_is_one_point(frame, additive):
    expected = additive.fitted()[:1]
    row = frame.iloc[0]
    named = next(frame.itertuples())
    records = frame[:1].to_records(index=False)
    for at in (row, row.to_dict(), [row.to_dict()], named, [named], records, records[0]):
        assert np.array_equal(additive.predict(at), expected)
    assert (
        additive.predict(SparkRow(**row[::-1])) == additive.predict([SparkRow(**row)]) == expected
    )
    assert lqr_cdf(additive, row) == lqr_cdf(additive)[0]
    with pytest.raises(LqrError, match="must have 4 columns"):
        additive.predict(frame["x"][:4])


def test_a_repeated_or_computed_name_is_refused(frame):
    fit = lqr_fit({"log(x)": np.log(frame["x"])}, frame["y"])
    with pytest.raises(LqrError, match=r"no column log\(x\).* compute that column"):
        fit.predict({"x": [0.5]})
    with pytest.raises(LqrError, match=r"several columns named log\(x\)"):
        fit.predict(pa.table([[-1.0], [-2.0]], ["log(x)", "log(x)"]))


def test_terms_need_only_their_own_predictors(frame, additive):
    whole = lqr_terms(additive, frame[:3]).to_pandas()
    part = lqr_terms(additive, frame[["b", "hour"]][:3]).to_pandas()
    pd.testing.assert_frame_equal(
        part, whole[whole["term"].isin(["hour", "b"])].reset_index(drop=True)
    )
    with pytest.raises(LqrError, match="no column x"):
        lqr_terms(additive, {"other": [1]})


def test_bands_end_with_the_users_names(frame, additive):
    bands = lqr_bands(additive, frame[:2])
    assert bands.column_names[-5:] == ["upper", "x", "hour", "a", "b"]
    assert bands.select(["x", "a"]).to_pydict() == frame[["x", "a"]][:2].to_dict("list")
    assert additive.summary().to_pandas()["tau"].tolist() == [0.5]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hour": [np.nan, None], "a": ["p", None]}, r"2 of the 2 .* hour \(2\), a \(1\)$"),
        ({"hour": [30.0, 1]}, "1 of the 2 points lies beyond the range of the data in hour,"),
        ({"b": ["new", "odd"]}, r'not seen \("new" in b, "odd" in b\)'),
    ],
)
def test_a_warning_about_points_names_their_columns(frame, additive, change, message):
    with pytest.warns(LqrWarning, match=message) as caught:
        additive.predict(frame[:2].assign(**change))
    assert len(caught) == 1


def test_missing_rows_are_traced_to_their_columns(frame):
    gaps = frame.assign(hour=frame["hour"].where(frame.index >= 30))
    gaps.loc[:1, "x"] = np.nan
    with pytest.warns(LqrWarning, match=r"30 of the 240 rows .* in hour \(30\), x \(2\)"):
        fit = lqr_fit(["x", "hour", "a"], "y", data=gaps)
    assert np.isnan(fit.predict()).sum() == 30
    assert lqr_fit("x", "y", data=gaps).dropped == 2
    for x in (["hour"], ["x", "hour"], ["a", "hour"]):
        with pytest.raises(LqrError, match=r"there are 0.* missing in hour \(240\)"):
            lqr_fit(x, "y", data=frame.assign(hour=np.nan))


def test_a_time_without_a_zone_is_taken_as_utc_with_a_warning():
    times = pd.date_range("2020-01-01", periods=48, freq="60min", tz="Europe/Berlin")
    fit = lqr_fit({"when": times}, range(48), bandwidth=pd.Timedelta(hours=5))
    noon = pd.Timestamp("2020-01-01 12:00")
    with pytest.warns(LqrWarning, match=r"no time zone, but x \(when\) is in Europe/Berlin"):
        assert fit.predict(noon) == fit.predict(noon.tz_localize("UTC")) == pytest.approx(13)
    naive = lqr_fit(times.tz_localize(None), range(48), bandwidth=pd.Timedelta(hours=5))
    with pytest.warns(LqrWarning, match="at is in the time zone Europe/Berlin"):
        naive.predict(times[12])


def test_the_limit_on_levels_is_the_stated_one(frame):
    fit = lqr_fit("x", "y", data=frame)
    assert np.isfinite(fit.predict(0.5, tau=[1e-9, 1 - 1e-9])).all()
    with pytest.raises(LqrError, match="the limit of 1e-9"):
        fit.predict(0.5, tau=1e-10)


def test_a_surface_leaves_out_a_constant_column_and_draws_the_rest(tmp_path):
    x = np.linspace(0, 1, 80)
    y = np.sin(5 * x) + np.random.default_rng(3).normal(0, 0.1, 80)
    table = {"batch": np.ones(80), "x": x}
    with pytest.warns(LqrWarning, match="batch is constant"):
        fit = lqr_fit(table, y)
    lqr_save(fit, tmp_path / "fit")
    loaded = lqr_load(tmp_path / "fit")
    assert np.array_equal(loaded.predict(table), lqr_fit(x, y).predict(x))
    assert loaded.predict(table, deriv=1).shape == (80, 2)
    assert "x" in [axes.get_xlabel() for axes in loaded.plot().axes]


def test_the_name_of_a_series_counts(frame):
    fit = lqr_fit("x", "y", data=frame, bandwidth=1)
    points = pd.Series([0.1, 0.5, 0.9], index=["x", "y", "z"], name="x")
    expected = fit.predict(points.to_numpy())
    assert np.array_equal(fit.predict(points), expected)
    with pytest.warns(LqrWarning, match="at has hour, but the fit was made on x"):
        assert np.array_equal(fit.predict(pd.Series(points.to_numpy(), name="hour")), expected)
    shape = pd.Series({"hour": None, "x": "increasing"})
    shaped = lqr_fit(["x", "hour"], "y", data=frame, shape=shape, additive=True)
    assert shaped._text("shape") == "increasing;"


def test_a_loaded_fit_never_takes_x_for_its_log_without_a_word(frame, tmp_path):
    fit = lqr_fit({"log(x)": np.log(frame["x"])}, frame["y"], by=frame["a"], bandwidth=3)
    lqr_save(fit, tmp_path / "fit")
    loaded = lqr_load(tmp_path / "fit").group("p")
    with pytest.warns(LqrWarning, match=r"no names, so it was read as values of log\(x\)"):
        assert loaded.predict([-1]) == fit.predict([-1], by="p")
    with pytest.warns(LqrWarning, match=r"at has x, but the fit was made on log\(x\)"):
        assert loaded.predict(pd.Series([-1], name="x")) == loaded.predict({"log(x)": [-1]})
    assert loaded.plot().axes[-1].get_xlabel() == "log(x)"


def test_bounds_go_by_name(frame):
    def held(bounds):
        fit = lqr_fit("x", "y", data=frame, bandwidth=1, bounds=bounds)
        return fit._numbers("bounds").tolist()

    assert held(pd.Series({"upper": 200, "lower": -50})) == held({"max": 200, "min": -50})
    assert held({"upper": 200}) == held([None, 200]) == [-np.inf, 200]
    with pytest.raises(LqrError, match="named lower and upper, or min and max, but has top"):
        held({"top": 200})


def test_a_column_that_was_nearly_given_is_not_passed_over(frame, additive):
    with pytest.raises(LqrError, match="no column x; its columns are X"):
        lqr_terms(additive, {"X": [0.5], "hour": [3]})
    fit = lqr_fit("x", "y", by=["a", "b"], data=frame, bandwidth=1)
    with pytest.warns(LqrWarning, match="no column b.* names no group"):
        assert lqr_bands(fit, {"x": [0.5], "a": ["p"]}).num_rows == 4
    assert lqr_bands(fit, {"x": [0.5], "a": ["p"]}, by=("p", "q")).num_rows == 1


def test_a_logical_predictor_is_found_by_text(frame):
    for additive in (True, False):
        flags = frame[["x"]].assign(flag=frame["a"] == "q")
        fit = lqr_fit(flags, frame["y"], additive=additive, bandwidth=None if additive else 3)
        expected = fit.predict({"x": [0.5] * 2, "flag": [True, False]})
        assert np.array_equal(fit.predict({"x": [0.5] * 2, "flag": ["TRUE", "false"]}), expected)
    with pytest.raises(LqrError, match="holds true and false"):
        fit.predict({"x": [0.5], "flag": ["yes"]})
    with pytest.raises(LqrError, match="takes no scale"):
        lqr_fit(flags, frame["y"], scale=1)


def test_warnings_about_points_speak_of_all_groups(frame):
    fit = lqr_fit(["x", "hour", "a"], "y", by="b", data=frame)
    at = pd.DataFrame({"x": 0.5, "hour": 9.0, "a": "p", "b": ["q", "p", "q", "p"]})
    with pytest.warns(LqrWarning, match=r'2 of the 4 .*"new" in a, "odd" in a.* position 3 '):
        fit.predict(at.assign(a=["p", "p", "odd", "new"]))
    with pytest.warns(LqrWarning, match="2 of the 4 points lie beyond .* in x, hour,"):
        fit.predict(at.assign(x=[2, 0.5, 0.5, 0.5], hour=[9, 9, 9, 30]))
    with pytest.raises(LqrError, match="infinite in position 4 "):
        fit.predict(at.assign(x=[0.5, 0.5, 0.5, np.inf]))
