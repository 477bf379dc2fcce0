import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from localqr import LqrError, lqr_bands, lqr_fit, lqr_path

AT = [20, 100, 180]


def read_only(values):
    copy = values.copy()
    copy.flags.writeable = False
    return copy


class SpeaksArrow:
    def __init__(self, values):
        self.values = pa.array(values)

    def __arrow_c_array__(self, requested_schema=None):
        return self.values.__arrow_c_array__(requested_schema)


CONTAINERS = {
    "list": lambda v: v.tolist(),
    "integers": lambda v: v.astype(np.int16),
    "float32": lambda v: v.astype(np.float32),
    "big-endian": lambda v: v.astype(">f8"),
    "objects": lambda v: v.astype(object),
    "strided": lambda v: np.repeat(v, 2)[::2],
    "column": lambda v: v[:, None],
    "read-only": read_only,
    "pandas": lambda v: pd.Series(v, index=np.arange(len(v))[::-1]),
    "index": pd.Index,
    "nullable": lambda v: pd.array(v, dtype="Int64"),
    "frame": lambda v: pd.DataFrame({"a": v}),
    "polars": pl.Series,
    "sliced": lambda v: pa.array([9.0, *v])[1:],
    "chunked": lambda v: pa.chunked_array([v[:7], v[7:]]),
    "protocol": SpeaksArrow,
}


@pytest.mark.parametrize("container", CONTAINERS.values(), ids=CONTAINERS)
def test_every_container_fits_like_clean_doubles(wave, container):
    expected = lqr_fit(*wave, bandwidth=30).predict(AT)
    assert np.array_equal(lqr_fit(*map(container, wave), bandwidth=30).predict(AT), expected)


@pytest.mark.parametrize(
    "with_hole",
    [
        lambda v: [None, *v[1:]],
        lambda v: [pd.NA, *v[1:]],
        lambda v: np.ma.masked_array(v, np.arange(len(v)) == 0),
        lambda v: np.ma.masked_array(v.astype(int), np.arange(len(v)) == 0),
        lambda v: pd.Series([None, *v[1:]], dtype="Float64"),
        lambda v: pl.Series([None, *v[1:]]),
    ],
)
def test_missing_values_are_dropped_and_counted(wave, with_hole):
    x, y = wave
    fit = lqr_fit(x, with_hole(y), bandwidth=30)
    assert (fit.n, fit.dropped) == (199, 1)
    expected = [np.nan, *lqr_fit(x[1:], y[1:], bandwidth=30).fitted()]
    np.testing.assert_array_equal(fit.fitted(), expected)
    np.testing.assert_array_equal(fit.residuals(), y - expected)


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_columns_are_found_by_name(wave, table):
    x, y = wave
    data = table({"age": x, "height": y, "count": 1 + x % 2})
    fit = lqr_fit("age", "height", weights="count", data=data)
    assert np.array_equal(fit.predict(AT), lqr_fit(x, y, weights=1 + x % 2).predict(AT))
    assert "height ~ age" in repr(fit)
    with pytest.raises(LqrError, match="data has no column weight"):
        lqr_fit("age", "weight", data=data)


def test_dates_fit_like_numbers_and_come_back(wave):
    x, y = wave
    expected = lqr_fit(x, y, bandwidth=30).predict(50)
    days = np.datetime64("2020-01-01") + x.astype(int)
    by_day = lqr_fit(days, y, bandwidth=datetime.timedelta(hours=720))
    day = datetime.date(2020, 2, 20)
    assert by_day.predict(day) == pytest.approx(expected, abs=1e-12)
    assert lqr_bands(by_day, [day])["x"].to_pylist() == [day]
    hours = pd.Timestamp("2020-01-01", tz="Asia/Tokyo") + pd.to_timedelta(x, "h")
    hour = hours[x == 50]
    for column in (hours, pd.Series(hours), pl.Series(hours)):
        by_hour = lqr_fit(column, y, bandwidth=pd.Timedelta(hours=30))
        assert by_hour.predict(hour) == pytest.approx(expected, abs=1e-12)
        returned = lqr_path(by_hour, hour).to_pandas()["x"][0]
        assert (returned, returned.utcoffset()) == (hour[0], hour[0].utcoffset())


@pytest.mark.parametrize(
    "text",
    [
        ["1,5", "2", "3"],
        [1, "2", 3],
        np.array(["1", "2", "3"]),
        pd.Series(["1", "2", "3"]),
        pl.Series(["n/a", "2", "n/a"]),
        [1j, 2, 3],
    ],
)
def test_numbers_as_text_are_refused_by_name(text):
    with pytest.raises(LqrError, match=r"x \(size\) must hold numbers"):
        lqr_fit("size", "y", data={"size": text, "y": [1, 2, 3]})


def test_core_errors_are_plain_value_errors(wave):
    with pytest.raises(ValueError, match=r"^tau must be .* but is 50$"):
        lqr_fit(*wave, tau=50)
    with pytest.raises(ValueError, match="at least 3 complete rows"):
        lqr_fit([], [])


def test_a_fit_does_not_share_the_callers_array(wave):
    x, y = wave
    fit = lqr_fit(x, y, bandwidth=30)
    before = fit.predict(AT)
    y[:] = 0
    assert np.array_equal(fit.predict(AT), before)
