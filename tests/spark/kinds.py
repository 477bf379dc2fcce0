"""Spark's types and names. on_spark.py runs this in its local session."""

import datetime

import localqr
import numpy as np
import pyarrow as pa
import pytest
from localqr_spark import (
    lqr_bands,
    lqr_cdf,
    lqr_fit,
    lqr_predict,
    lqr_shortfall,
    lqr_summary,
    lqr_terms,
)
from pyspark.sql import Row, functions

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
    steps = days.selectExpr("g", "y as row", "t", "if(y < 10, 0, 5) + sin(y * y) / 100 as y")
    models = lqr_fit(steps, "t", "y", by="g", breaks=[datetime.date(2020, 1, 11)], smoothness=10)
    assert estimates(models, steps) == pytest.approx([0] * 10 + [5] * 50, abs=0.02)
    with pytest.raises(ValueError, match="breaks must be a time with a zone"):
        lqr_fit(steps, "t", "y", by="g", breaks=datetime.datetime(2020, 1, 11))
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
        (("incme", "g", "g"), {}, "no column incme; its columns are income,"),
        (("text", "g", "g"), {}, 'such as "n/a"'),
        (("months", "g", "g"), {}, "has type interval month"),
        (("income", "g", "pairs"), {}, "cannot name a group"),
        (
            ("income", "g", "g"),
            {"bandwidth": datetime.timedelta(1)},
            r"x \(income\) holds plain numbers",
        ),
        (("day", "g", "g"), {"period": datetime.date.today()}, "period is a length"),
        (("day", "g", "g"), {"weights": [1, 2]}, "has no column"),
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


def check_queries(spark):
    """The second group is too small to answer."""
    data = spark.range(402).selectExpr(
        "int(id / 400) as g",
        "id as x",
        "aggregate(sequence(0, 5), 0d, (total, lag) -> total + sin(pow(id + lag, 2))) as y",
    )
    models = lqr_fit(data, "x", "y", by="g", tau=[0.3, 0.6], bandwidth=50).localCheckpoint()
    here = localqr.lqr_load(models.where("g = 0").first().model)
    asked = data.where("x in (200, 400)")
    slopes = localqr.lqr_bands(here, 200, 0.9, deriv=1)
    interval = localqr.lqr_bands(here, 200, type="prediction")
    for answer, column, expected in [
        (lqr_bands(models, asked, 0.9, deriv=1), "upper", slopes["upper"].to_pylist()),
        (lqr_bands(models, asked, type="prediction"), "lower", interval["lower"][0].as_py()),
        (lqr_predict(models, asked, tau=0.9), "estimate", here.predict(200, tau=0.9)[0]),
        (lqr_cdf(models, asked, "y"), "cdf", localqr.lqr_cdf(here)[200]),
        (lqr_shortfall(models, asked), "shortfall", list(localqr.lqr_shortfall(here, 200)[0])),
    ]:
        assert {row.g: row[column] for row in answer.collect()} == {0: expected, 1: None}, column
    heavy = spark.range(2000).selectExpr("0 as g", "id as x", "pow(tan(id * id), 2) as y")
    far = lqr_shortfall(lqr_fit(heavy, "x", "y", by="g"), heavy.limit(1), tau=0.9).first()
    assert far.shortfall == np.inf
    assert "has no mean" in far.warning
    summary = lqr_summary(models).where("g = 0").drop("g").toArrow()
    assert summary.drop("note") == here.summary().table
    assert summary["note"].to_pylist() == [here.summary().note] * 2
    assert "correlated" in here.summary().note
    with pytest.raises(ValueError, match="deriv must be 0 or 1"):
        lqr_bands(models, asked, deriv=2)
    with pytest.raises(ValueError, match='loss "squared"'):
        lqr_cdf(lqr_fit(data, "x", "y", by="g", loss="squared"), asked, "y")


