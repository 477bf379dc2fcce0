"""Writes the rows of a table with the columns that a fit adds to them."""

import contextlib
import csv
import gzip
import io
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, BinaryIO

import pyarrow as pa

from localqr._cli import files
from localqr._cli.tables import Batch, Source, Text
from localqr._messages import Floats

Write = Callable[[Batch, Mapping[str, Floats]], None]

COLUMNAR = (".parquet", ".arrow", ".feather")
# A spreadsheet would take -inf for a formula. Other programs read these as infinite.
OPEN_ENDS = {math.inf: "1e999", -math.inf: "-1e999"}


@contextlib.contextmanager
def writer(name: str, source: Source) -> Iterator[Write]:
    """Text keeps the delimiter and the decimal mark of its source."""
    suffix = name.lower()
    if suffix.endswith(COLUMNAR) and isinstance(source, Text):
        raise files.UsageError(f"the rows of a text file stay text, so --out cannot be {name}")
    with files.whole(name) as file, contextlib.ExitStack() as stack:
        if suffix.endswith(COLUMNAR):
            yield _Columnar(file, stack, is_parquet=suffix.endswith(".parquet")).write
            return
        target: Any = file
        if suffix.endswith(".gz"):
            target = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
        is_tabbed = suffix.removesuffix(".gz").endswith(".tsv") and not isinstance(source, Text)
        yield _Text(target, "\t" if is_tabbed else source.delimiter, source.decimal).write


def unused(name: str, taken: list[str]) -> str:
    while name.casefold() in (other.casefold() for other in taken):
        name = f"lqr_{name}"
    return name


class _Text:
    def __init__(self, file: BinaryIO, delimiter: str, decimal: str) -> None:
        self._file, self._delimiter, self._decimal = file, delimiter, decimal
        self._has_header = False

    def write(self, batch: Batch, added: Mapping[str, Floats]) -> None:
        header, records = batch.header, batch.records
        if batch.whole is not None:
            header = self._record(batch.whole.column_names)
            records = list(map(self._record, zip(*map(_cells, batch.whole.columns), strict=True)))
        rows = list(zip(records, *map(self._numbers, added.values()), strict=True))
        if not self._has_header:
            rows.insert(0, (header, *added))
        self._has_header = True
        self._file.write("".join(self._delimiter.join(row) + "\n" for row in rows).encode())

    def _record(self, cells: Any) -> str:
        line = io.StringIO()
        csv.writer(line, delimiter=self._delimiter).writerow(cells)
        return line.getvalue().removesuffix("\r\n")

    def _numbers(self, values: Floats) -> list[str]:
        cells = [repr(v) if math.isfinite(v) else OPEN_ENDS.get(v, "") for v in values.tolist()]
        if self._decimal == ".":
            return cells
        quote = '"' * (self._delimiter == self._decimal)
        return [f"{quote}{cell.replace('.', self._decimal)}{quote}" for cell in cells]


def _cells(column: pa.ChunkedArray) -> list[Any]:
    """Arrow spells what it can, as Python would round times to microseconds."""
    try:
        return list(column.cast("string").to_pylist())
    except pa.ArrowException:
        return list(column.to_pylist())


class _Columnar:
    def __init__(self, file: BinaryIO, stack: contextlib.ExitStack, is_parquet: bool) -> None:
        self._file, self._stack, self._is_parquet = file, stack, is_parquet
        self._writer: Any = None

    def write(self, batch: Batch, added: Mapping[str, Floats]) -> None:
        table = batch.whole
        assert table is not None
        for name, values in added.items():
            table = table.append_column(name, pa.array(values, from_pandas=True))
        if not self._is_parquet:
            # An Arrow file has one dictionary for a column, and each batch may bring its own.
            plain = [
                one.with_type(one.type.value_type) if pa.types.is_dictionary(one.type) else one
                for one in table.schema
            ]
            table = table.cast(pa.schema(plain))
        if self._writer is None:
            from pyarrow import parquet

            start = parquet.ParquetWriter if self._is_parquet else pa.ipc.new_file
            self._writer = self._stack.enter_context(start(self._file, table.schema))
        self._writer.write_table(table)
