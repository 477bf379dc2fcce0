"""Local fits from R and from Python against live quantreg."""

import math
from pathlib import Path

import numpy as np
import pytest
from localqr import lqr_fit

HERE = Path(__file__).parent
KERNELS = ["epanechnikov", "biweight", "tricube", "triangular", "uniform", "gaussian"]


@pytest.mark.filterwarnings("ignore::localqr.ThinTailWarning")
def test_two_thousand_problems_from_both_hosts(run, tmp_path):
    run(["Rscript", HERE / "rq_problems.R", tmp_path / "problems"])
    rest = np.fromfile(tmp_path / "problems")
    solved = compared = 0
    while len(rest):
        n, at, degree, kernel, bandwidth, tau, unique = rest[:7]
        terms = int(degree) + 1
        x, y, weights, rq, from_r, rest = np.split(rest[7:], np.cumsum([int(n)] * 3 + [terms] * 2))
        fit = lqr_fit(x, y, tau, degree=degree, bandwidth=bandwidth, kernel=KERNELS[int(kernel)])
        from_python = np.concatenate([fit.predict(at, deriv=m) for m in range(terms)])
        design = np.column_stack([(x - at) ** m / math.factorial(m) for m in range(terms)])
        residuals = y[:, None] - design @ np.column_stack([rq, from_python])
        theirs, ours = weights @ (residuals * (tau - (residuals < 0)))
        assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-13), solved
        np.testing.assert_allclose(from_python, from_r, rtol=1e-12, atol=1e-12)
        if unique:
            np.testing.assert_allclose(from_python, rq, rtol=1e-6, atol=1e-8, err_msg=str(solved))
        solved, compared = solved + 1, compared + unique
    assert solved == 2000
    assert compared > 400


@pytest.mark.parametrize("folder", ["agreement", "accuracy", "paper"])
def test_the_r_checks(run, folder):
    print(run("R", f"testthat::test_dir('tests/{folder}', reporter = 'check')").stdout)
