// Writes what the tests compare with the other hosts. same_fits.py does the same.
const { x, y, count, label } = lqr_read_table("data.arrow");
const at = [0.1, 0.5, 0.9];
const calibration = lqr_calibrate(x, { tau: 0.75, samples: 300 });
const fixed = lqr_fit(Array.from(x), y, { tau: 0.75, bandwidth: 0.2 });
const [upper, lower] = lqr_fit(x, y, { tau: [0.75, 0.25], weights: Int32Array.from(count) }).predict(at);
const path = lqr_path(lqr_fit(x, y, { calibration }), at);
const shaped = lqr_fit({ x }, y, { shape: { x: ["decreasing", "convex"] }, bounds: [-9, Infinity], cluster: label, time: x });
const sum = lqr_fit({ x, kind: Array.from(count, (k) => `k${k}`) }, y);
const kinds = { kind: ["k3", "k1", "k2"], x: at };
const gappy = { x, kind: Array.from(count, (k) => (k === 1 ? null : `k${k}`)) };
const product = lqr_fit(gappy, y.map(Math.abs), { link: "log", missing: "keep" });
const byCount = lqr_fit({ x }, y, { by: { count } });
const marks = Array.from(count, (k) => k === 1);
const censored = lqr_fit({ x }, y, { tau: [0.1, 0.2, 0.3], right_censored: marks });
lqr_save(fixed, "from_script.arrow");
lqr_write_table({ x, label }, "echo.arrow");
lqr_write_table(
  {
    upper,
    lower,
    broken: lqr_fit({ x }, y, { smoothness: 2, breaks: { x: [0.3, 0.6] } }).predict(at),
    fixed: fixed.predict(new Float64Array([9, ...at]).subarray(1)),
    slope: fixed.predict(at, 1),
    band: lqr_bands(fixed, at, { level: 0.9 }).upper,
    selected: path.estimate.filter((_, i) => path.selected[i]),
    slope2: lqr_fit({ x, count }, y, { bandwidth: 2 }).predict({ x: at, count: [1, 2, 3] }, 1)[1],
    grouped: lqr_fit(x, y, { by: count, bandwidth: 0.3 }).predict(at, { by: [1, 2, 3] }),
    beyond: shaped.predict([-1, 0.5, 50], { extrapolate: "linear" }),
    slope_band: lqr_bands(shaped, at, { deriv: 1 }).lower,
    other_level: shaped.predict(at, { tau: [0.2, 0.999] })[1],
    centile: lqr_cdf(shaped, { x: at }, 0.5),
    shortfall: lqr_shortfall(shaped, at, { tau: [0.1, 0.2], tail: "upper" })[1],
    interval: lqr_bands(shaped, at, { type: "prediction" }).upper,
    additive: sum.predict(kinds),
    pair: lqr_terms(lqr_fit({ x, kind: Array.from(count, (k) => `k${k}`) }, y, { interactions: [["x", "kind"]] }), kinds).upper.subarray(6),
    term: lqr_terms(sum, kinds).upper.subarray(3),
    gaps: product.predict({ x: [0.1, null, NaN], kind: [null, "k2", null] }),
    term_slope: lqr_terms(sum, kinds, { type: "uniform", deriv: 1 }).upper,
    compact: lqr_cdf(lqr_compact(sum), kinds, 0.5),
    contrast: lqr_contrast(sum, kinds, { kind: "k1" }, { type: "uniform" }).upper,
    between: lqr_contrast(byCount, { x: 0.5 }, { count: 1 }).se,
    test: lqr_test(byCount, "linear", "x").p_value,
    summary: byCount.summary({ tests: true }).terms.p_value,
    jumps: lqr_breaks(lqr_fit(x, y, { breaks: [0.3, 0.6] }), { level: 0.9 }).lower.subarray(1),
    score: lqr_score(sum, { x, y, kind: Array.from(count, (k) => `k${k}`) }, "kind").loss,
    validated: lqr_score(byCount, null, "count").loss,
    censored: lqr_score(censored, { x, y, right_censored: marks }).loss,
    loaded: lqr_load("from_r.arrow").predict(at),
  },
  "results.arrow",
);

for (const mistake of [() => lqr_fit(x, y, { tau: 2 }), () => lqr_fit(x, y, { tua: 0.5 }), () => lqr_fit(x, label), () => lqr_read_table(scriptArgs[0])]) {
  try {
    mistake();
  } catch (error) {
    console.log(error instanceof LqrError ? error.message : "another error");
  }
}
fixed.predict([5]);
console.log(fixed.warnings[0]);
