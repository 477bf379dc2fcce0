"""Prints what names.js prints: answers that go by name, and readable results."""

import datetime

table = lqr_read_table("named.arrow")
x, hour, y = table["x"], table["hour"], table["y"]
keyed = lqr_fit(x, y, by={"a": ["p", "q"] * 60, "b": ["p"] * 60 + ["q"] * 60}, bandwidth=9)
periodic = lqr_fit(
    {"x": x, "hour": hour}, y, period={"hour": 24}, bounds={"max": 999, "min": -99}, bandwidth=2
)
answers = keyed.predict([0.5], by={"b": "p", "a": "q"}), periodic.predict([{"hour": 27, "x": 0.5}])
print(*(f"{values[0]:.6f}" for values in answers))
print(*lqr_fit(x, y, by=table["size"], bandwidth=9).groups["group"])
timed = lqr_fit(table["zoned"], y, bandwidth=1e6)
timed.predict(table["zoned"])
timed.predict(table["naive"])
print(*timed.warnings, sep=" | ")
swapped = lqr_fit({"hour": hour, "x": x}, y, bandwidth=2)
point = {"x": [0.25], "hour": [7]}
other = lqr_bands(lqr_fit({"hour": hour, "z": x}, y, bandwidth=2), {"z": [0.25], "hour": [7]})
tables = lqr_bands(swapped, point), lqr_path(swapped, point), other
print(*(f"{table[name][0]:g}" for table in tables for name in ("x1", "x2", "x", "hour")))
daily = lqr_fit(x, y, by={"day": table["day"]}, bandwidth=9)
first = datetime.date(2020, 1, 1)
found = [daily.predict([0.5], by=key) for key in (first, table["day"][0])]
found.append(daily.predict({"x": [0.5], "day": [first]}))
halves = lqr_fit(x, y, by=[datetime.timedelta(seconds=s) for s in (0, 0.5)] * 60, bandwidth=9)
print(*daily.groups["group"], all(values[0] < 50 for values in found), len(halves.groups["group"]))
keys = [{"a": "pq"[row % 2], "b": "pq"[row // 60]} for row in range(120)]
by_rows = lqr_fit(x, y, by=keys, bandwidth=9).predict([0.5], by=[{"b": "p", "a": "q"}])
print(f"{by_rows[0]:.6f} {periodic.predict([[0.1, 9], [0.5, 3]])[1]:.6f}")
ids, hashes = (lqr_fit(x, y, by=table[name], bandwidth=9) for name in ("id", "hash"))
print(*ids.groups["group"], *hashes.warnings)
loaded = lqr_load("logged.arrow")
loaded.predict([-1])
print(*loaded.warnings)
print(keyed, periodic.summary(), lqr_calibrate(x, samples=50), sep="\n")
