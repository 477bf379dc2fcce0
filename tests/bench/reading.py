"""The time that the command takes to read a million rows by 10, beside that of fitting them."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
from localqr import lqr_fit, lqr_info
from localqr._cli import tables
from pyarrow import csv

ROWS, PREDICTORS = 1_000_000, 10

random = np.random.default_rng(1)
x = {f"x{i}": random.random(ROWS) for i in range(PREDICTORS)}
y = np.sin(6 * x["x0"]) + x["x1"] ** 2 + (0.2 + 0.3 * x["x2"]) * random.standard_t(5, ROWS)
lqr_info()
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "table.csv")
    csv.write_csv(pa.table(x | {"y": y}), file)
    start = time.perf_counter()
    with tables.opened(str(file)) as source:
        table, _ = source.read(dict.fromkeys(x, "any") | {"y": "response"})
    reading = time.perf_counter() - start
assert np.array_equal(table["y"], y)
start = time.perf_counter()
lqr_fit(list(x), "y", data=table)
fitting = time.perf_counter() - start
print(
    f"\nReading a CSV file of a million rows by 10: {reading:.1f} s, {reading / fitting:.2f} fits"
)
