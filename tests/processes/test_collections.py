"""No answer depends on memory that an earlier call left behind.

Every query is put to every kind of fit, in one random order and then in its reverse, so that each
query comes once after each other one. Between the calls, garbage is collected and overwritten. The
answer must be that of the same query as the first on a new fit.
"""

import gc
import itertools
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from localqr import lqr_bands, lqr_cdf, lqr_fit, lqr_path, lqr_shortfall, lqr_terms

random = np.random.default_rng(1)
ROWS = pd.DataFrame(
    {
        "u": random.random(90),
        "v": random.random(90),
        "site": ["a", "b", "c"] * 30,
        "half": [1, 2] * 45,
        "subject": np.arange(90) // 5,
    }
)
ROWS["y"] = np.maximum(
    0, 3 * ROWS["u"] ** 2 + ROWS["v"] + (ROWS["site"] == "b") + random.normal(-0.5, 0.3, 90)
)
AT = ROWS[:4]

KINDS = {
    "curve": {"x": "u", "tau": (0.7, 0.3), "weights": "half"},
    "shape": {"x": "u", "shape": ["increasing", "convex"], "bounds": (0, 9)},
    "pointwise": {"x": "u", "method": "pointwise", "scale": 0.2},
    "smoothed": {"x": "u", "method": "smoothed"},
    "fixed": {"x": "u", "bandwidth": 0.3, "period": 1.1, "degree": 2},
    "dependent": {"x": "u", "cluster": "subject", "time": "v"},
    "surface": {"x": ["u", "v"]},
    "additive": {"x": ["u", "site"], "shape": {"u": "increasing"}},
    "additive_dependent": {
        "x": ["u", "v", "site"],
        "bounds": (0, 9),
        "period": (None, 1.1, None),
        "cluster": "subject",
        "time": "u",
        "seed": 3,
    },
    "groups": {"x": "u", "by": "half"},
    "additive_groups": {"x": ["u", "site"], "by": "half", "shape": {"u": "convex"}},
}

QUERIES = {
    "predict": lambda fit: fit.predict(AT),
    "slopes": lambda fit: fit.predict(AT, 1),
    "other_levels": lambda fit: fit.predict(AT, tau=(0.9, 0.02)),
    "linear": lambda fit: fit.predict(AT.assign(u=AT["u"] + 1), extrapolate="linear"),
    "fitted": lambda fit: fit.fitted()[: len(ROWS)],
    "pointwise": lambda fit: lqr_bands(fit, AT, 0.9),
    "uniform": lambda fit: lqr_bands(fit, AT, type="uniform"),
    "prediction": lambda fit: lqr_bands(fit, AT, 0.8, "prediction"),
    "slope_bands": lambda fit: lqr_bands(fit, AT, deriv=1),
    "cdf": lambda fit: lqr_cdf(fit, AT),
    "shortfall": lambda fit: lqr_shortfall(fit, AT, 0.2),
    "terms": lambda fit: lqr_terms(fit, AT),
    "path": lambda fit: lqr_path(fit, AT),
    "summary": lambda fit: fit.summary().table,
}


def exists_for(kind, query):
    is_additive = kind.startswith("additive")
    if query in ("uniform", "slope_bands"):
        return not is_additive and kind != "surface"
    return {"terms": is_additive, "path": not is_additive}.get(query, True)


CALLS = [call for call in itertools.product(KINDS, QUERIES) if exists_for(*call)]
fits_made = itertools.count(2)


def fresh_fit(kind):
    """Rows without a y change no answer, but make data that Java has cached nothing for."""
    extra = ROWS[:2].assign(y=np.nan, u=1 / next(fits_made))
    return lqr_fit(y="y", data=pd.concat([ROWS, extra], ignore_index=True), **KINDS[kind])


def last_numbers(answer):
    if isinstance(answer, np.ndarray):
        return answer
    named = [name for name in ("upper", "estimate") if name in answer.column_names]
    return answer[named[0] if named else -1]


def plain(answer):
    return answer.tolist() if isinstance(answer, np.ndarray) else answer.to_pydict()


@pytest.mark.filterwarnings("ignore::localqr.LqrWarning")
def test_in_python():
    first = {(kind, query): QUERIES[query](fresh_fit(kind)) for kind, query in CALLS}
    for call, answer in first.items():
        assert np.isfinite(last_numbers(answer)).all(), call
    line = lqr_fit([0, 1], [0, 1], bandwidth=2)
    order = [CALLS[i] for i in random.permutation(len(CALLS))]
    for calls in (order, order[::-1]):
        fits = {kind: fresh_fit(kind) for kind in KINDS}
        gc.collect()
        for kind, query in calls:
            gc.collect(1)
            # Requests share one buffer, which this one overwrites.
            line.predict(np.full(2000, 0.0275))
            # The arrays of a copy are freed after the call.
            found = QUERIES[query](pickle.loads(pickle.dumps(fits[kind])))
            np.testing.assert_equal(plain(found), plain(first[kind, query]), f"{kind} {query}")


def test_in_r(run_briefly):
    # With this variable, the GNU C library overwrites what is freed.
    done = run_briefly(["Rscript", Path(__file__).with_name("collections.R")], MALLOC_PERTURB_=165)
    assert int(done.stdout) == 2 * len(CALLS)
