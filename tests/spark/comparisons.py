"""Contrasts, tests, breaks and scores equal those of one machine. on_spark.py runs this."""

import localqr
import localqr_spark as on_spark
import numpy as np
import pyarrow as pa
import pytest


def assert_same(frame, table, order, columns):
    found = frame.orderBy(*order).toArrow()
    expected = table.rename_columns([{"group": "g"}.get(n, n) for n in table.column_names])
    expected = expected.sort_by([(name, "ascending") for name in order])
    assert found.num_rows == expected.num_rows > 0
    for name in columns:
        assert found[name].to_pylist() == pytest.approx(expected[name].to_pylist(), abs=1e-9), name


def check(spark):
    random = np.random.default_rng(5)
    x, row = random.random(600), np.arange(600)
    # The groups meet their categories in different orders.
    table = pa.table(
        {
            "g": np.where(row % 2, "b", "a"),
            "x": x,
            "kind": np.array(["u", "v", "w"])[row % 3],
            "y": x + (x >= 0.5) + (row % 3) * (row % 2) + random.normal(0, 0.3, 600),
        }
    )
    data = spark.createDataFrame(table).localCheckpoint()
    options = {"by": "g", "tau": [0.25, 0.5], "breaks": {"x": [0.5]}}
    models = on_spark.lqr_fit(data, ["x", "kind"], "y", **options).localCheckpoint()
    fit = localqr.lqr_fit(["x", "kind"], "y", data=table, **options)

    at, sizes = pa.table({"x": [0.2, 0.7], "kind": ["w", "v"]}), ["estimate", "se", "lower"]
    for reference in ({"g": "a"}, {"kind": "u", "x": 0.4}):
        assert_same(
            on_spark.lqr_contrast(
                models,
                spark.createDataFrame(at),
                reference,
                type="uniform" if "x" in reference else None,
            ),
            pa.concat_tables(
                localqr.lqr_contrast(
                    fit,
                    at.append_column("g", [[g, g]]),
                    reference,
                    type="uniform" if "x" in reference else None,
                )
                for g in "ab"
            ),
            ["g", "tau", "x"],
            sizes,
        )
    each = [
        localqr.lqr_contrast(fit.group(g), deriv=1, average=True)["se"][0].as_py() for g in "ab"
    ]
    slopes = on_spark.lqr_contrast(models, deriv=1, average=True).where("tau = 0.25").orderBy("g")
    assert [(row.term, row.se) for row in slopes.collect()] == [
        ("x", pytest.approx(se)) for se in each
    ]
    assert_same(on_spark.lqr_test(models), localqr.lqr_test(fit), ["g", "term", "tau"], ["p_value"])
    equal = on_spark.lqr_test(models, "equal")
    assert_same(equal, localqr.lqr_test(fit, "equal"), ["tau"], ["statistic"])
    breaks = on_spark.lqr_breaks(models)
    assert_same(breaks, localqr.lqr_breaks(fit), ["g", "kind", "tau"], ["given", "upper"])
    scores = on_spark.lqr_score(models, data, "kind").where("g = 'b'")
    own = table.filter(row % 2 == 1)
    assert_same(scores, localqr.lqr_score(fit, own, "kind"), ["split", "tau"], ["rows", "loss"])
    validated = on_spark.lqr_score(models).where("g = 'a'")
    assert_same(validated, localqr.lqr_score(fit.group("a")), ["tau"], ["rows", "loss"])
    assert on_spark.lqr_summary(models, tests=True).first().terms[0].p_value < 1e-6

    with pytest.raises(ValueError, match="hypothesis must be"):
        on_spark.lqr_test(models, "curved")
    with pytest.raises(ValueError, match='reference names "knd"'):
        on_spark.lqr_contrast(models, reference={"knd": "u"}, average=True)
    with pytest.raises(ValueError, match="one fitted group"):
        on_spark.lqr_contrast(models, reference={"g": "c"}, average=True)
    with pytest.raises(ValueError, match="scores of its own"):
        on_spark.lqr_score(models, split="g")
    check_censoring(spark, table)


def check_censoring(spark, whole):
    y = whole["y"].to_numpy()
    limit = np.random.default_rng(6).uniform(0, 8, len(y))
    table = whole.drop(["y"]).append_column("y", [np.minimum(y, limit)])
    table = table.append_column("lost", [y > limit])
    data = spark.createDataFrame(table).localCheckpoint()
    models = on_spark.lqr_fit(data, "x", "y", "g", right_censored="lost").localCheckpoint()
    own = table.filter(np.array(table["g"]) == "a")
    fit = localqr.lqr_fit("x", "y", data=own, right_censored="lost")
    at = spark.createDataFrame([("a", 0.3), ("a", 0.8)], ["g", "x"])
    bands = localqr.lqr_bands(fit, [0.3, 0.8])
    assert_same(on_spark.lqr_bands(models, at), bands, ["x"], ["estimate", "upper"])
    scores = on_spark.lqr_score(models, data).where("g = 'a'")
    assert_same(scores, localqr.lqr_score(fit, own), ["tau"], ["loss"])
    with pytest.raises(ValueError, match="right_censored needs"):
        on_spark.lqr_fit(data, "x", "y", "g", right_censored="lost", bandwidth=1)
