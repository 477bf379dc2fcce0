"""The twin of serving.R, and one row against LightGBM."""

import time
from functools import partial

import numpy as np
import pandas as pd
from lightgbm import LGBMRegressor
from localqr import lqr_bands, lqr_cdf, lqr_fit, lqr_shortfall, lqr_terms

LEVELS = [0.1, 0.5, 0.9]
MODELS = {"Curve": ("x", None), "Table": (["x", "z", "kind"], None), "Groups": ("x", "kind")}
POINT = {"x": [0.4], "z": [0.5], "kind": ["b"], "y": [1.0]}
QUERIES = {
    "Level": lambda fit: fit.predict(POINT),
    "Other": lambda fit: fit.predict(POINT, tau=0.99),
    "Centile": lambda fit: lqr_cdf(fit, POINT),
    "Shortfall": lambda fit: lqr_shortfall(fit, POINT, 0.9),
    "Band": lambda fit: lqr_bands(fit, POINT),
    "Interval": lambda fit: lqr_bands(fit, POINT, type="prediction"),
    "Terms": lambda fit: lqr_terms(fit, POINT),
}
random = np.random.default_rng(1)


def milliseconds(works, turns=200):
    """The medians of calls that take turns, so that a busy machine slows them all."""

    def seconds(work):
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    times = [[seconds(work) for work in works] for _ in range(6 * turns)]
    return 1000 * np.median(times[-turns:], axis=0)


def show(title, head, rows):
    lines = ["| " + " | ".join(row) + " |" for row in [head, *rows]]
    print("", title, "", lines[0], "|---" * len(head) + "|", *lines[1:], sep="\n")


def rows_of(n):
    x = random.random(n)
    y = np.sin(6 * x) + 0.3 * random.standard_normal(n)
    return {"x": x, "y": y, "z": random.random(n), "kind": random.choice(list("abcd"), n)}


def by_size(model):
    x, by = MODELS[model]
    fits = [lqr_fit(x, "y", LEVELS, by=by, data=rows_of(n)) for n in (2000, 1_000_000)]
    for name, query in QUERIES.items():
        if name == "Terms" and model != "Table":
            yield ""
        else:
            few, many = milliseconds([partial(query, fit) for fit in fits])
            yield f"{many:.2f} ({many / few:.2f})"


def against_lightgbm(name, table, y):
    row, fit = table[:1], lqr_fit(table, y, LEVELS)
    trees = [
        LGBMRegressor(objective="quantile", alpha=tau, verbose=-1).fit(table, y) for tau in LEVELS
    ]
    works = [
        lambda: fit.predict(row),
        lambda: fit.predict(row, tau=[0.03, 0.4, 0.97]),
        lambda: lqr_cdf(fit, row, 5),
        lambda: [model.predict(row) for model in trees],
        lambda: [model.booster_.predict(row) for model in trees],
    ]
    # LightGBM's threads go on spinning after a call, and would slow whatever took the next turn.
    return [name, *(f"{milliseconds([work], 1000)[0]:.2f}" for work in works)]


show(
    "Python: ms on a fit of a million rows, and over one of 2,000",
    ["Query", *MODELS],
    zip(QUERIES, *(list(by_size(model)) for model in MODELS), strict=True),
)
X = random.random((20_000, 10))
Y = np.sin(6 * X[:, 0]) + X[:, 1:].sum(axis=1) + 0.3 * random.standard_normal(len(X))
show(
    "Python: ms for one row of ten columns",
    ["Row", "Three fitted levels", "Three others", "A centile", "LGBMRegressor", "Booster"],
    [
        against_lightgbm("NumPy", X, Y),
        against_lightgbm("pandas", pd.DataFrame(X, columns=list("abcdefghij")), Y),
    ],
)
