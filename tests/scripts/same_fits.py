"""Writes what the tests compare with the other hosts. same_fits.js does the same."""

import sys
from array import array

table = lqr_read_table("data.arrow")
x, y, label = table["x"], table["y"], table["label"]
at = [0.1, 0.5, 0.9]
calibration = lqr_calibrate(x, tau=0.75, samples=300)
fixed = lqr_fit(list(x), y, tau=0.75, bandwidth=0.2)
weights = array("i", map(int, table["count"]))
upper, lower = lqr_fit(x, y, tau=[0.75, 0.25], weights=weights).predict(at)
path = lqr_path(lqr_fit(x, y, calibration=calibration), at)
shaped = lqr_fit(
    {"x": x}, y, shape={"x": ["decreasing", "convex"]}, bounds=[-9, None], cluster=label, time=x
)
additive = lqr_fit({"x": x, "kind": [f"k{k}" for k in weights]}, y)
paired = lqr_fit({"x": x, "kind": [f"k{k}" for k in weights]}, y, interactions=[("x", "kind")])
gappy = {"x": x, "kind": [None if k == 1 else f"k{k}" for k in weights]}
product = lqr_fit(gappy, [abs(v) for v in y], link="log", missing="keep")
kinds = {"kind": ["k3", "k1", "k2"], "x": at}
by_count = lqr_fit({"x": x}, y, by={"count": list(weights)})
lqr_save(fixed, "from_script.arrow")
lqr_write_table({"x": x, "label": label}, "echo.arrow")
marks = [k == 1 for k in weights]
censored = lqr_fit({"x": x}, y, [0.1, 0.2, 0.3], right_censored=marks)
results = {
    "upper": upper,
    "broken": lqr_fit({"x": x}, y, smoothness=2, breaks={"x": [0.3, 0.6]}).predict(at),
    "lower": lower,
    "fixed": fixed.predict(memoryview(array("d", [9, *at]))[1:]),
    "slope": fixed.predict(at, deriv=1),
    "band": lqr_bands(fixed, at, level=0.9)["upper"],
    "selected": [e for e, chosen in zip(path["estimate"], path["selected"], strict=True) if chosen],
    "slope2": lqr_fit({"x": x, "count": weights}, y, bandwidth=2).predict(
        {"x": at, "count": [1, 2, 3]}, 1
    )[1],
    "grouped": lqr_fit(x, y, by=table["count"], bandwidth=0.3).predict(at, by=[1, 2, 3]),
    "beyond": shaped.predict([-1, 0.5, 50], extrapolate="linear"),
    "slope_band": lqr_bands(shaped, at, deriv=1)["lower"],
    "other_level": shaped.predict(at, tau=[0.2, 0.999])[1],
    "centile": lqr_cdf(shaped, {"x": at}, 0.5),
    "shortfall": lqr_shortfall(shaped, at, [0.1, 0.2], "upper")[1],
    "interval": lqr_bands(shaped, at, type="prediction")["upper"],
    "additive": additive.predict(kinds),
    "pair": lqr_terms(paired, kinds)["upper"][6:],
    "term": lqr_terms(additive, kinds)["upper"][3:],
    "gaps": product.predict({"x": [0.1, None, float("nan")], "kind": [None, "k2", None]}),
    "term_slope": lqr_terms(additive, kinds, type="uniform", deriv=1)["upper"],
    "contrast": lqr_contrast(additive, kinds, {"kind": "k1"}, type="uniform")["upper"],
    "between": lqr_contrast(by_count, {"x": 0.5}, {"count": 1})["se"],
    "test": lqr_test(by_count, "linear", "x")["p_value"],
    "summary": by_count.summary(tests=True)["terms"]["p_value"],
    "jumps": lqr_breaks(lqr_fit(x, y, breaks=[0.3, 0.6]), 0.9)["lower"][1:],
    "score": lqr_score(additive, {"x": x, "y": y, "kind": [f"k{k}" for k in weights]}, "kind")[
        "loss"
    ],
    "validated": lqr_score(by_count, split="count")["loss"],
    "compact": lqr_cdf(lqr_compact(additive), kinds, 0.5),
    "censored": lqr_score(censored, {"x": x, "y": y, "right_censored": marks})["loss"],
    "loaded": lqr_load("from_r.arrow").predict(at),
}
lqr_write_table(results, "results.arrow")

for mistake in [
    lambda: lqr_fit(x, y, tau=2),
    lambda: lqr_fit(x, y, tua=0.5),
    lambda: lqr_fit(x, label),
    lambda: lqr_read_table(sys.argv[1]),
]:
    try:
        mistake()
    except LqrError as error:
        print(error)
fixed.predict([5])
print(fixed.warnings[0])
