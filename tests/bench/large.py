"""The jobs that take seconds, beside LightGBM at its defaults. Each has a new process."""

import subprocess
import sys
import time

import lightgbm
import numpy as np
from localqr import lqr_cdf, lqr_fit

THREE = [0.1, 0.5, 0.9]
JOBS = [
    (10_000, 10, [k / 20 for k in range(1, 20)]),
    (100_000, 10, THREE),
    (1_000_000, 10, THREE),
    (30_000, 2, THREE),
    (30_000, 4, THREE),
    (30_000, 4, THREE, False),
]


def draw(rows, predictors, is_sum, seed):
    random = np.random.default_rng(seed)
    x = random.random((rows, predictors))
    centre = np.sin(6 * x[:, 0]) + 4 * (x[:, 1] - 0.5) ** 2 + (x[:, -1] > 0.5)
    centre = centre if is_sum else np.sin(3 * x.sum(axis=1))
    return x, centre + (0.2 + 0.3 * x[:, 0]) * random.standard_t(5, rows)


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def measure(rows, predictors, levels, is_sum=True):
    """The second fit of the process, and then its first centile."""
    for seed in (1, 2):
        x, y = draw(rows, predictors, is_sum, seed)
        fit, fitting = timed(lambda x=x, y=y: lqr_fit(x, y, levels))
        _, centile = timed(lambda x=x, y=y, fit=fit: lqr_cdf(fit, x[:1], y[:1]))
    models = [lightgbm.LGBMRegressor(objective="quantile", alpha=tau, verbose=-1) for tau in levels]
    _, peer = timed(lambda: [model.fit(x, y) for model in models])
    work = f"{rows:,} rows by {predictors}, {len(levels)} levels" + ("" if is_sum else ", no sum")
    print(f"| {work} | {fitting:.2f} | {peer / fitting:.2g} | {centile / fitting:.2f} |")


if sys.argv[1:]:
    measure(*JOBS[int(sys.argv[1])])
else:
    print("\n| Work | Seconds | Times faster than LightGBM | First centile, in fits |")
    print("|---|---|---|---|", flush=True)
    for job in range(len(JOBS)):
        subprocess.run([sys.executable, __file__, str(job)], check=True)