def check_additive(spark):
    data = spark.range(300).selectExpr(
        "0 as g",
        "id as row",
        "id / 300 as x",
        "concat('k', id % 3) as kind",
        "sin(id / 50) + id % 3 + cos(id * id) / 5 as y",
    )
    models = lqr_fit(data, ["x", "kind"], "y", by="g").localCheckpoint()
    here = localqr.lqr_fit(["x", "kind"], "y", data=data.toArrow())
    assert estimates(models, data) == pytest.approx(here.fitted())
    terms = lqr_terms(models, level=0.8).drop("g").toArrow()
    assert terms.to_pydict() == localqr.lqr_terms(here, level=0.8).to_pydict()
    assert [row.term for row in lqr_summary(models).first().terms] == ["kind", "x"]
    unseen = data.where("row = 150").selectExpr("g", "row", "x", "'new' as kind")
    assert estimates(models, unseen) == pytest.approx([np.sin(3) + 1], abs=0.1)
    paired = lqr_fit(data, ["x", "kind"], "y", by="g", interactions=[("kind", "x")])
    here = localqr.lqr_fit(["x", "kind"], "y", data=data.toArrow(), interactions="x:kind")
    assert lqr_terms(paired).drop("g").toArrow().to_pydict() == localqr.lqr_terms(here).to_pydict()
    check_terms_at_rows(spark, data)


def check_terms_at_rows(spark, data):
    models = lqr_fit(data, ["x", "kind"], "y", by="g", tau=[0.2, 0.7]).localCheckpoint()
    here = localqr.lqr_load(models.first().model)
    at = spark.sql(
        "select * from values (0, 0, 0.1d, 'k2'), (1, 0, null, 'k0'), (2, 0, 0.9d, 'new'), "
        "(3, 7, 0.5d, 'k1') as asked(row, g, x, kind)"
    )
    found = lqr_terms(models, at, 0.8).localCheckpoint()
    with pytest.warns(localqr.LqrWarning, match="has not seen"):
        expected = localqr.lqr_terms(here, at.where("g = 0").toArrow(), 0.8)
    answered = found.where("g = 0").orderBy(found.term.desc(), "tau", "row").drop(*at.columns)
    assert answered.withColumnRenamed("lqr_x", "x").toArrow().to_pydict() == expected.to_pydict()
    assert found.where("g = 7").collect() == [(3, 7, 0.5, "k1", *[None] * 9)]
    with pytest.raises(ValueError, match="only an additive model has terms"):
        lqr_terms(lqr_fit(data, "x", "y", by="g"), at)


def check_link_and_missing(spark, folder):
    """Only the group 0 has gaps."""
    data = spark.range(600).selectExpr(
        "int(id % 2) as g",
        "id as row",
        "if(id % 10 = 0, null, id / 600) as a",
        "sin(id * id) as b",
        "if(id % 14 = 0, null, concat('k', id % 3)) as kind",
        "exp(if(id % 10 = 0, 3, id / 300) + sin(id * id) + cos(id * id * id) / 5) as y",
    )
    for x, options in [(["a", "b"], {}), (["a", "b", "kind"], {"link": "log"})]:
        models = lqr_fit(data, x, "y", by="g", missing="keep", **options)
        here = localqr.lqr_fit(x, "y", by="g", data=data.toArrow(), missing="keep", **options)
        assert [len(row.terms) for row in lqr_summary(models).collect()] == [len(x)] * 2
        models.write.mode("overwrite").parquet(str(folder / "gaps"))
        stored = spark.read.parquet(str(folder / "gaps"))
        assert estimates(stored, data) == pytest.approx(here.fitted())
        assert all("log link" in repr(localqr.lqr_load(row.model)) for row in stored.collect())
    no_group = data.where("row = 1").withColumn("g", functions.lit(0.5))
    assert estimates(stored, no_group) == [None]

    first = stored.where("g = 0")
    here = localqr.lqr_load(first.first().model)
    for options in [{"type": "uniform"}, {"deriv": 1}]:
        terms = lqr_terms(first, **options).drop("g").toArrow()
        assert terms.to_pydict() == localqr.lqr_terms(here, **options).to_pydict()
        at = data.where("row in (0, 2)").orderBy("row")
        found = lqr_terms(first, at, **options)
        expected = localqr.lqr_terms(here, at.toArrow(), **options)
        found = found.orderBy("term", "row").select("estimate").toArrow()
        assert found["estimate"].to_pylist() == expected["estimate"].to_pylist()

    curves = lqr_fit(data.where("g = 1"), "a", "y", by="g", missing="keep", bandwidth=0.3)
    assert "additive" not in repr(localqr.lqr_load(curves.first().model))
    with pytest.raises(ValueError, match=r'missing is "keep".*cannot go with a bandwidth'):
        lqr_fit(data, "a", "y", by="g", missing="keep", bandwidth=0.3)
    with pytest.raises(ValueError, match='link "log" is for a model of terms'):
        lqr_fit(data, "a", "y", by="g", link="log")
    with pytest.raises(ValueError, match="prediction"):
        lqr_terms(stored, type="prediction")
    stream = spark.readStream.format("rate").load().selectExpr("0 as g", "value as a", "value as y")
    with pytest.raises(ValueError, match="needs additive on"):
        lqr_fit(stream, "a", "y", by="g", missing="keep")


