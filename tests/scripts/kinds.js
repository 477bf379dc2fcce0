// Prints what kinds.py prints: dates, names, and the errors of both.
const table = lqr_read_table("dated.arrow");
const { day, time, lag, y } = table;
const noon = [new Date("2020-01-11T12:00:00Z")];
const week = lag.subarray(7, 8);
const numbers = [
  lqr_fit(day, y).predict(noon),
  lqr_fit(time, y).predict(day.subarray(10, 11)),
  lqr_fit(Array.from(day), y).predict(noon),
  lqr_load("from_python.arrow").predict(noon),
  lqr_fit(Array.from(time, (seconds) => new Date(1000 * seconds)), y).predict(noon),
  lqr_fit(day, y, { bandwidth: week }).bandwidth,
  lqr_fit({ y, other: table.other }, y, { bandwidth: 9 }).predict({ other: [0.5], y: [20] }),
  lqr_fit(y, y, { by: { half: y.map((v) => v >= 50), side: Array(100).fill("a, b") } }).predict([70], { by: '1, "a, b"' }),
];
console.log(numbers.map((values) => values[0].toFixed(3)).join(" "));
const renamed = lqr_fit({ day }, y, { progress: true });
renamed.predict({ night: noon });
console.log(renamed.warnings.join(" | "));
for (const mistake of [() => lqr_fit([1, "2", "n/a"], [1, 2, 3]), ...scriptArgs.map((name) => () => console.log(lqr_read_table(name).c.join(" ")))]) {
  try {
    mistake();
  } catch (error) {
    console.log(error.message);
  }
}
