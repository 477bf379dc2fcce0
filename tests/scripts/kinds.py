"""Prints what kinds.js prints: dates, names, and the errors of both."""

from datetime import datetime, timedelta

table = lqr_read_table("dated.arrow")
day, time, y = table["day"], table["time"], table["y"]
noon = [datetime(2020, 1, 11, 12)]
surface = lqr_fit({"y": y, "other": table["other"]}, y, bandwidth=9)
halves = lqr_fit(y, y, by={"half": [v // 50 for v in y], "side": ["a, b"] * 100})
numbers = [
    lqr_fit(day, y).predict(noon),
    lqr_fit(time, y).predict(day[10:11]),
    lqr_fit(day.tolist(), y).predict(noon),
    lqr_load("from_python.arrow").predict(noon),
    lqr_fit([datetime(2020, 1, 1) + timedelta(days) for days in y], y).predict(noon),
    lqr_fit(day, y, bandwidth=timedelta(7)).bandwidth,
    surface.predict({"other": [0.5], "y": [20]}),
    halves.predict([70], by={"half": 1, "side": "a, b"}),
]
print(*(f"{values[0]:.3f}" for values in numbers))
renamed = lqr_fit({"day": day}, y, progress=True)
renamed.predict({"night": noon})
print(*renamed.warnings, sep=" | ")
try:
    lqr_fit([1, "2", "n/a"], [1, 2, 3])
except LqrError as error:
    print(error)
