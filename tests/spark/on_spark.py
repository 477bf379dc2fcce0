"""Checks Spark against one machine, on any master named first. Prints the executors used."""

import json
import sys
import tempfile
from pathlib import Path

import at_scale
import comparisons
import kinds
import localqr
import localqr_spark
import numpy as np
import pyarrow as pa
import pytest
from pyspark.sql import functions as F

spark = localqr_spark.session(
    sys.argv[1] if sys.argv[1:] else None,
    {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.log.level": "OFF",
        "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    },
)
folder = Path(tempfile.mkdtemp(dir="."))
random = np.random.default_rng(1)
x = random.random(1202)
columns = {
    "site": ["tiny"] * 2 + [f"site {i % 12}" for i in range(1200)],
    "x.1": pa.array(x, mask=np.arange(1202) == 5),
    "y": np.sin(6 * x) + random.standard_normal(1202),
    "w": random.integers(1, 3, 1202),
    "id": np.arange(1202),
}
table = pa.table(columns)
data = spark.createDataFrame(table).repartition(3)
with pytest.warns(localqr.LqrWarning, match="1 of the 13 groups"):
    expected = localqr.lqr_fit("x.1", "y", [0.25, 0.9], weights="w", by="site", data=table)

models = localqr_spark.lqr_fit(data, "x.1", "y", by="site", tau=(0.25, 0.9), weights="w")
models.write.parquet(str(folder / "models"))
stored = spark.read.parquet(str(folder / "models"))
rows = localqr_spark.lqr_predict(stored, data).orderBy("id").collect()
found = [row.estimate or [np.nan] * 2 for row in rows]
np.testing.assert_array_equal(found, expected.fitted())

by_site = {row.site: row for row in stored.collect()}
assert {site: row.problem for site, row in by_site.items()} == dict(
    zip(*expected.groups.select(["group", "problem"]).to_pydict().values(), strict=True)
)
(folder / "one.arrow").write_bytes(by_site["site 7"].model)
assert np.array_equal(
    localqr.lqr_load(folder / "one.arrow").predict(0.5), expected.predict(0.5, by="site 7")
)
with pytest.raises(ValueError, match="tau must be"):
    localqr_spark.lqr_fit(data, "x.1", "y", by="site", tau=2)

asked = spark.createDataFrame(pa.table({"site": ["a", "b"], "x": [0.3, 0.6]}))
for saved in (Path(__file__).parents[1] / "saved").glob("format-*/kinds"):
    released = spark.read.parquet(str(saved / "spark.parquet"))
    for models_of in (released, released.withMetadata("model", {})):
        rows = localqr_spark.lqr_predict(models_of, asked).orderBy("site").collect()
        recorded = json.loads((saved / "expected.json").read_text())["spark"]
        np.testing.assert_allclose([row.estimate for row in rows], recorded, rtol=1e-12)
    (folder / "released.arrow").write_bytes(released.first().model)
    one = localqr.lqr_load(folder / "released.arrow")
    assert localqr.lqr_bands(one, [0.5]).num_rows == 2 < localqr.lqr_path(one, [0.5]).num_rows


@F.udf("int")
def attempt(_):
    """Fails the first attempt of each task, after the task has fitted a group."""
    from pyspark import TaskContext

    if TaskContext.get().attemptNumber() == 0:
        raise RuntimeError("a planned failure")
    return TaskContext.get().attemptNumber()


retried = models.withColumn("attempt", attempt("n")).collect()
assert min(row.attempt for row in retried) >= 1
assert {row.site: row.model for row in retried} == {s: row.model for s, row in by_site.items()}

if not sys.argv[1:]:
    assert spark.sparkContext.master == "local[2,3]"
    assert "users.jar" in spark.sparkContext.getConf().get("spark.jars")
    assert "localqr_spark.zip" in localqr_spark.__file__
    kinds.check(spark, folder)
    comparisons.check(spark)
at_scale.check(spark)

executors = spark._jsc.sc().statusStore().executorList(True)
summaries = [executors.apply(i) for i in range(executors.size())]
print(json.dumps(sorted(each.id() for each in summaries if each.completedTasks() > 0)))
spark.stop()
