"""Run after kinds.R, in the same folder: writes pickles of its fits, and Spark models."""

import json
import pickle
import warnings
from pathlib import Path

import localqr
import localqr_spark
import numpy as np
import pyarrow as pa

warnings.simplefilter("ignore", localqr.LqrWarning)
fits = {path.stem: localqr.lqr_load(path) for path in sorted(Path().glob("*.arrow"))}
Path("all.pickle").write_bytes(pickle.dumps(fits))

random = np.random.default_rng(1)
features = random.random((60, 2))
y = np.sin(6 * features[:, 0]) + 0.2 * random.standard_normal(60)
estimator = localqr.LocalQuantileRegressor(0.7).fit(features[:, :1], y)
Path("estimator.pickle").write_bytes(pickle.dumps(estimator))

spark = localqr_spark.session("local[1]", {"spark.ui.enabled": "false"})
data = spark.createDataFrame(pa.table({"site": ["a", "b"] * 30, "x": features[:, 0], "y": y}))
models = localqr_spark.lqr_fit(data, "x", "y", by="site", tau=(0.3, 0.7))
models.coalesce(1).write.parquet("parts")
next(Path("parts").glob("*.parquet")).rename("spark.parquet")
asked = spark.createDataFrame(pa.table({"site": ["a", "b"], "x": [0.3, 0.6]}))
rows = localqr_spark.lqr_predict(models, asked).orderBy("site").collect()

expected = {
    "estimator": estimator.predict([[0.3], [0.6]]).tolist(),
    "spark": [row.estimate for row in rows],
    "fitted": {name: np.nansum(fit.fitted()) for name, fit in fits.items()},
}
Path("expected.json").write_text(json.dumps(expected, indent=1) + "\n")
