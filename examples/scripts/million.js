// The 0.9 quantile of a million rows, with a uniform band. Usage: localqr-script million.js OUTPUT.arrow
const rows = 1_000_000;
const x = new Float64Array(rows);
const y = new Float64Array(rows);
for (let i = 0; i < rows; i++) {
  x[i] = i / rows;
  y[i] = Math.sin(6 * x[i]) + Math.random();
}

const fit = lqr_fit(x, y, { tau: 0.9 });
const fitted = fit.fitted(); // A Float64Array on Java's memory.
console.log(`${fitted.length} fitted values; at 0.5 the curve is ${fitted[rows / 2].toFixed(2)}`);
console.log(`the truth is ${(Math.sin(3) + 0.9).toFixed(2)}`);

lqr_write_table(lqr_bands(fit, null, { type: "uniform" }), scriptArgs[0]);
