"""Prints whether each way of running fits in parallel, after a first fit, equals serial."""

import multiprocessing
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
from localqr import lqr_fit


def work(seed):
    return lqr_fit(*np.random.default_rng(seed).random((2, 150))).predict(0.5)[0]


if __name__ == "__main__":
    # Newer Pythons warn of any fork in a process with threads.
    warnings.simplefilter("ignore", DeprecationWarning)
    seeds = range(12)
    serial = [work(seed) for seed in seeds]
    with ThreadPoolExecutor(4) as threads:
        print(list(threads.map(work, seeds)) == serial)
    for way in ("fork", "spawn"):
        with multiprocessing.get_context(way).Pool(2) as pool:
            print(pool.map(work, seeds) == serial)
    print(joblib.Parallel(2)(joblib.delayed(work)(seed) for seed in seeds) == serial)
    print(work(0) == serial[0])
