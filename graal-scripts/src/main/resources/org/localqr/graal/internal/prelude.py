"""Defines localqr's globals for GraalPy. `call` is the one function that Java provides."""

from __future__ import annotations

import builtins
import os
from array import array

TYPE_CHECKING = False  # Importing typing would add a second to every start.
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Entries = list[tuple[str, Any]]

call: Callable[[str, Any, Entries], Any] = globals()["call"]
NAN = float("nan")


class LqrError(ValueError):
    """Input that localqr cannot work with. The message names the cause."""


class Dated(array):  # type: ignore[type-arg]
    """Doubles that stand for dates, times or durations. Views of them remember which."""

    kind = ""
    zone = ""


class Table(dict):  # type: ignore[type-arg]
    """Named columns, from a file or a query."""

    heading: Callable[[], str] | None = None

    def __missing__(self, name: str) -> Any:
        names = lines(self)
        try:
            ask(
                "no_column", None, [("table", "the table"), ("wanted", str(name)), ("names", names)]
            )
        except LqrError as error:
            raise KeyError(str(error)) from None

    def __str__(self) -> str:
        others = {name: v for name, v in self.items() if isinstance(v, str | dict)}
        columns = [(name, to_written(v, name)) for name, v in self.items() if name not in others]
        first = [self.heading()] if self.heading else []
        return "\n".join([*first, ask("show", None, columns)["text"], *map(str, others.values())])


def lines(texts: Any) -> str:
    return "".join(str(text).replace("\\", "\\b").replace("\n", "\\n") + "\n" for text in texts)


def numbered(first: str, index: int) -> str:
    return f"{first}{index + 1}" if index else first


def to_column(values: Any, name: str) -> tuple[Any, str]:
    """A buffer of doubles, and what they stand for."""
    try:
        view = memoryview(values)
    except TypeError:
        is_one = isinstance(values, str) or not hasattr(values, "__iter__")
        listed = [values] if is_one else list(values)
    else:
        if view.ndim != 1 or isinstance(values, bytes | bytearray):
            raise LqrError(f"{name} must be one column of numbers; cast bytes with memoryview")
        if view.format == "d":
            # Java reads the memory of a view, whatever its strides.
            packed = view if view.contiguous else array("d", view.tobytes())
            return packed, view.obj.kind if isinstance(view.obj, Dated) else "number"
        listed = view.tolist()
    try:
        return array("d", [NAN if value is None else value for value in listed]), "number"
    except TypeError:
        refuse_text(listed, name)
    known = [from_date(value, name) for value in listed]
    kinds = {kind for number, kind in known if number == number}
    if len(kinds) > 1:
        raise LqrError(f"{name} holds both a {' and a '.join(sorted(kinds))}; give one kind")
    kind = kinds.pop() if kinds else "number"
    return array("d", [number for number, _ in known]), kind


def refuse_text(values: list[Any], name: str) -> None:
    def is_number(text: str) -> bool:
        try:
            float(text)
        except ValueError:
            return False
        return True

    rows = [row for row, value in enumerate(values) if isinstance(value, str)]
    if rows:
        row = next((row for row in rows if not is_number(values[row])), rows[0])
        raise LqrError(
            f"{name} must hold numbers or dates, but holds text: row {row + 1} (counting from 1) "
            f"has {values[row]!r}; convert it first"
        )


def from_date(value: Any, name: str) -> tuple[float, str]:
    import datetime  # Only scripts that use dates should pay for the import.

    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=value.tzinfo or datetime.UTC).timestamp(), "time"
    if isinstance(value, datetime.date):
        return (value - datetime.date(1970, 1, 1)).days, "date"
    if isinstance(value, datetime.timedelta):
        return value.total_seconds(), "duration"
    if value is None or isinstance(value, int | float):
        return NAN if value is None else value, "number"
    raise LqrError(f"{name} must hold numbers or dates, but holds a {type(value).__name__}")


