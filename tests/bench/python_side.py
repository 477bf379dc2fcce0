"""The twin of r_side.R."""

import csv
import statistics
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from localqr import lqr_fit

AT = np.linspace(0.01, 0.99, 200)
RUNS = 9
WARM_UP_SECONDS = 5
random = np.random.default_rng()
warnings.simplefilter("ignore")


def draw(n, shape):
    x = random.random(n)
    x = {"tied": np.round(x * 66) / 66, "sorted": np.sort(x), "reversed": -np.sort(-x)}.get(
        shape, x
    )
    y = np.sin(6 / (x + 0.1) if shape == "rough" else 6 * x) + 0.3 * random.standard_normal(n)
    return x, np.round(y, 1) if shape == "tied" else y


def seconds(case):
    x, y = draw(int(case["n"]), case["shape"])
    options = {
        "tau": float(case["tau"]) if case["tau"] else np.arange(1, 10) / 10,
        "method": case["method"] or None,
        "bandwidth": float(case["bandwidth"]) if case["bandwidth"] else None,
        "threads": int(case["threads"]) if case["threads"] else None,
    }
    fit = lqr_fit(x, y, **options) if case["work"] == "fitted" else None
    start = time.perf_counter()
    fit.fitted() if fit else lqr_fit(x, y, **options).predict(AT)
    return time.perf_counter() - start


cases = list(csv.DictReader(Path(__file__).with_name("cases.csv").read_text().splitlines()))
if sys.argv[1:]:
    chosen = next(case for case in cases if case["case"] == sys.argv[1])
    print(*(seconds(chosen) for _ in range(10)))
else:
    for case in cases:
        end = time.perf_counter() + WARM_UP_SECONDS
        while time.perf_counter() < end:
            seconds(case)
    rounds = [[seconds(case) for case in cases] for _ in range(RUNS)]
    print(*map(statistics.median, zip(*rounds, strict=True)))
