"""What each command does, given its arguments."""

import contextlib
import io
import shutil
import sys
import tempfile
import warnings
from argparse import Namespace
from collections.abc import Callable, Mapping
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

import localqr
from localqr import LqrError, _gateway
from localqr._cli import arguments, files, scored, tables
from localqr._cli.files import UsageError
from localqr._cli.scorer import Scorer
from localqr._results import Calibration, Fit, Summary

Result = TypeVar("Result")

# What the column of each option must hold. Labels are text, so that 007 is not 7.
USES = {
    "weights": "values",
    "time": "values",
    "left_censored": "marks",
    "right_censored": "marks",
    "by": "text",
    "cluster": "text",
    "categories": "text",
    "y": "response",
}


def fit(given: Namespace) -> None:
    files.check_outputs([given.out, given.plot], [given.table, given.calibration])
    if given.compact and given.out is None:
        raise UsageError("--compact is for the saved fit, so it needs --out")
    if given.plot is not None:
        _check_plot(given.plot)
    options = arguments.options(given, arguments.FIT_OPTIONS)
    if given.calibration is not None:
        options["calibration"] = _load(given.calibration, Calibration)
    roles = {role: getattr(given, role) for role in USES if getattr(given, role) is not None}
    with _opened(given) as source:
        x, uses = _columns(source, given.x, roles)
        table, marks = source.read(uses)
    if given.x is None:
        x = [name for name in x if not np.all(table[name].is_null(nan_is_null=True))] or x
    for name in set(marks) & set(roles):
        raise UsageError(
            f"{given.y} holds limits, which mark their rows; leave {arguments.flag(name)} out"
        )
    for name in roles.pop("categories", []):
        table = table.set_column(
            table.column_names.index(name), name, table[name].dictionary_encode()
        )

    def fitted(rows: pa.Table) -> Fit:
        own = {name: column[: len(rows)] for name, column in marks.items()}
        return localqr.lqr_fit(x, data=rows, **roles, **own, **options)

    model = _blaming_options(fitted, table)
    if given.out is not None:
        _save(localqr.lqr_compact(model) if given.compact else model, given.out)
    try:
        if given.plot is not None:
            image = io.BytesIO()
            model.plot().savefig(image, format=_suffix(given.plot), dpi=150)
            with files.whole(given.plot) as file:
                file.write(image.getvalue())
    finally:
        _report(_described(model, given.tests), given.out)


def _columns(
    source: tables.Source, x: list[str] | None, roles: Mapping[str, Any]
) -> tuple[list[str], dict[str, str]]:
    """The predictors, by default all columns without another role, and the use of each column."""
    named = {role: [names] if isinstance(names, str) else names for role, names in roles.items()}
    uses = {name: USES[role] for role, names in named.items() for name in names}
    spelt = dict(zip(source.places(list(uses)), uses, strict=True))
    if x is None:
        # A series is often fitted along its time.
        others = [
            name
            for role, names in named.items()
            if role not in ("categories", "time")
            for name in names
        ]
        taken = source.places(others)
        names = enumerate(source.names)
        x = [spelt.get(i, name) for i, name in names if i not in taken and not _is_index(name)]
        if not x:
            raise LqrError(f"{source.name} has no other column, so there is no predictor")
    if source.places([roles["y"]])[0] in source.places(x):
        raise UsageError(f"{roles['y']} is the response, so it cannot be among --x")
    for name in named.get("categories", []):
        if name not in x:
            raise UsageError(f"--categories names {name}, which is not among --x")
    # A predictor that is a label too keeps its own kind.
    own = {name: "text" if name in named.get("categories", []) else "any" for name in x}
    return x, uses | own


def _is_index(name: str) -> bool:
    """The column in which R or pandas saved the names of the rows."""
    return name in ("", "Unnamed: 0") or name.startswith("__index_level_")


