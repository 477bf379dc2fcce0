"""R, Python and Java give the same numbers, and read each other's files."""

import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from localqr import lqr_bands, lqr_calibrate, lqr_cdf, lqr_fit, lqr_load, lqr_save

HERE = Path(__file__).parent
SAVED = sorted((HERE.parent / "saved").glob("format-*"))
METHODS = ["blend", "pointwise", "smoothed", "fixed"]
AT = [0.1, 0.5, 0.9]


def numbers(done):
    return np.array(done.stdout.split(), float)


def test_every_method_in_every_host(run, runtime_jar, tmp_path):
    i = np.arange(5000)
    x = i * 7919 % 5003 / 5003
    y = 9 * x * (1 - x) + i * i % 1009 / 1009
    expected = np.array([lqr_fit(x, y, 0.75, method).predict(AT) for method in METHODS])
    code = f"""library(localqr); i <- 0:4999; x <- (i * 7919) %% 5003 / 5003
        y <- 9 * x * (1 - x) + (i * i) %% 1009 / 1009
        for (method in c{tuple(METHODS)}) {{
          fit <- lqr_fit(x, y, 0.75, method, threads = 1)
          lqr_save(fit, toupper(method))
          cat(sprintf("%.17g ", predict(fit, c{tuple(AT)})))
        }}"""
    from_r = numbers(run("R", code, cwd=tmp_path)).reshape(4, 3)
    # This JVM has no flags, so it also compares the scalar loops with the vector ones.
    java = run(["java", "-cp", runtime_jar, HERE / "SameFits.java", tmp_path])
    from_java = numbers(java).reshape(4, 2, 3)
    np.testing.assert_allclose([from_r, from_java[:, 0]], [expected] * 2, rtol=1e-12, atol=0)
    assert np.array_equal(from_java[:, 1], from_r)
    assert np.array_equal([lqr_load(tmp_path / m.upper()).predict(AT) for m in METHODS], from_r)


def test_dependence_and_shapes_in_r_and_python(run_briefly, tmp_path):
    i = np.arange(600)
    x, y = i / 600, i / 200 + (i // 5) ** 2 % 17 / 17 + i * i % 7 / 70
    fit = lqr_fit(x, y, shape="increasing", bounds=(0, 5), cluster=i // 20, time=i)
    code = """library(localqr); i <- 0:599; y <- i / 200 + (i %/% 5)^2 %% 17 / 17 + i^2 %% 7 / 70
        fit <- lqr_fit(
          i / 600, y, shape = "increasing", bounds = c(0, 5), cluster = paste(i %/% 20), time = i
        )
        lqr_save(fit, "saved")
        cat(sprintf("%.17g", lqr_bands(fit, c(-1, 0.5, 1.1), extrapolate = "linear")$upper))
        cat("", sprintf("%.17g", lqr_cdf(fit, 0.5, predict(fit, 0.6, tau = 0.2))))"""
    from_r = numbers(run_briefly("R", code, cwd=tmp_path))
    for same in (fit, lqr_load(tmp_path / "saved")):
        bands = lqr_bands(same, [-1, 0.5, 1.1], extrapolate="linear")
        centile = lqr_cdf(same, 0.5, same.predict(0.6, tau=0.2))
        np.testing.assert_allclose(np.append(bands["upper"], centile), from_r, rtol=1e-12)


def test_a_calibration_from_python_equals_one_from_r(run, tmp_path):
    lqr_save(lqr_calibrate(range(400), 0.3, noise="t3", samples=500, threads=4), tmp_path / "saved")
    code = """library(localqr); by_name <- function(entries) unclass(entries)[sort(names(entries))]
        ours <- lqr_calibrate(0:399, 0.3, noise = "t3", samples = 500, threads = 1)
        cat(identical(by_name(ours), by_name(lqr_load("saved"))))"""
    assert run("R", code, cwd=tmp_path).stdout == "TRUE"


def test_each_earlier_format_has_fixtures():
    """Those of the current format are written by the build that releases it."""
    from localqr._messages import FORMAT

    earlier = [f"format-{version}" for version in range(1, int(FORMAT))]
    assert [folder.name for folder in SAVED] in (earlier, [*earlier, f"format-{FORMAT}"])


@pytest.mark.parametrize("folder", SAVED, ids=os.path.basename)
def test_what_earlier_releases_saved_still_predicts(run, folder):
    expected = np.loadtxt(folder / "predictions.txt")
    loaded = [lqr_load(folder / f"{method}.arrow") for method in METHODS]
    *unpickled, calibration = pickle.loads((folder / "all.pickle").read_bytes())
    code = f"""library(localqr)
        for (fit in readRDS("all.rds")[1:4]) cat(sprintf("%.17g ", t(predict(fit, c{tuple(AT)}))))
        cat(readRDS("all.rds")[[5]]$risk_bound == lqr_load("calibration.arrow")$risk_bound) """
    *from_r, same_bound = run("R", code, cwd=folder).stdout.split()
    for found in ([f.predict(AT) for f in loaded], [f.predict(AT) for f in unpickled], from_r):
        np.testing.assert_allclose(np.ravel(np.array(found, float)), expected, rtol=1e-12)
    assert same_bound == "TRUE"
    for fit in loaded:
        levels = fit.predict(AT, tau=[0.01, *sorted(fit.tau), 0.99])
        assert np.array_equal(levels[:, 1:-1], np.sort(fit.predict(AT).reshape(3, -1)))
        assert np.all(np.diff(levels) > 0)
        np.testing.assert_allclose(lqr_cdf(fit, AT, levels[:, 0]), 0.01)
    saved = lqr_load(folder / "calibration.arrow")
    assert np.array_equal(calibration.critical_values, saved.critical_values)
