"""How often data are copied on their way to Java and back, and what a query sends."""

import copy
import gc
import multiprocessing
import os
import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from localqr import _gateway, _shared, lqr_bands, lqr_cdf, lqr_fit, lqr_info

ROWS = 400_000
COLUMN_BYTES = 8 * ROWS
X, Y = np.random.default_rng(1).random((2, ROWS))


def file_behind(array):
    """The name of the file whose pages the array views, or "" for private memory."""
    for line in Path("/proc/self/maps").read_text().splitlines():
        start, end = (int(address, 16) for address in line.split()[0].split("-"))
        if start <= array.ctypes.data < end:
            return line.partition("/")[2]
    return None


def shared_mappings():
    gc.collect()
    lines = Path("/proc/self/maps").read_text().splitlines()
    return sum(".request" in line or ".response" in line for line in lines)


def allocated(work):
    """The result, and the most bytes that NumPy and Arrow held for it at once."""
    lqr_info()
    pool = pa.proxy_memory_pool(pa.default_memory_pool())
    usual = pa.default_memory_pool()
    pa.set_memory_pool(pool)
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1] + pool.max_memory()
    finally:
        tracemalloc.stop()
        pa.set_memory_pool(usual)
        POOLS.append(pool)


# Arrow needs a pool as long as anything from it lives.
POOLS = []


@pytest.fixture(autouse=True)
def room(monkeypatch):
    """Other programs may have filled this machine's shared memory."""
    monkeypatch.setattr(_shared, "_is_half_free", lambda path: True)


@pytest.fixture
def sent(monkeypatch):
    """The bytes of each request."""
    sizes = []
    call = _gateway.Gateway.call

    def counted(self, operation, request, *others, **named):
        sizes.append(request.size)
        return call(self, operation, request, *others, **named)

    monkeypatch.setattr(_gateway.Gateway, "call", counted)
    return sizes


@pytest.mark.parametrize(
    "given",
    [
        X,
        np.column_stack([X, Y])[:, 0],
        X.astype(np.float32),
        (1000 * X).astype(np.int64),
        pd.Series(np.where(X < 0.01, np.nan, X)),
        pa.array(X),
    ],
    ids=["doubles", "strided", "floats", "integers", "pandas", "arrow"],
)
def test_a_fit_keeps_the_one_copy_that_java_read(given):
    fit, peak = allocated(lambda: lqr_fit(given, Y, bandwidth=0.1))
    assert peak < COLUMN_BYTES / 4
    own = fit._contents["data.x"]
    assert file_behind(own).endswith(".request (deleted)")
    np.testing.assert_array_equal(own, np.asarray(given, float))


@pytest.mark.parametrize("rows", [100, 10_000, ROWS])
def test_a_fit_does_not_follow_the_array_that_it_was_given(rows):
    x, y = X[:rows].copy(), Y[:rows].copy()
    fit = lqr_fit(x, y)
    before = fit.residuals()
    x[:], y[:] = 0, 0
    np.testing.assert_array_equal(copy.copy(fit).residuals(), before)


def test_results_view_the_buffer_that_java_filled():
    fit = lqr_fit(X[:500], Y[:500], [0.1, 0.9])
    at = 0.1 + 0.8 * X
    estimates, peak = allocated(lambda: fit.predict(at))
    assert peak < COLUMN_BYTES / 4
    assert file_behind(estimates).endswith(".response (deleted)")
    bands, peak = allocated(lambda: lqr_bands(fit, at))
    assert peak < COLUMN_BYTES / 4
    assert file_behind(bands["upper"].to_numpy()).endswith(".response (deleted)")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("points", [1, 10_000, ROWS])
def test_a_prediction_can_be_changed_and_only_its_owner_sees_that(points):
    fit = lqr_fit(X[:500], Y[:500])
    estimates = fit.predict(np.full(points, 0.5))
    estimates[:] = 7
    fit.predict(np.full(points, 0.6))
    child = multiprocessing.get_context("fork").Process(target=estimates.fill, args=(8,))
    child.start()
    child.join()
    assert (child.exitcode, set(estimates)) == (0, {7})


def test_live_fits_hold_no_file_open_and_dropped_ones_no_memory():
    lqr_fit(X, Y, bandwidth=0.1).predict(0.5)
    files, mappings = len(os.listdir("/proc/self/fd")), shared_mappings()
    fits = [lqr_fit(X, Y + i, bandwidth=0.1) for i in range(5)]
    assert (len(os.listdir("/proc/self/fd")), shared_mappings()) == (files, mappings + 5)
    assert not any(map(os.listdir, _gateway.current().jvm.folders))
    del fits
    assert shared_mappings() == mappings


def test_where_shared_memory_is_scarce_a_fit_leaves_it(monkeypatch):
    expected = lqr_fit(X, Y).predict(X)
    monkeypatch.setattr(_shared, "_is_half_free", lambda path: False)
    fit = lqr_fit(X, Y)
    found = fit.predict(X)
    assert "localqr" not in file_behind(fit._contents["data.x"]) + file_behind(found)
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("kind", ["curve", "table", "groups", "exact"])
def test_a_later_query_sends_only_its_points(sent, kind):
    x, y, label = X[:5000], Y[:5000], np.arange(5000) % 3
    table = {"x": x, "kind": np.array(["a", "b", "c"])[label]}
    fit = lqr_fit(
        table if kind == "table" else x,
        y,
        by=label if kind == "groups" else None,
        bandwidth=0.2 if kind == "exact" else None,
    )
    at = {"x": [0.5], "kind": ["b"]} if kind == "table" else [0.5]
    by = 1 if kind == "groups" else None

    def answers(fit):
        centile = [] if kind == "exact" else lqr_cdf(fit, at, 0.3, by=by).tolist()
        return fit.predict(at, by=by).tolist(), centile, lqr_bands(fit, at, by=by)

    expected = answers(fit)
    sent.clear()
    assert answers(fit) == expected
    assert (len(sent), max(sent) < 1000) == (2 if kind == "exact" else 3, True)
    assert answers(pickle.loads(pickle.dumps(fit))) == expected
    assert max(sent) > 16 * 5000


def test_the_first_prediction_sends_no_rows_and_one_after_a_restart_does(sent):
    fit = lqr_fit(X, Y)
    before = fit.predict(0.5)
    assert sent[-1] < 1000
    _gateway.current().stop()
    assert fit.predict(0.5) == before
    assert sent[-1] > 2 * COLUMN_BYTES


def test_a_pickle_is_the_same_before_and_after_a_query():
    fit = lqr_fit(X[:500], Y[:500])
    before = pickle.dumps(fit)
    fit.predict(0.5)
    assert pickle.dumps(fit) == before
    assert set(vars(pickle.loads(before))) == {"_contents", "_threads", "_progress"}