def entries_of(entry: str, values: Any, name: str) -> Entries:
    """Data keep their kind, and everything else is converted into the units of the data."""
    buffer, kind = to_column(values, name)
    kind_entry = f"{entry}_kind" if entry.startswith("data.") else f"kind.{entry}"
    if kind == "number":
        return [(entry, buffer)]
    zone = [(f"{entry}_zone", zone_of(values))] if entry.startswith(("data.", "at")) else []
    return [(entry, buffer), (kind_entry, kind), *zone]


def zone_of(values: Any) -> str:
    """Empty for times that are read off a wall clock."""
    if isinstance(values, memoryview) and isinstance(values.obj, Dated):
        return values.obj.zone
    listed = values if isinstance(values, list | tuple) else [values]
    zone = next((value.tzinfo for value in listed if hasattr(value, "tzinfo")), None)
    return "" if zone is None else getattr(zone, "key", "UTC")


def predictor_entries(entry: str, values: Any, name: str) -> Entries:
    """A predictor or its points, which may be text."""
    listed = values if isinstance(values, list | tuple) else [values]
    is_data = entry.startswith("data.")

    def holds(kind: type) -> bool:
        return all(v is None or isinstance(v, kind) for v in listed) and any(
            v is not None for v in listed
        )

    if holds(str):
        return [(entry, list(listed)), *([(f"{entry}_kind", "text")] if is_data else [])]
    # Only an additive model takes booleans as categories.
    labels = [(f"{entry}_labels", "False\nTrue\n")] if is_data and holds(bool) else []
    return entries_of(entry, values, name) + labels


def are_rows(values: Any, kind: Any) -> bool:
    is_list = isinstance(values, list | tuple) and len(values) > 0
    return is_list and all(isinstance(row, kind) for row in values)


def as_dict(row: Any) -> Any:
    return row._asdict() if hasattr(row, "_asdict") else row


def as_columns(values: Any) -> Any:
    """A list of rows that are dicts, as a dict of columns. Anything else stays as it is."""
    if not are_rows(values, dict):
        return values
    labels = dict.fromkeys(label for row in values for label in row)
    return {label: [row.get(label) for row in values] for label in labels}


def column_entries(first: str, values: Any, name: str) -> Entries:
    """One column, or a dict with a column for each predictor, or a list of rows."""
    values = as_dict(values)
    values = as_columns(list(map(as_dict, values)) if are_rows(values, tuple) else values)
    if are_rows(values, list | tuple):
        if len(set(map(len, values))) > 1:
            raise LqrError(f"the rows of {name} must have the same length")
        columns = enumerate(zip(*values, strict=True))
        return [e for axis, x in columns for e in predictor_entries(numbered(first, axis), x, name)]
    if not isinstance(values, dict):
        return predictor_entries(first, values, name)
    entries = []
    for axis, (label, column) in enumerate(values.items()):
        entry = numbered(first, axis)
        entries += [
            *predictor_entries(entry, column, f"{name} ({label})"),
            (f"{entry}_name", str(label)),
        ]
    return entries


def key_entries(role: str, by: Any) -> Entries:
    """One column of labels, a dict with several, or a list of rows that are dicts.

    A single label stands for all points.
    """
    by = as_columns(as_dict(by))
    entries: Entries = []
    for i, (name, key) in enumerate(by.items() if isinstance(by, dict) else [(None, by)]):
        entry = numbered(role, i)
        if name is not None:
            entries.append((f"{entry}_name", str(name)))
        if isinstance(key, memoryview) and isinstance(key.obj, Dated):
            entries += [(f"{entry}_kind", key.obj.kind), (f"{entry}_zone", key.obj.zone)]
            entries.append((entry, to_column(key, role)[0]))
            continue
        given = [key] if isinstance(key, str) or not hasattr(key, "__iter__") else list(key)
        if all(type(v) is float for v in given):
            entries.append((entry, to_column(given, role)[0]))
            continue
        if any(isinstance(v, dict) for v in given):
            raise LqrError(f"{role} must have a dict for every row, or for none")
        entries.append((entry, [None if v is None or v != v else str(v) for v in given]))
        if all(v is None or type(v) in (int, float) for v in given):
            entries.append((f"numerals.{entry}", "yes"))
    return entries