def _blaming_options(work: Callable[[pa.Table], Result], table: pa.Table) -> Result:
    """A refusal that is the same without any row is of the options."""
    try:
        return work(table)
    except LqrError as error:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                work(table[:0])
            except LqrError as without:
                if len(table) > 0 and str(without) == str(error):
                    raise UsageError(error) from error
        raise


def _suffix(name: str) -> str:
    return Path(name).suffix.removeprefix(".").lower()


def _check_plot(name: str) -> None:
    try:
        import matplotlib
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError as error:
        raise ImportError("--plot needs matplotlib: pip install matplotlib") from error
    matplotlib.use("agg")
    if _suffix(name) not in FigureCanvasBase.get_supported_filetypes():
        raise UsageError(f"--plot must end as a picture does, in .png, .pdf or .svg, but is {name}")


def predict(given: Namespace) -> None:
    files.check_outputs([given.out], [given.model, given.table])
    model = _load(given.model, Fit)
    with _opened(given) as source, scored.writer(given.out, source) as write:
        scorer, done = Scorer(model, given, source.names), 0
        batches = chain(source.batches(scorer.uses, repeat=True), [None])
        for batch, following in pairwise(batches):
            assert batch is not None
            table = pa.table(batch.columns)
            with warnings.catch_warnings(record=True) as caught:
                added = _blaming_options(scorer.columns, table)
            # The core's counts are of one batch.
            rows = f" (rows {done + 1} to {done + len(table)})" if done or following else ""
            for one in caught:
                warnings.warn(f"{one.message}{rows}", one.category, stacklevel=1)
            done += len(table)
            # A limit has no one centile.
            for marks in [*batch.marks.values(), *(table[name] for name in scorer.marks)]:
                added["centile"] = np.where(np.asarray(marks) == 1, np.nan, added["centile"])
            write(batch, {scored.unused(name, source.names): own for name, own in added.items()})


def summary(given: Namespace) -> None:
    print(_described(_load(given.model, Fit | Calibration), given.tests))


def _described(result: Fit | Calibration, tests: bool) -> str:
    heading = str(_gateway.call("heading", result._contents)["heading"])
    if isinstance(result, Calibration):
        return heading
    heading = heading.replace(
        "\n", f" of {result._label('y')} on {', '.join(result.predictors)}\n", 1
    )
    if result._is_compact and not tests:
        return heading
    found = result.summary(tests)
    return repr(Summary(heading, found.table, found.note, found.terms))


def calibrate(given: Namespace) -> None:
    files.check_outputs([given.out], [given.table])
    options = arguments.options(given, arguments.CALIBRATE_OPTIONS)
    with _opened(given) as source:
        table, _ = source.read(dict.fromkeys(given.x, "values"))
    found = _blaming_options(lambda rows: localqr.lqr_calibrate(rows, **options), table)
    if given.out is not None:
        _save(found, given.out)
    _report(_described(found, False), given.out)


def _report(text: str, out: str | None) -> None:
    print(text, file=sys.stderr if out == files.STANDARD else sys.stdout)


def info(given: Namespace) -> None:
    for name, value in {"version": localqr.__version__, **localqr.lqr_info()}.items():
        print(f"{name}: {value}")


def _opened(given: Namespace) -> contextlib.AbstractContextManager[tables.Source]:
    return tables.opened(
        given.table, delimiter=given.delimiter, decimal=given.decimal, dates=given.dates
    )


def _load(name: str, kind: Any) -> Any:
    with files.on_disk(name) as path:
        found = localqr.lqr_load(path)
    if not isinstance(found, kind):
        raise LqrError(
            f"{name} holds a {type(found).__name__.lower()}, and not a {kind.__name__.lower()}"
        )
    return found


def _save(result: Fit | Calibration, name: str) -> None:
    if name != files.STANDARD and not files.is_special(name):
        localqr.lqr_save(result, name)
        return
    with tempfile.TemporaryDirectory(prefix="localqr-") as folder, files.whole(name) as pipe:
        localqr.lqr_save(result, Path(folder, "result"))
        with Path(folder, "result").open("rb") as file:
            shutil.copyfileobj(file, pipe)
