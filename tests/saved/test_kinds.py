"""Every kind of fit that a release saved opens whole, predicts the same, and answers queries."""

import json
import pickle
from pathlib import Path

import numpy as np
import pyarrow.feather
import pytest
from localqr import lqr_bands, lqr_load, lqr_path, lqr_save
from localqr._messages import FORMAT

HERE = Path(__file__).parent


@pytest.fixture(params=sorted(HERE.glob("format-*")), ids=lambda path: path.name)
def folder(request):
    return request.param / "kinds"


def expected(folder, kind):
    return json.loads((folder / "expected.json").read_text())[kind]


def by_name(text):
    return {name: np.array(rest, float) for name, *rest in map(str.split, text.splitlines())}


def test_r_objects(run_briefly, folder):
    found = by_name(run_briefly(["Rscript", HERE / "kinds.R"], cwd=folder).stdout)
    saved = by_name((folder / "predictions.txt").read_text())
    assert found.keys() == saved.keys()
    for name, values in saved.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-12, err_msg=name)


def test_files_and_pickles(folder, tmp_path):
    unpickled = pickle.loads((folder / "all.pickle").read_bytes())
    for name, total in expected(folder, "fitted").items():
        path = folder / f"{name}.arrow"
        for fit in (lqr_load(path), unpickled[name]):
            assert np.nansum(fit.fitted()) == pytest.approx(total, rel=1e-12), name
        at = [[0.3, 0.6]] if name.startswith("surface") else None
        bands = lqr_bands(fit, at).to_pydict()
        assert np.all(np.array(bands["lower"]) < bands["upper"]), name
        assert any(lqr_path(fit, at or bands["x"][:1])["selected"].to_pylist()), name
        lqr_save(fit, tmp_path / "again")
        before, after = (pyarrow.feather.read_table(p).schema for p in (path, tmp_path / "again"))
        assert after.metadata == before.metadata | {b"localqr.format": FORMAT.encode()}, name


def test_a_pickled_estimator(folder):
    estimator = pickle.loads((folder / "estimator.pickle").read_bytes())
    np.testing.assert_allclose(
        estimator.predict([[0.3], [0.6]]), expected(folder, "estimator"), rtol=1e-12
    )
    assert lqr_bands(estimator.fit_, [0.3]).num_rows == 1
    assert estimator.get_params()["tau"] == 0.7
