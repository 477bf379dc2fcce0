"""One localqr model for each group of a Spark DataFrame. The executors' JVMs do the work."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyspark.errors import IllegalArgumentException
from pyspark.sql import DataFrame, SparkSession

__all__ = ["JAR", "lqr_fit", "lqr_predict", "session"]

JAR = str(Path(__file__).with_name("localqr-spark.jar"))
"""Put this in `spark.jars` when you build the session yourself."""


def session(master: str = "local[*]", config: dict[str, Any] | None = None) -> SparkSession:
    """A session that has localqr. By default it is local, and needs no set-up."""
    settings = {"spark.master": master, **(config or {})}
    settings["spark.jars"] = ",".join(filter(None, [JAR, settings.get("spark.jars")]))
    return SparkSession.builder.config(map=settings).getOrCreate()


def lqr_fit(
    data: DataFrame, x: str | Sequence[str], y: str, by: str | Sequence[str], **options: Any
) -> DataFrame:
    """Returns the `by` columns, model (the bytes of a saved fit), n, problem and warnings.

    The options are those of `localqr.lqr_fit`, but for `calibration`; `weights` names a column.
    """
    plain = {name: _plain(value) for name, value in options.items()}
    return _call(data.sparkSession, "fit", data._jdf, _names(by), _names(x), y, plain)


def lqr_predict(models: DataFrame, data: DataFrame) -> DataFrame:
    """Adds the column estimate to `data`: a number for one level, and an array for several."""
    return _call(data.sparkSession, "predict", models._jdf, data._jdf)


def _names(columns: str | Sequence[str]) -> list[str]:
    return [columns] if isinstance(columns, str) else list(columns)


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _call(spark: SparkSession, method: str, *arguments: Any) -> DataFrame:
    jvm: Any = spark._jvm
    entry = jvm.org.localqr.spark.LqrSpark
    if type(entry).__name__ != "JavaClass":
        raise RuntimeError(
            "this Spark session lacks localqr; start it with localqr_spark.session(), "
            "or put localqr_spark.JAR in spark.jars"
        )
    try:
        return DataFrame(getattr(entry, method)(*arguments), spark)
    except IllegalArgumentException as error:
        raise ValueError(error.getMessage() or str(error).splitlines()[0]) from None
