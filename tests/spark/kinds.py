"""Spark's types and names. on_spark.py runs this in its local session."""

import datetime

import localqr
import numpy as np
import pytest
from localqr_spark import lqr_fit, lqr_predict

MOMENTS = ("date", "timestamp", "timestamp_ntz")


def estimates(models, data):
    return [row.estimate for row in lqr_predict(models, data).orderBy("row").collect()]


def check_moments(spark):
    """y counts days on the session's clock, so every type must give the same for one moment."""
    spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
    days = spark.range(60).selectExpr("0 as g", "id as y", "date'2020-01-01' + int(id) as t")
    asked = spark.sql("select 0 as row, 0 as g, date'2020-01-11' as t")
    for fitted in MOMENTS:
        data = days.withColumn("t", days.t.cast(fitted))
        models = lqr_fit(data, "t", "y", by="g", bandwidth=datetime.timedelta(5)).localCheckpoint()
        answers = [lqr_predict(models, asked.withColumn("t", asked.t.cast(k))) for k in MOMENTS]
        first, *others = (answer.select("estimate") for answer in answers)
        found = first.union(others[0]).union(others[1]).collect()
        assert [row.estimate for row in found] == pytest.approx([10] * 3), fitted
        elsewhere = localqr.lqr_load(models.first().model)
        assert elsewhere.bandwidth == (5 if fitted == "date" else 5 * 86_400)
        offset = datetime.timezone(datetime.timedelta(hours=9 if fitted == "timestamp" else 0))
        assert elsewhere.predict(datetime.datetime(2020, 1, 11, tzinfo=offset)) == pytest.approx(10)
    spans = days.selectExpr("g", "y", "y as row", "make_dt_interval(y, 0, 0, 0.5) as t")
    models = lqr_fit(spans, "t", "y", by="g", bandwidth=np.timedelta64(5 * 86_400 * 10**9, "ns"))
    assert estimates(models, spans) == pytest.approx(range(60))
    with pytest.raises(ValueError, match="holds dates, but the models were fitted on durations"):
        lqr_predict(models, asked)


def check_keys(spark, folder):
    data = spark.range(90).selectExpr(
        "nullif(int(id % 3), 2) as Model", "id as x", "id % 3 as y", "'unrelated' as other"
    )
    models = lqr_fit(data, "X", "y", by="model")
    assert models.columns == ["Model", "lqr_model", "n", "problem", "warnings"]
    models.write.partitionBy("Model").orc(str(folder / "orc"))
    stored = spark.read.orc(str(folder / "orc")).selectExpr("*", "1 as version")
    # A format may keep a column's metadata, or lose it.
    stored = stored.withMetadata("lqr_model", {})
    for keys, expected in [
        ("1.0d, 1.7d, null, 1e30d, -0.0d", [1, None, 2, None, 0]),
        ("'1', 'new', null, '1.7'", [1, None, 2, None]),
        ("1l, 4294967297l", [1, None]),
    ]:
        asked = spark.sql(f"select posexplode(array({keys})) as (row, Model), 40 as x")
        assert estimates(stored, asked) == expected, keys


def check_messages(spark):
    data = spark.sql(
        "select 1 as g, 2 as income, explode(array('3', 'n/a')) as text, map(1, 2) as pairs, "
        "interval '1' month as months, current_date() as day"
    )
    for arguments, options, message in [
        (("incme", "g", "g"), {}, "the columns are income,"),
        (("text", "g", "g"), {}, 'such as "n/a"'),
        (("months", "g", "g"), {}, "has type interval month"),
        (("income", "g", "pairs"), {}, "cannot name a group"),
        (("income", "g", "g"), {"bandwidth": datetime.timedelta(1)}, "x holds plain numbers"),
        (("day", "g", "g"), {"period": datetime.date.today()}, "period cannot be passed"),
        (("day", "g", "g"), {"weights": [1, 2]}, "there is no column"),
    ]:
        with pytest.raises(ValueError, match=message):
            lqr_fit(data, *arguments, **options)


def check_dependence_and_shapes(spark):
    data = spark.range(300).selectExpr(
        "0 as g",
        "id as row",
        "id / 300 as x",
        "string(int(id / 6)) as who",
        "date'2020-01-01' + int(id) as day",
        "id / 100 + sin(7 * int(id / 6)) + cos(id) / 9 as y",
    )
    options = {
        "shape": {"x": ["increasing"]},
        "bounds": [-2, None],
        "cluster": "who",
        "time": "day",
    }
    models = lqr_fit(data, "x", "y", by="g", **options).localCheckpoint()
    here = localqr.lqr_fit("x", "y", data=data.toArrow(), **options)
    asked = spark.sql("select 0 as g, explode(array(-9d, 0.5d, 2d)) as x")
    found = [row.estimate for row in lqr_predict(models, asked, "linear").orderBy("x").collect()]
    assert found == pytest.approx(here.predict([-9, 0.5, 2], extrapolate="linear"))
    assert localqr.lqr_bands(localqr.lqr_load(models.first().model)) == localqr.lqr_bands(here)


def check(spark, folder):
    spark.conf.set("spark.sql.shuffle.partitions", 1)
    check_moments(spark)
    check_keys(spark, folder)
    check_messages(spark)
    check_dependence_and_shapes(spark)
