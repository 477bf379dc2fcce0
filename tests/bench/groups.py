"""Times groups on one machine, and a surface. Run by `make bench-groups`."""

import time

import numpy as np
from localqr import lqr_fit

random = np.random.default_rng(1)
RUNS = 9
WARM_UP_SECONDS = 5


def draw(n):
    x = random.random(n)
    return x, np.sin(6 * x) + 0.3 * random.standard_normal(n)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def warm_seconds(work):
    end = time.perf_counter() + WARM_UP_SECONDS
    while time.perf_counter() < end:
        work()
    return np.median([seconds(work) for _ in range(RUNS)])


x, y = draw(200_000)
by = np.repeat(np.arange(1000), 200)
lqr_fit(x[:60_000], y[:60_000], by=by[:60_000])
together = seconds(lambda: lqr_fit(x, y, by=by))
looped = seconds(lambda: list(map(lqr_fit, np.split(x, 1000), np.split(y, 1000))))
print(
    f"1,000 groups of 200 rows: {together:.1f} s, {looped / together:.2f} times faster than a loop"
)

x, y = draw(100_000)
both = np.column_stack([x, random.random(100_000)])
one = warm_seconds(lambda: lqr_fit(x, y))
two = warm_seconds(lambda: lqr_fit(both, y + both[:, 1] ** 2))
print(f"100,000 rows, two predictors: {two:.2f} s, {two / one:.1f} times the time of one")
