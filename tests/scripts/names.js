// Prints what names.py prints: answers that go by name, and readable results.
const { x, hour, y, size, zoned, naive } = lqr_read_table("named.arrow");
const a = Array.from(x, (_, row) => "pq"[row % 2]);
const b = Array.from(x, (_, row) => (row < 60 ? "p" : "q"));
const keyed = lqr_fit(x, y, { by: { a, b }, bandwidth: 9 });
const periodic = lqr_fit({ x, hour }, y, { period: { hour: 24 }, bandwidth: 2 });
const answers = [keyed.predict([0.5], { by: { b: "p", a: "q" } }), periodic.predict([{ hour: 27, x: 0.5 }])];
console.log(answers.map((values) => values[0].toFixed(6)).join(" "));
console.log(lqr_fit(x, y, { by: size, bandwidth: 9 }).groups.group.join(" "));
const timed = lqr_fit(zoned, y, { bandwidth: 1e6 });
timed.predict(zoned);
timed.predict(naive);
console.log(timed.warnings.join(" | "));
const swapped = lqr_fit({ hour, x }, y, { bandwidth: 2 });
const point = { x: [0.25], hour: [7] };
const tables = [lqr_bands(swapped, point), lqr_path(swapped, point), lqr_bands(lqr_fit({ hour, z: x }, y, { bandwidth: 2 }), { z: [0.25], hour: [7] })];
console.log(tables.flatMap((table) => ["x1", "x2", "x", "hour"].map((name) => table[name][0])).join(" "));
console.log(`${keyed}\n${periodic.summary()}\n${lqr_calibrate(x, { samples: 50 })}`);
