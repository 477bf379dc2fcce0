"""Prints the seconds that the faster of pyqreg2 and pinball-qr takes on 200 windows of ROWS rows.

The first figure is for a loop that builds each window and calls a public `fit`. The second is for
the fastest bare solver, on windows that are already built.
"""

import statistics
import sys
import time
import warnings

import numpy as np
from pinball import QuantileRegressor
from pinball.linear.solvers import get_solver
from pyqreg import QuantReg

BANDWIDTH = 0.1
random = np.random.default_rng(1)
x = np.sort(random.random(int(float(sys.argv[1]))))
y = np.sin(6 * x) + 0.3 * random.standard_normal(len(x))


def window_at(point):
    rows = slice(*np.searchsorted(x, [point - BANDWIDTH, point + BANDWIDTH]))
    distance = x[rows] - point
    weights = 1 - (distance / BANDWIDTH) ** 2
    return np.asfortranarray(np.column_stack([weights, weights * distance])), weights * y[rows]


def pinball(name):
    solver = get_solver(name)
    return lambda design, response: solver.solve(design, response, 0.5)


def pinball_fit(name):
    return lambda design, response: QuantileRegressor(method=name, fit_intercept=False).fit(
        design, response
    )


def pyqreg_fit(name):
    return lambda design, response: QuantReg(response, design).fit(0.5, fit_method=name)


PINBALL_METHODS = ("br", "fn", "pfn")
FITS = [*map(pyqreg_fit, ("ipm", "preproc-ipm")), *map(pinball_fit, PINBALL_METHODS)]
SOLVERS = [
    lambda design, response: QuantReg(response, design).fit_ipm(0.5),
    lambda design, response: QuantReg(response, design).fit_preproc_ipm(0.5, random),
    *map(pinball, PINBALL_METHODS),
]
POINTS = np.linspace(0.01, 0.99, 200)


def seconds(solve, window_of, points):
    start = time.perf_counter()
    for point in points:
        solve(*window_of(point))
    return time.perf_counter() - start


def time_fastest(solvers, window_of):
    fastest = min(
        solvers, key=lambda solve: min(seconds(solve, window_of, POINTS[10::20]) for _ in range(2))
    )
    return statistics.median(seconds(fastest, window_of, POINTS) for _ in range(3))


warnings.simplefilter("ignore")
built = {point: window_at(point) for point in POINTS}
print(time_fastest(FITS, window_at), time_fastest(SOLVERS, built.get))
