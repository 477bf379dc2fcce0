"""The flags of each command. The core checks their values, and knows the defaults."""

import argparse
import datetime
import re
from collections.abc import Callable, Sequence
from typing import Any

import localqr
from localqr._cli.files import STANDARD, UsageError

EXAMPLES = {
    "fit": "localqr fit rents.csv --y rent --x area year --tau 0.1 0.5 0.9 --out model.arrow",
    "predict": "localqr predict model.arrow new.csv --interval 0.9 > scored.csv",
    "summary": "localqr summary model.arrow --tests",
    "calibrate": "localqr calibrate rents.csv --x area --tau 0.9 --out calibration.arrow",
    "info": "localqr info",
}
TABLE = "CSV or TSV (also gzipped), Parquet or Arrow; - for standard input"
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 7 * 86_400}
NEGATIVE = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)


def _value(word: str) -> Any:
    """A number, a duration such as 24h, an ISO date, or else the word itself."""
    if found := re.fullmatch(r"(\d+\.?\d*)(s|min|h|d|w)", word):
        return datetime.timedelta(seconds=float(found[1]) * SECONDS[found[2]])
    readers: list[Callable[[str], Any]] = [
        float,
        datetime.date.fromisoformat,
        datetime.datetime.fromisoformat,
    ]
    for read in readers:
        try:
            return read(word)
        except ValueError:
            pass
    return word


def _by_predictor(option: str, words: Sequence[str]) -> Any:
    """VALUE..., or NAME=VALUE,VALUE... for each predictor."""
    parts = [word.rpartition("=") for word in words]
    if len({bool(name) for name, _, _ in parts}) > 1:
        raise UsageError(f"{flag(option)} must name the column of every value, or of none")
    named: dict[str, list[Any]] = {}
    for name, _, values in parts:
        named.setdefault(name, []).extend(
            map(_value, values.split(",") if name or option == "shape" else [values])
        )
    return named.get("", named)


def _interactions(option: str, words: Sequence[str]) -> Any:
    return words[0] if len(words) == 1 and ":" not in words[0] else list(words)


def _one(kind: Callable[[str], Any], name: str, text: str) -> dict[str, Any]:
    return {"type": kind, "metavar": name, "help": text}


def _several(kind: Callable[[str], Any], name: str, text: str) -> dict[str, Any]:
    return _one(kind, name, text) | {"nargs": "+", "action": "extend"}


def _switch(text: str) -> dict[str, Any]:
    return {"action": argparse.BooleanOptionalAction, "help": text}


