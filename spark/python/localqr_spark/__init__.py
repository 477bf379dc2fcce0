"""One localqr model for each group of a Spark DataFrame. The executors' JVMs do the work."""

import atexit
import datetime
import shutil
import tempfile
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any, cast
from weakref import WeakSet

from pyspark.errors import IllegalArgumentException
from pyspark.sql import DataFrame, Row, SparkSession

__all__ = [
    "JAR",
    "lqr_bands",
    "lqr_breaks",
    "lqr_cdf",
    "lqr_contrast",
    "lqr_fit",
    "lqr_predict",
    "lqr_score",
    "lqr_shortfall",
    "lqr_summary",
    "lqr_terms",
    "lqr_test",
    "session",
]


def _jar_on_disk() -> str:
    """Java needs a file, so a package in a zip, as from `--py-files`, unpacks its jar."""
    jar = resources.files(__name__) / "localqr-spark.jar"
    if isinstance(jar, Path) or not jar.is_file():
        return str(jar)
    folder = tempfile.mkdtemp(prefix="localqr-spark-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    unpacked = Path(folder, jar.name)
    unpacked.write_bytes(jar.read_bytes())
    return str(unpacked)


JAR = _jar_on_disk()
"""The Java side, for `spark.jars`. A session that lacks it gets it on first use."""

_NAMED_OPTIONS = ("shape", "period", "bounds", "breaks", "reference")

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

    The options are those of `localqr.lqr_fit`, but for `calibration`. `weights`, `cluster`, `time`,
    `left_censored` and `right_censored` name columns. Strings among `x` are categories, and make
    the models additive. So does a null among `x` in any group, with `missing="keep"`. With
    `compact=True`, the models hold no rows, as from `localqr.lqr_compact`.
    """
    spark = _session_of(data, "data")
    plain = _options(spark, options)
    return _call(spark, "fit", data._jdf, _names("by", by), _names("x", x), _response(y), plain)


def lqr_predict(
    models: DataFrame,
    data: DataFrame,
    extrapolate: str | None = None,
    tau: Any = None,
    deriv: int | None = None,
) -> DataFrame:
    """Adds the column estimate to `data`: a number for one level, and an array for several.

    The options are those of `localqr.Fit.predict`. A gradient has the predictors of one level next
    to each other.
    """
    return _ask("predict", models, data, extrapolate=extrapolate, tau=tau, deriv=deriv)


def lqr_bands(
    models: DataFrame,
    data: DataFrame,
    level: float | None = None,
    type: str | None = None,
    deriv: int | None = None,
    extrapolate: str | None = None,
) -> DataFrame:
    """Adds estimate, lower and upper, with the options of `localqr.lqr_bands`."""
    return _ask("bands", models, data, level=level, type=type, deriv=deriv, extrapolate=extrapolate)


def lqr_cdf(models: DataFrame, data: DataFrame, y: str) -> DataFrame:
    """Adds the column cdf: the centile of the column `y` in each row."""
    _session_of(models, "models")
    return _call(_session_of(data, "data"), "cdf", models._jdf, data._jdf, _response(y))


def lqr_shortfall(
    models: DataFrame, data: DataFrame, tau: Any = None, tail: str | None = None
) -> DataFrame:
    """Adds shortfall, with the options of `localqr.lqr_shortfall`, and a warning or null.

    The warning says that the tail has no mean, or may have none.
    """
    return _ask("shortfall", models, data, tau=tau, tail=tail)


def lqr_terms(
    models: DataFrame,
    at: DataFrame | None = None,
    level: float | None = None,
    type: str | None = None,
    deriv: int | None = None,
) -> DataFrame:
    """For each additive model: its keys, and `localqr.lqr_terms` across its data.

    With `at`, each of its rows comes once for each term and level, with the same columns added.
    """
    options = {"level": level, "type": type, "deriv": deriv}
    if at is not None:
        return _ask("terms", models, at, **options)
    return _describe("terms", models, **options)


def lqr_summary(models: DataFrame, tests: bool | None = None) -> DataFrame:
    """For each fitted group and level: the keys, the columns of a fit's summary, and its note.

    `tests=True` adds a p_value to each of the terms.
    """
    return _describe("summary", models, tests=tests)


def lqr_contrast(
    models: DataFrame,
    at: DataFrame | None = None,
    reference: Any = None,
    level: float | None = None,
    type: str | None = None,
    deriv: int | None = None,
    average: bool | None = None,
    versus: float | None = None,
) -> DataFrame:
    """Each row of `at` once for each level, with tau, estimate, se, lower and upper.

    `reference` is one row, as a dict, a Row or a DataFrame. It has some predictors, all keys, or
    both. If `at` has no key, every group gets all its rows. With `average=True`, each group gets
    one row for each level, and without `at` that is over its fitted rows. The other options are
    those of `localqr.lqr_contrast`.
    """
    if isinstance(reference, DataFrame):
        rows = reference.take(2)
        if len(rows) != 1:
            raise ValueError("reference must have one row, as the rows of Spark have no order")
        reference = rows[0]
    options = {"type": type, "deriv": deriv, "average": average, "versus": versus}
    return _ask("contrast", models, at, reference=reference, level=level, **options)


def lqr_test(
    models: DataFrame, hypothesis: str | None = None, term: str | Sequence[str] | None = None
) -> DataFrame:
    """For each fitted group: the keys, and `localqr.lqr_test`.

    The hypothesis "equal" has no keys, and takes the rows of all groups into one task.
    """
    return _describe("test", models, hypothesis=hypothesis, term=term)


def lqr_breaks(models: DataFrame, level: float | None = None) -> DataFrame:
    """For each fitted group: the keys, and `localqr.lqr_breaks`."""
    return _describe("breaks", models, level=level)


def lqr_score(
    models: DataFrame, data: DataFrame | None = None, split: str | None = None, y: str | None = None
) -> DataFrame:
    """For each fitted group: the keys, and `localqr.lqr_score`.

    `split` names a column. So does `y`, if the response of `data` has another name than in the fit.
    """
    return _ask("score", models, data, split=split, y=y)


def _describe(method: str, models: DataFrame, **options: Any) -> DataFrame:
    spark = _session_of(models, "models")
    return _call(spark, method, models._jdf, _options(spark, options))


def _ask(method: str, models: DataFrame, data: DataFrame | None, **options: Any) -> DataFrame:
    spark = _session_of(models, "models")
    if data is None and method in ("contrast", "score"):
        return _call(spark, method, models._jdf, None, _options(spark, options))
    spark = _session_of(data, "data")
    return _call(spark, method, models._jdf, cast("DataFrame", data)._jdf, _options(spark, options))


def _options(spark: SparkSession, options: dict[str, Any]) -> dict[str, Any]:
    return {name: _plain(spark, name, value) for name, value in options.items()}


def _response(y: Any) -> str:
    if not isinstance(y, str):
        raise ValueError(f"y must be the name of a column, but is {y!r}")
    return y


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
    value = _with_names(value) if name in _NAMED_OPTIONS else value
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if kind == "m":
        value = value.astype("timedelta64[us]")
    elif kind == "M" and str(value.dtype) == "datetime64[ns]":
        value = value.astype("datetime64[us]")
    value = value.tolist() if hasattr(type(value), "tolist") else value
    if isinstance(value, list | tuple | range):
        return [_plain(spark, name, item) for item in value]
    if isinstance(value, dict) and name in _NAMED_OPTIONS:
        return {key: _plain(spark, name, item) for key, item in value.items()}
    jvm: Any = spark._jvm
    if isinstance(value, datetime.datetime):
        if value.tzinfo is None:
            raise ValueError(f"{name} must be a time with a zone, but is {value}")
        return jvm.java.time.Instant.ofEpochMilli(round(1000 * value.timestamp()))
    if isinstance(value, datetime.date):
        return jvm.java.time.LocalDate.of(value.year, value.month, value.day)
    if isinstance(value, datetime.timedelta):
        seconds = value.days * 86_400 + value.seconds
        return jvm.java.time.Duration.ofSeconds(seconds, value.microseconds * 1000)
    if value is None or isinstance(value, str | int | float):
        return value
    raise ValueError(f"{name} cannot be passed to Spark as a {type(value).__name__}")


def _with_names(value: Any) -> Any:
    """A row, a named tuple or a pandas series with names, as a dict. Anything else stays."""
    if isinstance(value, Row) and hasattr(value, "__fields__"):
        return value.asDict()
    if hasattr(type(value), "iloc") and list(value.index) != list(range(len(value))):
        return value.dropna().to_dict()
    return value._asdict() if hasattr(value, "_asdict") else value


def _entry(spark: SparkSession) -> Any:
    if ".connect." in type(spark).__module__:
        raise RuntimeError("localqr needs a classic Spark session; Spark Connect is not supported")
    jvm: Any = spark._jvm
    # Unlike spark.jars, this adds to the user's own jars, and works in a running session. Each
    # session's executors need it, and so does each thread of the driver.
    is_loaded = type(jvm.org.localqr.spark.LqrSpark).__name__ == "JavaClass"
    is_listed = Path(JAR).name in spark.sparkContext.getConf().get("spark.jars", "")
    if not Path(JAR).is_file():
        if not is_loaded:
            raise RuntimeError(
                f"{JAR} is missing; ship the whole package, or give that jar to Spark with --jars"
            )
    elif not is_loaded or not (is_listed or spark in _with_jar):
        spark._jsparkSession.sessionState().resourceLoader().addJar(Path(JAR).as_uri())
        _with_jar.add(spark)
    return jvm.org.localqr.spark.LqrSpark


def _call(spark: SparkSession, method: str, *arguments: Any) -> DataFrame:
    try:
        return DataFrame(getattr(_entry(spark), method)(*arguments), spark)
    except IllegalArgumentException as error:
        raise ValueError(error.getMessage() or str(error).splitlines()[0]) from None
