"""The tables that a command reads: text through the core's reader, and Parquet or Arrow."""

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from localqr import _convert, _gateway
from localqr._cli import files
from localqr._errors import LqrError
from localqr._messages import Message, joined, lines, under

BATCH_ROWS = 65_536
MARKS = ("left_censored", "right_censored")


@dataclass
class Batch:
    """Some rows: the columns that were asked for, and if wanted the rows as the file has them."""

    columns: dict[str, pa.Array] = field(default_factory=dict)
    # Those of a response that has limits.
    marks: dict[str, pa.Array] = field(default_factory=dict)
    header: str = ""
    records: list[str] = field(default_factory=list)
    whole: pa.Table | None = None


class Source:
    """A table. `uses` says for each wanted column what it must hold, in the core's words."""

    name: str
    names: list[str]
    delimiter, decimal = ",", "."

    def batches(self, uses: Mapping[str, str], repeat: bool) -> Iterator[Batch]:
        """At least one, which may be empty."""
        raise NotImplementedError

    def places(self, wanted: Sequence[str]) -> list[int]:
        request = {"wanted": joined(wanted), "names": joined(self.names), "shown_as": self.name}
        return [int(place) for place in _gateway.call("text_columns", request)["columns"]]

    def read(self, uses: Mapping[str, str]) -> tuple[pa.Table, dict[str, pa.ChunkedArray]]:
        """All rows, and any marks."""
        parts = list(self.batches(uses, repeat=False))
        columns = {name: pa.chunked_array([one.columns[name] for one in parts]) for name in uses}
        marks = {
            name: pa.chunked_array([one.marks[name] for one in parts]) for name in parts[0].marks
        }
        return pa.table(columns), {name: own for name, own in marks.items() if np.any(own)}


class Text(Source):
    def __init__(self, path: Path, name: str, options: Mapping[str, Any]) -> None:
        request = {"path": os.path.abspath(path), "shown_as": name} | _convert.options(**options)
        try:
            found = _gateway.call("text_open", request, False)
        except LqrError as error:
            raise files.UsageError(error) if str(error).startswith("--") else error from None
        self.name, self.names = name, lines(found["names"])
        self.delimiter, self.decimal = str(found["delimiter"]), str(found["decimal"])

    def batches(self, uses: Mapping[str, str], repeat: bool) -> Iterator[Batch]:
        request: Message = {"columns": np.array(self.places(list(uses)), float)}
        request |= {"uses": joined(uses.values())} | ({"repeat": "yes"} if repeat else {})
        found: Message = {}
        while "last" not in found:
            found = _gateway.call("text_rows", request, False)
            batch = Batch(header=str(found["header"]), records=lines(found["records"]))
            for i, name in enumerate(uses):
                own = under(f"column{i}.", found)
                batch.columns[name] = _array(own)
                batch.marks |= {mark: pa.array(own[mark] == 1) for mark in MARKS if mark in own}
            yield batch


def _array(entries: Message) -> pa.Array:
    values = np.asarray(entries["values"])
    if entries["kind"] == "truth":
        return pa.array(values == 1, mask=np.isnan(values))
    if entries["kind"] == "duration":
        ticks = np.round(1e6 * np.nan_to_num(values)).astype(np.int64)
        return pa.array(ticks, pa.duration("us"), mask=np.isnan(values))
    labels = tuple(lines(entries["labels"]))
    return _convert.Axis(str(entries["kind"]), str(entries["zone"]), labels).restore(values)


class Columnar(Source):
    def __init__(self, name: str, schema: pa.Schema, parts: Iterator[pa.RecordBatch]) -> None:
        self.name, self.names, self._schema, self._parts = name, schema.names, schema, parts

    def batches(self, uses: Mapping[str, str], repeat: bool) -> Iterator[Batch]:
        places = self.places(list(uses))
        for table in self._tables():
            batch = Batch(whole=table if repeat else None)
            for name, place in zip(uses, places, strict=True):
                column = table.column(place).combine_chunks()
                is_number = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
                batch.columns[name] = (
                    column.cast("string") if uses[name] == "text" and is_number else column
                )
            yield batch

    def _tables(self) -> Iterator[pa.Table]:
        is_empty = True
        with _reading(self.name):
            for part in self._parts:
                for start in range(0, part.num_rows, BATCH_ROWS):
                    is_empty = False
                    yield pa.Table.from_batches([part.slice(start, BATCH_ROWS)])
        if is_empty:
            yield self._schema.empty_table()


@contextlib.contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        reason = getattr(error, "strerror", None) or f"it is damaged ({error})"
        raise LqrError(f"cannot read {name}: {reason}") from error


@contextlib.contextmanager
def opened(name: str, **options: Any) -> Iterator[Source]:
    """Its first bytes say what kind of file it is, whatever its name."""
    shown = "standard input" if name == files.STANDARD else name
    with files.on_disk(name) as path:
        with _reading(shown), path.open("rb") as file:
            start = file.read(6)
        if not start.startswith((b"PAR1", b"ARROW1", b"\xff" * 4)):
            yield Text(path, shown, options)
            return
        for option in (option for option, value in options.items() if value is not None):
            raise files.UsageError(f"--{option} is for text files, and {shown} is none")
        with _reading(shown):
            source = _columnar(path, shown, start)
        yield source


def _columnar(path: Path, name: str, start: bytes) -> Columnar:
    if start.startswith(b"PAR1"):
        from pyarrow import parquet

        table = parquet.ParquetFile(path, pre_buffer=False)
        return Columnar(name, table.schema_arrow, table.iter_batches(BATCH_ROWS))
    if start == b"ARROW1":
        file = pa.ipc.open_file(pa.OSFile(str(path)))
        return Columnar(name, file.schema, map(file.get_batch, range(file.num_record_batches)))
    stream = pa.ipc.open_stream(pa.OSFile(str(path)))
    return Columnar(name, stream.schema, iter(stream))
