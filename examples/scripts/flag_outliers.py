"""Flags the rows of a table outside their 1% to 99% range.

Usage: localqr-script flag_outliers.py INPUT.arrow X_COLUMN Y_COLUMN OUTPUT.arrow
"""

import sys

source, x_name, y_name, target = sys.argv[1:]
table = lqr_read_table(source)
fit = lqr_fit(table[x_name], table[y_name], tau=[0.01, 0.99])
table["lower"], table["upper"] = fit.fitted()  # Each is a memoryview on Java's memory.
rows = zip(table[y_name], table["lower"], table["upper"], strict=True)
table["unusual"] = [y < lower or y > upper for y, lower, upper in rows]
lqr_write_table(table, target)
print(f"{sum(table['unusual'])} of {fit.n} rows are unusual; {fit.dropped} were incomplete")
