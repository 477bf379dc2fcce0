"""As models.R, which runs first, for Python's fits and scikit-learn estimators."""

import pickle
import sys
import warnings
from pathlib import Path

import localqr
import numpy as np
import pandas as pd
from localqr import LocalQuantileRegressor, lqr_bands, lqr_fit, lqr_load, lqr_save


def read_table(file):
    table = pd.read_csv(file, parse_dates=["day"])
    return table.assign(
        grade=pd.Categorical(table["grade"], ["low", "mid", "high", "unseen"]),
        flag_factor=pd.Categorical(table["flag"]),
        size_factor=pd.Categorical(table["size"]),
    )


def fit_all(rows):
    def fit(x, y="y", **options):
        return lqr_fit(x, y, data=rows, **options)

    tau = (0.7, 0.3)
    return {
        "additive": fit(["u", "v"], additive=True),
        "categories": fit(["u", "site", "grade"], tau=tau, weights="w"),
        "logical": fit(["u", "site", "flag"]),
        "logical_factor": fit(["u", "flag_factor"]),
        "number_factor": fit(["u", "size_factor"]),
        "additive_shape": fit(["u", "v", "site"], shape={"u": ["increasing", "convex"]}),
        "shape_and_bounds": fit("u", "share", tau=tau, shape="increasing", bounds=(0, None)),
        "cluster_and_time": fit("day", cluster="subject", time="day"),
        "several_keys": fit("u", by=["site", "year"], tau=tau),
        "logical_key": fit("u", by="flag"),
        "logical_among_keys": fit("u", by=["year", "flag"]),
        "grouped_additive": fit(["u", "site"], by="year"),
    }


def features(table):
    """What each estimator takes."""
    codes = table["size"].map({2: "01", 30: "02", 100000: "A3"})
    return {
        "frame": table[["u", "v", "site", "grade", "flag"]],
        "numeric_frame": table[["u", "v", "dose", "w", "year"]],
        "curve_frame": table[["u"]],
        "objects": np.array([table["u"], codes], object).T,
    }


def fit_estimators(rows):
    rows = rows.dropna(subset="y")
    options = {"frame": {"shape": {"u": "increasing"}}, "numeric_frame": {"extrapolate": "linear"}}
    return {
        name: LocalQuantileRegressor(0.7, **options.get(name, {})).fit(x, rows["y"])
        for name, x in features(rows).items()
    }


def say(*words, values):
    print(*words, *map(repr, np.ravel(values).tolist()))


def answer(name, form, fit, at):
    say(name, form, "fitted", values=fit.fitted()[:8])
    if at is not None:
        say(name, form, "predict", values=fit.predict(at))


def answer_estimators(form, estimators, points):
    for name, x in features(points).items():
        say(f"estimator/{name}", form, "predict", values=estimators[name].predict(x))


def write(points):
    rows = read_table("rows.csv")
    fits, estimators = fit_all(rows), fit_estimators(rows)
    for name, fit in fits.items():
        answer(f"python/{name}", "new", fit, points)
        lqr_save(fit, f"python/{name}.arrow")
    answer_estimators("new", estimators, points)
    Path("python/all.pickle").write_bytes(pickle.dumps(fits))
    Path("python/estimators.pickle").write_bytes(pickle.dumps(estimators))


def read(points):
    for name, fit in pickle.loads(Path("python/all.pickle").read_bytes()).items():
        answer(f"python/{name}", "pickle", fit, points)
        bands = lqr_bands(fit, points).to_pandas()
        assert len(bands) == len(points) * len(fit.tau), name
        assert bands["estimate"].between(bands["lower"], bands["upper"]).all(), name

    estimators = pickle.loads(Path("python/estimators.pickle").read_bytes())
    answer_estimators("pickle", estimators, points)
    for name, x in features(points).items():
        assert np.all(np.diff(estimators[name].predict_interval(x)) > 0), name

    points = points.assign(**{"log(dose)": np.log(points["dose"]), "I(u^2)": points["u"] ** 2})
    for file in sorted(Path().glob("*/*.arrow")):
        name = file.with_suffix("").as_posix()
        answer(name, "file", lqr_load(file), points)


warnings.simplefilter("ignore", localqr.LqrWarning)
(write if sys.argv[1:] == ["write"] else read)(read_table("points.csv"))