def split(values: Any, parts: int) -> list[Any]:
    size = len(values) // parts
    return [values[i * size : (i + 1) * size] for i in range(parts)]


def ask(operation: str, handle: Any, entries: Entries) -> dict[str, Any]:
    answer: dict[str, Any] = {}
    for name, kind, value in call(operation, handle, entries):
        if kind == "buffer":
            answer[name] = memoryview(value).cast("d")
        elif kind == "numbers":
            answer[name] = memoryview(array("d", list(value)))
        elif kind == "texts":
            answer[name] = [text if isinstance(text, str) else None for text in value]
        else:
            answer[name] = value
    if "error.kind" in answer:
        error = {"input": LqrError, "memory": MemoryError}.get(answer["error.kind"], RuntimeError)
        raise error(answer["error.message"])
    return answer


def under(prefix: str, answer: dict[str, Any]) -> dict[str, Any]:
    return {name[len(prefix) :]: v for name, v in answer.items() if name.startswith(prefix)}


def option_entries(options: dict[str, Any]) -> Entries:
    entries: Entries = []
    for name, value in options.items():
        if isinstance(value, str):
            entries.append((f"option.{name}", value))
        elif name == "interactions" and isinstance(value, list | tuple):
            entries += pair_entries(value)
        elif name == "breaks" or (name == "bounds" and isinstance(as_dict(value), dict)):
            entries += by_predictor(name, value)
        elif value is not None:
            entries += entries_of(f"option.{name}", value, name)
    return entries


def pair_entries(pairs: Any) -> Entries:
    """Each pair has a line for each of its names. The core finds them among the predictors."""
    entries: Entries = []
    for i, pair in enumerate(pairs or [[]]):
        names = pair if isinstance(pair, list | tuple) else [pair]
        entries.append((numbered("pairs.interactions", i), lines(names)))
    return entries


def by_predictor(option: str, value: Any) -> Entries:
    """An option in parts, each with any name. The core puts them in the order of the predictors."""
    value = as_dict(value)
    parts = [
        (str(name), part)
        for name, given in (value.items() if isinstance(value, dict) else [("", value)])
        if given is not None
        for part in (given if isinstance(given, list | tuple | set) and given else [given])
    ]
    entries: Entries = []
    for i, (name, part) in enumerate(parts):
        entry = numbered(f"part.{option}", i)
        # The core would read False as a break at 0.
        part = str(part) if option == "breaks" and isinstance(part, bool) else part
        entries += [(entry, part)] if isinstance(part, str) else entries_of(entry, part, option)
        entries.append((f"{entry}_name", name))
    return entries


class Result:
    def __init__(self, state: dict[str, Any]) -> None:
        self._handle = state["handle"]
        self.kernel = state["kernel"]
        self.degree = int(state["degree"][0]) if "degree" in state else None
        self.warnings = list(under("warning.", state).values())

    def __repr__(self) -> str:
        return str(ask("heading", self._handle, [])["heading"])


def handle_of(result: Any, kind: type[Result], name: str, source: str) -> Any:
    if not isinstance(result, kind):
        raise LqrError(f"{name} must come from {source}")
    return result._handle


class Calibration(Result):
    def __init__(self, state: dict[str, Any]) -> None:
        super().__init__(state)
        self.critical_values = state["critical_values"]
        self.bandwidths = state["bandwidths"]
        self.risk_bound = state["risk_bound"][0]
        self.tau = state["tau"][0]


