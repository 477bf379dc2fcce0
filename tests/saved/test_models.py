"""Saved additive models, shapes, dependence and groups predict what they did before saving."""

import sys
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent

pytestmark = pytest.mark.parametrize(
    "folder", sorted(HERE.glob("format-*/models-*")), ids=lambda path: path.name
)


def answers(text):
    lines = map(str.split, text.replace(" NA", " nan").splitlines())
    return {(fit, form, query): np.array(rest, float) for fit, form, query, *rest in lines}


def check(folder, output, forms):
    """`forms` gives the forms in which the fits of each writer must have answered every query."""
    recorded = answers((folder / "answers.txt").read_text())
    found = answers(output)
    for (fit, form, query), values in found.items():
        expected = recorded[fit, "new", query]
        assert np.isfinite(expected).sum() >= 7
        np.testing.assert_allclose(values, expected, 1e-12, 1e-12, err_msg=f"{fit} {form} {query}")
    wanted = {
        (fit, form, query)
        for fit, _, query in recorded
        for form in forms.get(fit.split("/")[0], [])
    }
    assert wanted
    assert wanted <= found.keys()


def test_in_r(run_briefly, folder):
    done = run_briefly(["Rscript", HERE / "models.R"], cwd=folder)
    check(folder, done.stdout, {"r": ["rds", "file"]})


def test_in_python(run_briefly, folder):
    done = run_briefly([sys.executable, HERE / "models.py"], cwd=folder)
    check(folder, done.stdout, {"python": ["pickle", "file"], "estimator": ["pickle"]})


def test_in_spark(run_briefly, folder):
    done = run_briefly(
        [sys.executable, HERE / "spark_models.py"],
        cwd=folder,
        PYSPARK_PYTHON=sys.executable,
        SPARK_LOCAL_IP="127.0.0.1",
    )
    check(folder, done.stdout, {"spark": ["table"]})