SHARED_OPTIONS = {
    "degree": _one(int, "N", "of the local polynomials, 0 to 3"),
    "kernel": _one(str, "NAME", "epanechnikov, biweight, tricube, triangular, uniform or gaussian"),
    "loss": _one(str, "NAME", "check, or squared for the mean"),
    "seed": _one(int, "N", "of every random choice"),
    "threads": _one(int, "N", "never changes a result"),
    "progress": _switch("show a bar on standard error"),
}
FIT_OPTIONS = {
    "tau": _several(float, "LEVEL", "the quantile levels; the median without any"),
    "shape": _several(str, "[COLUMN=]SHAPE", "increasing, decreasing, convex or concave"),
    "bounds": _one(float, "Y", "the lowest and the highest possible y; -inf or inf for none")
    | {"nargs": 2},
    "period": _several(str, "[COLUMN=]LENGTH", "after which x repeats, such as 360, 24h or 7d"),
    "breaks": _several(str, "[COLUMN=]X", "auto, none, or the only x at which a curve may jump"),
    "smoothness": _one(float, "FACTOR", "on the smoothing that the fit chooses"),
    "missing": _one(str, "RULE", "drop a row that lacks a predictor, or keep it"),
    "interactions": _several(str, "WHICH", "auto, pairs, none, or pairs as A:B"),
    "additive": _switch("fit a sum of terms"),
    "link": _one(str, "NAME", "auto, identity or log"),
    "noncrossing": _switch("keep the levels in order"),
    "method": _one(str, "NAME", "blend, pointwise, smoothed or fixed"),
    "bandwidth": _one(_value, "WIDTH", "a number, a duration such as 7d, yu-jones or cai-xu"),
    "scale": _one(float, "SIZE", "a constant noise scale"),
    **SHARED_OPTIONS,
}
CALIBRATE_OPTIONS = {
    "tau": _one(float, "LEVEL", "the quantile level"),
    "bandwidths": _several(_value, "WIDTH", "the increasing bandwidths to try"),
    "alpha": _one(float, "SHARE", "of the risk bound that false alarms may cost"),
    "r": _one(float, "POWER", "of the loss in that risk"),
    "noise": _one(str, "NAME", "ald, normal or t3"),
    "samples": _one(int, "N", "simulated samples"),
    "at": _several(str, "[COLUMN=]X", "the point whose windows are simulated"),
    **SHARED_OPTIONS,
}
COLUMNS = {
    "y": _one(str, "COLUMN", "the response; cells such as <0.25 are censored") | {"required": True},
    "x": _several(str, "COLUMN", "the predictors; without any, all other columns"),
    "categories": _several(str, "COLUMN", "predictors whose numbers are only labels"),
    "by": _several(str, "COLUMN", "fit each group on its own"),
    "weights": _one(str, "COLUMN", "case weights"),
    "cluster": _several(str, "COLUMN", "rows with one label may be dependent"),
    "time": _one(str, "COLUMN", "rows close in time may be dependent"),
    "left_censored": _one(str, "COLUMN", "true where y is below the value given"),
    "right_censored": _one(str, "COLUMN", "true where y is above it"),
}
TEXT_OPTIONS = {
    "delimiter": _one(str, "CHARACTER", "between cells, or tab"),
    "decimal": _one(str, "MARK", "the decimal mark, . or ,") | {"choices": [".", ","]},
    "dates": _one(str, "ORDER", "dmy or mdy") | {"choices": ["dmy", "mdy"]},
}
PREDICT_OPTIONS = {
    "tau": _several(float, "LEVEL", "any levels, in place of the fitted ones"),
    "interval": _one(float, "CHANCE", "add lower and upper, which hold a new y")
    | {"nargs": "?", "const": True},
    "centiles": _one(str, "COLUMN", "add the centile of y, or of this column")
    | {"nargs": "?", "const": True},
    "extrapolate": _one(str, "RULE", "constant or linear, beyond the data"),
    "out": _one(str, "FILE", "in place of standard output") | {"default": STANDARD},
}
OUT = _one(str, "FILE", "save the result, which every host can load")
TESTS = {"action": "store_true", "help": "add the p-value of each term"}
FIT_FILES = {
    "out": OUT,
    "compact": {"action": "store_true", "help": "save it without its rows"},
    "plot": _one(str, "FILE", "draw the fit, as .png, .pdf or .svg"),
    "tests": TESTS,
    "calibration": _one(str, "FILE", "from localqr calibrate"),
}
_READERS = dict.fromkeys(("shape", "period", "breaks", "at"), _by_predictor) | {
    "interactions": _interactions
}


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def options(given: argparse.Namespace, names: dict[str, Any]) -> dict[str, Any]:
    """Those that were given, as the Python package takes them."""
    found = {name: value for name in names if (value := getattr(given, name)) is not None}
    return {
        name: _READERS[name](name, own) if name in _READERS else own for name, own in found.items()
    }


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, allow_abbrev=False, formatter_class=formatter)
        # Else -inf and -1e3 would pass for flags.
        self._negative_number_matcher = NEGATIVE

    def error(self, message: str) -> Any:
        raise UsageError(f"{message}; see {self.prog} --help")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="localqr",
        description="Quantile curves that choose their own smoothness at every point.",
        epilog="examples:\n  " + "\n  ".join(EXAMPLES.values()),
    )
    top.add_argument("--version", action="version", version=f"localqr {localqr.__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, files: dict[str, str], groups: dict[str, Any]) -> None:
        own = commands.add_parser(
            name,
            help=text,
            description=text[0].upper() + text[1:] + ".",
            usage=" ".join(["%(prog)s", *map(str.upper, files), "[options]"]),
            prog=f"localqr {name}",
            epilog=f"example:\n  {EXAMPLES[name]}",
        )
        for file, about in files.items():
            own.add_argument(file, metavar=file.upper(), help=about)
        for title, flags in groups.items():
            group = own.add_argument_group(title)
            for option, settings in flags.items():
                group.add_argument(flag(option), **settings)

    model, text = (
        {"model": "from localqr fit --out"},
        {"where a text file is ambiguous": TEXT_OPTIONS},
    )
    x = {"x": _several(str, "COLUMN", "the predictors") | {"required": True}, "out": OUT}
    fit = {"columns": COLUMNS, "results": FIT_FILES, "the fit": FIT_OPTIONS}
    command("fit", "fit a table, and print the summary", {"table": TABLE}, fit | text)
    command(
        "predict",
        "write each row of a table with its levels",
        model | {"table": TABLE},
        {"results": PREDICT_OPTIONS} | text,
    )
    command("summary", "print the summary of a saved fit", model, {"results": {"tests": TESTS}})
    command(
        "calibrate",
        "simulate the critical values of the paper's methods",
        {"table": TABLE},
        {"the calibration": x | CALIBRATE_OPTIONS} | text,
    )
    command("info", "say which Java is used", {}, {})
    return top