class Fit(Result):
    def __init__(self, state: dict[str, Any], threads: int | None = None) -> None:
        super().__init__(state)
        self._threads = threads
        self._predictors = int(state["predictors"][0])
        self._is_additive = "additive" in state
        self.tau = tuple(state["tau"])
        self.method = state["method"]
        self.bandwidth = state.get("bandwidth")
        self.n = int(state["rows"][0])
        self.dropped = int(state["dropped"][0])
        self.groups = under("groups.", state) or None

    def predict(
        self, at: Any, deriv: int = 0, *, by: Any = None, extrapolate: Any = None, tau: Any = None
    ) -> Any:
        if at is None:
            raise LqrError("at is missing; fitted() gives the curves at the data")
        slopes = self._predictors if deriv else 1
        answer = query(self, "predict", at, by, deriv=deriv, extrapolate=extrapolate, tau=tau)
        return self._by_level(answer["estimate"], slopes, tau)

    def fitted(self) -> Any:
        return self._by_level(query(self, "fitted")["estimate"])

    def summary(self, tests: Any = None) -> dict[str, Any]:
        summary = query(self, "summary")
        summary.heading = self.__repr__
        if self._is_additive or tests:
            summary["terms"] = query(self, "ranking", tests=tests)
        return summary

    def _by_level(self, estimates: Any, slopes: int = 1, tau: Any = None) -> Any:
        levels = split(estimates, len(to_column(self.tau if tau is None else tau, "tau")[0]))
        levels = levels if slopes == 1 else [split(level, slopes) for level in levels]
        return levels[0] if len(levels) == 1 else levels


def query(
    fit: Fit,
    operation: str,
    at: Any = None,
    by: Any = None,
    y: Any = None,
    entries: Any = (),
    **options: Any,
) -> Table:
    handle = handle_of(fit, Fit, "fit", "lqr_fit")
    points = [*entries, *([] if at is None else column_entries("at", at, "at"))]
    if by is not None:
        points += key_entries("by", by)
    if y is not None:
        points.append(("at_y", to_column(y, "y")[0]))
    answer = ask(operation, handle, option_entries({"threads": fit._threads, **options}) + points)
    fit.warnings = list(dict.fromkeys([*fit.warnings, *under("warning.", answer).values()]))
    return Table({name: v for name, v in answer.items() if not name.startswith("warning.")})


def response_entry(y: Any) -> tuple[str, Any]:
    """The core reads a y that has limits, such as "<0.25"."""
    cells = y if isinstance(y, list | tuple) else []
    if any(isinstance(cell, str) and cell.lstrip().startswith(tuple("<>≤≥")) for cell in cells):
        return "limits", [None if cell is None or cell != cell else str(cell) for cell in cells]
    return "data.y", to_column(y, "y")[0]


def lqr_fit(
    x: Any,
    y: Any,
    tau: Any = None,
    *,
    weights: Any = None,
    calibration: Any = None,
    by: Any = None,
    shape: Any = None,
    cluster: Any = None,
    **options: Any,
) -> Fit:
    data = [*column_entries("data.x", x, "x"), response_entry(y)]
    if weights is not None:
        data.append(("data.weights", to_column(weights, "weights")[0]))
    if by is not None:
        data += key_entries("by", by)
    if cluster is not None:
        data += key_entries("cluster", cluster)
    for role in ("time", "left_censored", "right_censored"):
        if (values := options.pop(role, None)) is not None:
            data.append((f"data.{role}", to_column(values, role)[0]))
    if calibration is not None:
        calibration = handle_of(calibration, Calibration, "calibration", "lqr_calibrate")
    given = by_predictor("shape", shape) + by_predictor("period", options.pop("period", None))
    given += option_entries({"tau": tau, **options})
    state = ask("fit", calibration, data + given)
    return Fit(state, options.get("threads"))


def lqr_calibrate(x: Any, tau: Any = None, **options: Any) -> Calibration:
    entries = column_entries("data.x", x, "x") + by_predictor("at", options.pop("at", None))
    entries += option_entries({"tau": tau, **options})
    return Calibration(ask("calibrate", None, entries))


def lqr_path(fit: Fit, at: Any = None, *, by: Any = None) -> dict[str, Any]:
    return query(fit, "path", at, by)


def lqr_bands(
    fit: Fit,
    at: Any = None,
    level: Any = None,
    type: Any = None,
    *,
    by: Any = None,
    deriv: Any = None,
    extrapolate: Any = None,
) -> dict[str, Any]:
    return query(fit, "bands", at, by, level=level, type=type, deriv=deriv, extrapolate=extrapolate)


