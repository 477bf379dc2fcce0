"""As models.R, which runs first, for tables of Spark models."""

import shutil
import sys
from pathlib import Path

import localqr_spark
import numpy as np
import pyarrow.csv

TABLES = {
    "additive": {
        "x": ["u", "site", "flag"],
        "by": "year",
        "tau": (0.7, 0.3),
        "shape": {"u": "increasing"},
    },
    "keys": {"x": "day", "by": ["site", "flag"], "cluster": "subject", "time": "day"},
}

spark = localqr_spark.session(
    "local[1]", {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": 1}
)
points = spark.createDataFrame(pyarrow.csv.read_csv("points.csv"))
for name, options in TABLES.items():
    file = Path("spark", f"{name}.parquet")
    if sys.argv[1:] == ["write"]:
        rows = spark.createDataFrame(pyarrow.csv.read_csv("rows.csv"))
        form, models = "new", localqr_spark.lqr_fit(rows, y="y", **options)
        models.coalesce(1).write.parquet("parts")
        next(Path("parts").glob("*.parquet")).rename(file)
        shutil.rmtree("parts")
    else:
        form, models = "table", spark.read.parquet(str(file))
    answers = sorted(localqr_spark.lqr_predict(models, points).collect(), key=lambda row: row.u)
    values = np.ravel([row.estimate for row in answers]).tolist()
    print(f"spark/{name}", form, "predict", *map(repr, values))
