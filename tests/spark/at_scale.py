"""Tasks, broadcasts, streams and large groups, with Spark's defaults. on_spark.py runs this."""

import localqr_spark as on_spark
import pytest

ROWS = ["id", "id % 100 as g", "rand(1) as x", "rand(2) as y"]


def check(spark):
    cores = spark.sparkContext.defaultParallelism
    data = spark.range(0, 2000, 1, 5).selectExpr(*ROWS)
    fitted = on_spark.lqr_fit(data, "x", "y", by="g", bandwidth=0.5)
    models = fitted.selectExpr("*", "spark_partition_id() as task").localCheckpoint()
    assert len({row.task for row in models.collect()}) >= cores

    two = data.selectExpr("id", "g % 2 as g", "x")
    broadcast = on_spark.lqr_predict(models, two)
    assert broadcast.rdd.getNumPartitions() == 5
    assert [row.id for row in broadcast.collect()] == list(range(2000))
    spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1)
    assert sorted(on_spark.lqr_predict(models, two).collect()) == broadcast.collect()
    spark.conf.unset("spark.sql.autoBroadcastJoinThreshold")

    source = spark.readStream.format("rate-micro-batch").option("rowsPerBatch", 3).load()
    stream = source.selectExpr("value % 2 as g", "value / 4 as x")
    sink = on_spark.lqr_predict(models, stream).writeStream.format("memory").queryName("scored")
    sink.trigger(once=True).start().awaitTermination()
    same = spark.createDataFrame([(0, 0.0), (1, 0.25), (0, 0.5)], ["g", "x"])
    expected = on_spark.lqr_predict(models, same).collect()
    assert sorted(spark.table("scored").collect()) == sorted(expected)
    with pytest.raises(ValueError, match="a stream can only be asked row by row"):
        on_spark.lqr_contrast(models, stream, average=True)

    # An executor of 1 GiB has room for about 400,000 such rows.
    names = [f"x{i}" for i in range(20)]
    columns = [f"rand({i + 1}) as {name}" for i, name in enumerate(names)]
    wide = spark.range(600_050).selectExpr("id < 50 as is_small", "rand(0) as y", *columns)
    large, small = on_spark.lqr_fit(wide, names, "y", by="is_small").orderBy("is_small").collect()
    assert (small.n, large.model) == (50, None)
    assert "the group has 600000 rows, but an executor's heap has room for" in large.problem