def lqr_terms(
    fit: Fit,
    at: Any = None,
    level: Any = None,
    *,
    by: Any = None,
    type: Any = None,
    deriv: Any = None,
) -> dict[str, Any]:
    return query(fit, "terms", at, by, level=level, type=type, deriv=deriv)


def lqr_cdf(fit: Fit, at: Any = None, y: Any = None, *, by: Any = None) -> Any:
    return query(fit, "cdf", at, by, y)["estimate"]


def lqr_shortfall(
    fit: Fit, at: Any = None, tau: Any = None, tail: Any = None, *, by: Any = None
) -> Any:
    answer = query(fit, "shortfall", at, by, tau=tau, tail=tail)
    return fit._by_level(answer["estimate"], tau=tau)


def lqr_contrast(
    fit: Fit,
    at: Any = None,
    reference: Any = None,
    level: Any = None,
    type: Any = None,
    deriv: Any = None,
    average: Any = None,
    versus: Any = None,
) -> dict[str, Any]:
    given = [] if reference is None else column_entries("at", reference, "reference")
    entries = [(f"reference.{name}", value) for name, value in given]
    options = {"level": level, "type": type, "deriv": deriv, "average": average, "versus": versus}
    return query(fit, "contrast", at, entries=entries, **options)


def lqr_test(fit: Fit, hypothesis: Any = None, term: Any = None) -> dict[str, Any]:
    names = term if isinstance(term, list | tuple) else [term]
    entries = [] if term is None else [("term", lines(names))]
    return query(fit, "test", entries=entries, hypothesis=hypothesis)


def lqr_breaks(fit: Fit, level: Any = None) -> dict[str, Any]:
    return query(fit, "breaks", level=level)


def lqr_score(fit: Fit, data: Any = None, split: Any = None) -> dict[str, Any]:
    if isinstance(split, str) and data is None:
        return query(fit, "score", entries=[("split_name", split)])
    values = Table(as_columns(data))[split] if isinstance(split, str) else split
    return query(fit, "score", data, entries=[] if split is None else key_entries("split", values))


def lqr_compact(fit: Fit) -> Fit:
    handle = handle_of(fit, Fit, "fit", "lqr_fit")
    return Fit(ask("compact", handle, option_entries({"threads": fit._threads})), fit._threads)


def lqr_save(result: Result, path: Any) -> None:
    handle = handle_of(result, Result, "result", "lqr_fit or lqr_calibrate")
    ask("save", handle, located(path) + umask())


def lqr_load(path: Any) -> Result:
    state = ask("load", None, located(path))
    return Fit(state) if state["kind"] == "fit" else Calibration(state)


def lqr_read_table(path: Any, **options: Any) -> dict[str, Any]:
    answer = ask("read_table", None, located(path) + option_entries(options))
    table = Table(under("column.", answer))
    for name, kind in under("kind.", answer).items():
        dated = Dated("d", table[name].tobytes())
        dated.kind, dated.zone = kind, answer.get(f"zone.{name}", "")
        table[name] = memoryview(dated)
    return table


def lqr_write_table(table: dict[str, Any], path: Any) -> None:
    columns = [(f"column.{name}", to_written(values, name)) for name, values in table.items()]
    ask("write_table", None, located(path) + umask() + columns)


def lqr_info() -> dict[str, Any]:
    info = {k: v if isinstance(v, str) else int(v[0]) for k, v in ask("info", None, []).items()}
    return info | {"vector": bool(info["vector"])}


def to_written(values: Any, name: str) -> Any:
    if isinstance(values, list | tuple) and any(isinstance(value, str) for value in values):
        return [None if value is None else str(value) for value in values]
    return to_column(values, name)[0]


def located(path: Any) -> Entries:
    """Java does not follow a script's change of directory."""
    try:
        return [("path", os.path.abspath(path))]
    except OSError:  # A context without file access has no working directory.
        return [("path", os.fspath(path))]


def umask() -> Entries:
    """GraalPy keeps a mask of its own, which the process does not have."""
    mask = os.umask(0o077)
    os.umask(mask)
    return [("added_umask", f"{mask:o}")]


vars(builtins).update({k: v for k, v in globals().items() if k.lower().startswith("lqr")})
