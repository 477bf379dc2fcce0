"""The peers' three-fold interval scores at 5% and 95%, on the real tables.

Usage: real_tables.py FOLDER > real_table_peers.csv, with the packages of real_tables.txt.
Each peer is tuned on a held-out quarter of its rows, and then fitted to all of them.
"""

import sys
from pathlib import Path

import catboost
import lightgbm
import numpy as np
import pandas as pd
from quantile_forest import RandomForestQuantileRegressor

LEVELS = [0.05, 0.95]


def check_loss(y, predicted, tau):
    residuals = np.asarray(y) - predicted
    return np.mean(residuals * (tau - (residuals < 0)))


def both_losses(y, predicted):
    return sum(check_loss(y, predicted[:, k], tau) for k, tau in enumerate(LEVELS))


def light(x, y, held, new):
    def level(tau):
        def settings(leaves):
            own = {"objective": "quantile", "alpha": tau, "num_leaves": leaves}
            return own | {"learning_rate": 0.08, "num_threads": 1, "verbose": -1}

        def tried(leaves):
            fit = lightgbm.train(
                settings(leaves),
                lightgbm.Dataset(x[~held], y[~held]),
                1000,
                [lightgbm.Dataset(x[held], y[held])],
                callbacks=[lightgbm.early_stopping(40, verbose=False)],
            )
            return check_loss(y[held], fit.predict(x[held]), tau), leaves, fit.best_iteration

        _, leaves, trees = min(tried(6), tried(24))
        return lightgbm.train(settings(leaves), lightgbm.Dataset(x, y), max(trees, 1)).predict(new)

    return np.column_stack([level(tau) for tau in LEVELS])


def as_codes(x):
    return x.apply(lambda own: own.cat.codes if own.dtype == "category" else own.astype(float))


def cat(x, y, held, new):
    categories = [name for name in x if x[name].dtype == "category"]
    x, new = as_codes(x), as_codes(new)

    def model(trees):
        return catboost.CatBoostRegressor(
            trees,
            0.1,
            loss_function="MultiQuantile:alpha=0.05,0.95",
            cat_features=categories,
            thread_count=1,
            verbose=False,
            allow_writing_files=False,
        )

    tried = model(500).fit(
        x[~held], y[~held], eval_set=(x[held], y[held]), early_stopping_rounds=40
    )
    return model(tried.best_iteration_ + 1).fit(x, y).predict(new)


def forest(x, y, held, new):
    x, new = as_codes(x), as_codes(new)
    x, new = x.fillna(x.median()).fillna(0), new.fillna(x.median()).fillna(0)

    def fitted(leaf, rows):
        model = RandomForestQuantileRegressor(
            100, min_samples_leaf=leaf, max_features=0.5, max_samples_leaf=None, random_state=1
        )
        return model.fit(x[rows], y[rows])

    leaf = min(
        (2, 8), key=lambda own: both_losses(y[held], fitted(own, ~held).predict(x[held], LEVELS))
    )
    return fitted(leaf, held | True).predict(new, LEVELS)


def main(folder):
    print("peer,name,score")
    for name in pd.read_csv(folder / "index.csv")["name"]:
        x = pd.read_csv(folder / f"{name}.csv.xz", keep_default_na=False, na_values=[""])
        y = x.pop("y").to_numpy(float)
        x.columns = [f"x{i}" for i in range(x.shape[1])]
        x = x.astype(dict.fromkeys(x.select_dtypes(exclude="number"), "category"))
        folds = np.arange(1, len(y) + 1) % 3
        for peer, estimate in {"lightgbm": light, "catboost": cat, "forest": forest}.items():
            predicted = np.empty((len(y), 2))
            for fold in range(3):
                own = folds != fold
                held = np.arange(own.sum()) % 4 == 0
                predicted[~own] = estimate(x[own], y[own], held, x[~own])
            # The interval score is the two check losses over the level of each tail.
            score = both_losses(y, np.sort(predicted)) / LEVELS[0]
            print(f"{peer},{name},{score:.6g}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