def check_mixed_tables(spark, folder):
    """Each group comes from a fit of its own, with other levels or predictors."""
    data = spark.range(400).selectExpr(
        "int(id % 4) as g",
        "id as row",
        "id / 400 as a",
        "sin(id * id) as b",
        "concat('k', id % 3) as kind",
        "id / 100 + sin(id * id) + id % 3 + cos(id * id * id) as y",
    )
    fits = [
        lqr_fit(data.where(f"g = {g}"), x, "y", by="g", **options)
        for g, (x, options) in enumerate(
            [
                ("a", {"tau": 0.5, "bandwidth": 0.3}),
                ("b", {"tau": [0.1, 0.9], "bandwidth": 0.5}),
                (["kind", "a"], {"tau": [0.2, 0.5, 0.8]}),
                (["a", "b", "kind"], {"shape": {"A": "increasing"}}),
            ]
        )
    ]
    for fit in fits:
        fit.write.mode("append").parquet(str(folder / "mixed"))
    appended = spark.read.parquet(str(folder / "mixed"))
    here = {row.g: localqr.lqr_load(row.model) for row in appended.collect()}
    asked = data.where("row between 200 and 203")
    points = asked.orderBy("row").toArrow()
    expected = [list(np.ravel(here[g].predict(points.slice(g, 1)))) for g in range(4)]
    assert [len(levels) for levels in expected] == [1, 2, 3, 1]
    assert estimates(appended, asked) == expected
    assert estimates(fits[0].union(fits[1]), asked) == [*expected[:2], None, None]
    # A part of the table needs only its own columns, and has its own type of answer.
    alone = estimates(appended.where("g = 0"), asked.drop("b", "kind"))
    assert alone == [*expected[0], None, None, None]
    ranked = {row.g: row.terms and len(row.terms) for row in lqr_summary(appended).collect()}
    assert ranked == {0: None, 1: None, 2: 2, 3: 3}
    terms = lqr_terms(appended.where("g >= 2"), asked.where("g >= 2")).collect()
    assert sorted(row.g for row in terms) == [2] * 6 + [3] * 3
    with pytest.raises(ValueError, match="has no column b;"):
        lqr_predict(appended, asked.drop("b"))
    with pytest.raises(ValueError, match="only an additive model has terms"):
        lqr_terms(appended)
    by_kind = lqr_fit(data, "a", "y", by="kind", bandwidth=0.3)
    with pytest.raises(ValueError, match=r"mixes fits by (g|kind) with fits by (g|kind)"):
        lqr_predict(fits[0].unionByName(by_kind, allowMissingColumns=True), asked)
    # A single fit is not run to check a query, but it is to be broadcast.
    broken = data.withColumn("y", functions.raise_error("ran").cast("double"))
    lazy = lqr_fit(broken, "a", "y", by="g").where("n > 0")
    with pytest.raises(ValueError, match="tau must be"):
        lqr_predict(lazy, asked, tau=2)
    with pytest.raises(Exception, match="ran"):
        lqr_predict(lazy, asked)


def check_unions(spark):
    """y tells the groups apart."""
    data = spark.sql("select 'p' as a, 'q' as b, id as x, 1 as y, 0 as row from range(9)")
    other = data.selectExpr(["'p' as a", "'r' as b", "x", "2 as y", "1 as row"])
    first = lqr_fit(data, "x", "y", by=["a", "b"], bandwidth=9).localCheckpoint()
    second = lqr_fit(other, "x", "y", by=["b", "a"], bandwidth=9).localCheckpoint()
    asked = data.union(other).where("x = 4")
    with pytest.raises(ValueError, match="bounds must be named lower and upper"):
        lqr_fit(data, "x", "y", by="a", bounds=Row(upper=5, floor=0))
    assert estimates(first.unionByName(second), asked) == [1, 2]
    with pytest.raises(ValueError, match="another group's keys; join them with unionByName"):
        lqr_predict(first.union(second), asked)
    with pytest.raises(Exception, match=r"Lost task.*models has several rows for the group"):
        lqr_predict(first.union(first), asked).collect()


