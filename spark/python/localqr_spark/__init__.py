"""One localqr model for each group of a Spark DataFrame. The executors' JVMs do the work."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from weakref import WeakSet

from pyspark.errors import IllegalArgumentException
from pyspark.sql import DataFrame, SparkSession

__all__ = ["JAR", "lqr_fit", "lqr_predict", "session"]

JAR = str(Path(__file__).with_name("localqr-spark.jar"))
"""The Java side, for `spark.jars`. A session that lacks it gets it on first use."""

_with_jar: WeakSet[SparkSession] = WeakSet()


def session(master: str | None = None, config: dict[str, Any] | None = None) -> SparkSession:
    """A session that has localqr. It keeps what spark-submit was given, and is local otherwise."""
    settings = ({} if master is None else {"spark.master": master}) | (config or {})
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    _entry(spark)
    return spark


def lqr_fit(
    data: DataFrame, x: str | Sequence[str], y: str, by: str | Sequence[str], **options: Any
) -> DataFrame:
    """Returns the `by` columns, model (the bytes of a saved fit), n, problem and warnings.

    The options are those of `localqr.lqr_fit`, but for `calibration`. `weights`, `cluster` and
    `time` name columns.
    """
    spark = _session_of(data, "data")
    plain = {name: _plain(spark, name, value) for name, value in options.items()}
    if not isinstance(y, str):
        raise ValueError(f"y must be the name of a column, but is {y!r}")
    return _call(spark, "fit", data._jdf, _names("by", by), _names("x", x), y, plain)


def lqr_predict(models: DataFrame, data: DataFrame, extrapolate: str = "constant") -> DataFrame:
    """Adds the column estimate to `data`: a number for one level, and an array for several.

    Beyond its data a curve is "constant" or "linear".
    """
    jvm: Any = _session_of(models, "models")._jvm
    if extrapolate not in ("constant", "linear"):
        raise ValueError(f'extrapolate must be "constant" or "linear", but is {extrapolate!r}')
    choice = jvm.org.localqr.Extrapolation.valueOf(extrapolate.upper())
    return _call(_session_of(data, "data"), "predict", models._jdf, data._jdf, choice)


def _session_of(frame: Any, name: str) -> SparkSession:
    if not isinstance(frame, DataFrame):
        raise TypeError(f"{name} must be a Spark DataFrame, but is a {type(frame).__name__}")
    _entry(frame.sparkSession)
    return frame.sparkSession


def _names(role: str, columns: Any) -> list[str]:
    is_one = isinstance(columns, str) or not hasattr(columns, "__len__")
    names = [columns] if is_one else list(columns)
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"{role} must be names of columns, but is {columns!r}")
    return names


def _plain(spark: SparkSession, name: str, value: Any) -> Any:
    """An option in the types that Py4J can pass."""
    if getattr(getattr(value, "dtype", None), "kind", "") == "m":
        value = value.astype("timedelta64[us]")
    value = value.tolist() if hasattr(type(value), "tolist") else value
    if isinstance(value, list | tuple | range):
        return [_plain(spark, name, item) for item in value]
    if isinstance(value, dict) and name == "shape":
        return {key: _plain(spark, name, item) for key, item in value.items()}
    if isinstance(value, datetime.timedelta):
        jvm: Any = spark._jvm
        seconds = value.days * 86_400 + value.seconds
        return jvm.java.time.Duration.ofSeconds(seconds, value.microseconds * 1000)
    if value is None or isinstance(value, str | int | float):
        return value
    raise ValueError(f"{name} cannot be passed to Spark as a {type(value).__name__}")


def _entry(spark: SparkSession) -> Any:
    if ".connect." in type(spark).__module__:
        raise RuntimeError("localqr needs a classic Spark session; Spark Connect is not supported")
    jvm: Any = spark._jvm
    # Unlike spark.jars, this adds to the user's own jars, and works in a running session. Each
    # session's executors need it, and so does each thread of the driver.
    is_loaded = type(jvm.org.localqr.spark.LqrSpark).__name__ == "JavaClass"
    is_listed = Path(JAR).name in spark.sparkContext.getConf().get("spark.jars", "")
    if not is_loaded or not (is_listed or spark in _with_jar):
        spark._jsparkSession.sessionState().resourceLoader().addJar(Path(JAR).as_uri())
        _with_jar.add(spark)
    return jvm.org.localqr.spark.LqrSpark


def _call(spark: SparkSession, method: str, *arguments: Any) -> DataFrame:
    try:
        return DataFrame(getattr(_entry(spark), method)(*arguments), spark)
    except IllegalArgumentException as error:
        raise ValueError(error.getMessage() or str(error).splitlines()[0]) from None