def check_collations(spark):
    """Under UTF8_LCASE, mixed spellings must give what one spelling gives."""
    texts = {"g": "char(97 + id % 2)", "kind": "concat('k', id % 3)", "who": "concat('p', id % 40)"}
    plain = spark.range(240).selectExpr(
        "id as row",
        "id / 240 as x",
        "id % 2 * 5 + id % 3 + sin(id * id) + sin(id % 40) as y",
        *(f"upper({text}) as {name}" for name, text in texts.items()),
    )
    mixed = plain.selectExpr(
        "row",
        "x",
        "y",
        *(f"collate(if(row % 7 < 3, lower({c}), {c}), 'UTF8_LCASE') as {c}" for c in texts),
    )
    models = lqr_fit(mixed, ["x", "kind"], "y", by="g", cluster="who").localCheckpoint()
    assert models.schema["g"].dataType == mixed.schema["g"].dataType
    rows = sorted(models.collect())
    assert [(row.g, row.n) for row in rows] == [("A", 120), ("B", 120)]
    here = localqr.lqr_load(rows[0].model)
    assert set(localqr.lqr_terms(here)["category"].drop_null().to_pylist()) == {"K0", "K1", "K2"}
    clusters = pa.ipc.open_file(rows[0].model).read_all()["data.cluster"][0].as_py()
    assert len(set(clusters)) == 20
    expected = estimates(models, plain)
    assert expected[::2] == pytest.approx(here.predict(plain.where("g = 'A'").toArrow()))
    assert estimates(models, mixed) == expected
    lower = plain.selectExpr("row", "x", "lower(g) as g", "lower(kind) as kind")
    assert estimates(models, lower) == expected
    # Some storage loses the collation of a key.
    stored = models.withColumn("g", models.g.cast("string collate UTF8_BINARY"))
    assert estimates(stored, mixed) == expected
    assert lqr_predict(models, mixed).drop("estimate").dtypes == mixed.dtypes
    assert lqr_summary(models).where("g = 'a'").count() == 1
    nested = mixed.selectExpr("struct(g) as key", "x", "y")
    counts = lqr_fit(nested, "x", "y", by="key", bandwidth=0.3).select("key.g", "n").collect()
    assert sorted(counts) == [("A", 120), ("B", 120)]


def check_compact(spark, folder):
    data = spark.range(8000).selectExpr(
        "id as row",
        "id % 2 as g",
        "id / 8000 as x",
        "collate(if(id % 3 = 0, 'a', 'b'), 'UTF8_LCASE') as kind",
        "sin(id / 1300) + sin(id * id) as y",
    )
    whole = lqr_fit(data, ["x", "kind"], "y", by="g").cache()
    lqr_fit(data, ["x", "kind"], "y", by="g", compact=True).write.parquet(str(folder / "compact"))
    compact = spark.read.parquet(str(folder / "compact"))
    asked = data.where("row % 999 = 0").selectExpr("row", "g", "x", "upper(kind) as kind", "y")
    assert estimates(compact, asked) == estimates(whole, asked)
    assert sorted(lqr_cdf(compact, asked, "y").collect()) == sorted(
        lqr_cdf(whole, asked, "y").collect()
    )
    for row in compact.collect():
        with pytest.raises(localqr.LqrError, match="a compact fit does not hold"):
            localqr.lqr_load(row.model).fitted()
    with pytest.raises(ValueError, match="cannot be compact"):
        lqr_fit(data, "x", "y", by="g", bandwidth=0.2, compact=True)
    with pytest.raises(ValueError, match="compact must be"):
        lqr_fit(data, "x", "y", by="g", compact="perhaps")


def check(spark, folder):
    check_moments(spark)
    check_keys(spark, folder)
    check_messages(spark)
    check_dependence_and_shapes(spark)
    check_queries(spark)
    check_additive(spark)
    check_link_and_missing(spark, folder)
    check_mixed_tables(spark, folder)
    check_unions(spark)
    check_collations(spark)
    check_compact(spark, folder)
