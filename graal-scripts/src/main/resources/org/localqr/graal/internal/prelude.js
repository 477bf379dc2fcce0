// Defines localqr's globals for JavaScript. `call` is the one function that Java provides.
(function (call) {
  "use strict";

  class LqrError extends Error {
    name = "LqrError";
  }

  const handles = new WeakMap();
  // The kind and the zone of each column of dates, times or durations that was read from a table, by its buffer.
  const kinds = new WeakMap();
  const isMissing = (value) => value === null || value === undefined;
  const isList = (value) => typeof value === "object" && !isMissing(value) && Symbol.iterator in value;
  const isTable = (value) => typeof value === "object" && !isMissing(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));

  function toNumber(value, name) {
    if (isMissing(value)) return NaN;
    if (value instanceof Date) return value.getTime() / 1000;
    if (["number", "bigint", "boolean"].includes(typeof value)) return Number(value);
    throw new LqrError(`${name} must hold numbers or dates, but holds ${typeof value}`);
  }

  function refuseText(values, name) {
    const isText = (value) => typeof value === "string";
    const row = values.findIndex((value) => isText(value) && Number.isNaN(Number(value)));
    const shown = row < 0 ? values.findIndex(isText) : row;
    if (shown < 0) return;
    const cell = `row ${shown + 1} (counting from 1) has ${JSON.stringify(values[shown])}`;
    throw new LqrError(`${name} must hold numbers or dates, but holds text: ${cell}; convert it first`);
  }

  // JavaScript reads an unknown column as undefined, so its name is kept for the error that follows.
  let unknown = null;
  const watched = (table) =>
    new Proxy(table, {
      get(target, name) {
        if (typeof name === "string" && !(name in target)) unknown = { name, columns: Object.keys(target) };
        return target[name];
      },
    });

  const lines = (texts) => texts.map((text) => `${text.replaceAll("\\", "\\b").replaceAll("\n", "\\n")}\n`).join("");
  const numbered = (first, index) => (index ? `${first}${index + 1}` : first);

  function refuseUndefined(values, name) {
    if (values !== undefined) return;
    if (!unknown) throw new LqrError(`${name} is undefined; if it is a column of a table, check its name`);
    ask("no_column", null, [["table", `${name} is undefined, as its table`], ["wanted", unknown.name], ["names", lines(unknown.columns)]]);
  }

  // A buffer of doubles, and what they stand for unless they are plain numbers.
  function toColumn(values, name) {
    refuseUndefined(values, name);
    if (values instanceof ArrayBuffer) values = new Float64Array(values);
    if (values instanceof Float64Array) return [values, ...(kinds.get(values.buffer) ?? [])];
    if (ArrayBuffer.isView(values) && typeof values[0] === "number") return [new Float64Array(values).buffer];
    const listed = isList(values) ? Array.from(values) : [values];
    refuseText(listed, name);
    const dates = listed.filter((value) => value instanceof Date).length;
    if (dates > 0 && listed.some((value) => typeof value === "number" && !Number.isNaN(value))) {
      throw new LqrError(`${name} holds both dates and plain numbers; give one kind`);
    }
    return [Float64Array.from(listed, (value) => toNumber(value, name)).buffer, dates > 0 ? "time" : undefined];
  }

  const toBuffer = (values, name) => toColumn(values, name)[0];

  // Data keep their kind, and everything else is converted into the units of the data.
  function entriesOf(entry, values, name) {
    const [buffer, kind, zone] = toColumn(values, name);
    const kindEntry = entry.startsWith("data.") ? `${entry}_kind` : `kind.${entry}`;
    const hasZone = zone !== undefined && /^(data\.|at)/.test(entry);
    return [[entry, buffer], ...(kind ? [[kindEntry, kind]] : []), ...(hasZone ? [[`${entry}_zone`, zone]] : [])];
  }

  // A predictor or its points, which may be text. Only an additive model takes booleans as categories.
  function predictorEntries(entry, values, name) {
    const known = (Array.isArray(values) ? values : [values]).filter((value) => !isMissing(value));
    const holds = (type) => known.length > 0 && known.every((value) => typeof value === type);
    const isData = entry.startsWith("data.");
    if (holds("string")) return [[entry, toLabels([values].flat())], ...(isData ? [[`${entry}_kind`, "text"]] : [])];
    return [...entriesOf(entry, values, name), ...(isData && holds("boolean") ? [[`${entry}_labels`, "false\ntrue\n"]] : [])];
  }

  const areRows = (values, isRow) => Array.isArray(values) && values.length > 0 && values.every(isRow);

  // A list of rows that are objects, as an object of columns. Anything else stays as it is.
  function asColumns(values) {
    if (!areRows(values, isTable)) return values;
    const names = new Set(values.flatMap(Object.keys));
    return Object.fromEntries(Array.from(names, (label) => [label, values.map((row) => row[label] ?? null)]));
  }

  // One column, or an object with a column for each predictor, or a list of rows.
  function columnEntries(first, values, name) {
    if (areRows(values, isList)) {
      const rows = values.map((row) => Array.from(row));
      if (rows.some((row) => row.length !== rows[0].length)) throw new LqrError(`the rows of ${name} must have the same length`);
      return rows[0].flatMap((_, axis) => predictorEntries(numbered(first, axis), rows.map((row) => row[axis]), name));
    }
    values = asColumns(values);
    if (!isTable(values)) return predictorEntries(first, values, name);
    return Object.entries(values).flatMap(([label, column], axis) => {
      const entry = numbered(first, axis);
      return [...predictorEntries(entry, column, `${name} (${label})`), [`${entry}_name`, label]];
    });
  }

  function toLabel(value) {
    if (value instanceof Date) return value.toJSON();
    if (isMissing(value) || value !== value) return null;
    if (typeof value === "object" && (!value.toString || String(value).includes("[object "))) {
      throw new LqrError("a label must be text, a number or a date, but is an object; give every row as a plain object, or none");
    }
    return String(value);
  }

  const hasLimits = (y) => Array.isArray(y) && y.some((cell) => typeof cell === "string" && /^\s*[<>≤≥]/.test(cell));

  const toLabels = (values) => Array.from(values, toLabel);

  // One column of labels, an object with several, or a list of rows. A single label stands for all points.
  function keyEntries(role, by) {
    by = asColumns(by);
    return (isTable(by) ? Object.entries(by) : [["", by]]).flatMap(([name, key], i) => {
      const entry = numbered(role, i);
      const named = name ? [[`${entry}_name`, name]] : [];
      if (key instanceof Float64Array || areRows([key].flat(), (label) => typeof label === "number")) {
        const [buffer, kind, zone] = toColumn(key, role);
        return [[entry, buffer], ...named, ...(kind ? [[`${entry}_kind`, kind], [`${entry}_zone`, zone ?? ""]] : [])];
      }
      const labels = isList(key) ? Array.from(key) : [key];
      const areNumbers = labels.every((label) => isMissing(label) || ["number", "bigint"].includes(typeof label));
      return [[entry, toLabels(labels)], ...named, ...(areNumbers ? [[`numerals.${entry}`, "yes"]] : [])];
    });
  }

  function ask(operation, handle, entries) {
    const answer = new Map();
    unknown = null;
    for (const [name, kind, value] of call(operation, handle ?? null, entries)) {
      if (kind === "buffer") answer.set(name, new Float64Array(new ArrayBuffer(value)));
      else if (kind === "numbers") answer.set(name, Float64Array.from(value));
      else answer.set(name, kind === "texts" ? Array.from(value, (text) => text ?? null) : value);
    }
    if (answer.has("error.kind")) throw new LqrError(answer.get("error.message"));
    return answer;
  }

  function under(prefix, answer) {
    const entries = [...answer].filter(([name]) => name.startsWith(prefix));
    return Object.fromEntries(entries.map(([name, value]) => [name.slice(prefix.length), value]));
  }

  function checked(options) {
    if (typeof options !== "object" || isMissing(options) || isList(options)) {
      throw new LqrError("options must be an object, such as {tau: 0.9}");
    }
    return options;
  }

  function optionEntries(options) {
    return Object.entries(checked(options))
      .filter(([, value]) => !isMissing(value))
      .flatMap(([name, value]) => {
        if (name === "interactions" && Array.isArray(value)) return pairEntries(value);
        if (name === "breaks" || (name === "bounds" && isTable(value))) return byPredictor(name, value);
        return typeof value === "string" ? [[`option.${name}`, value]] : entriesOf(`option.${name}`, value, name);
      });
  }

  // Each pair has a line for each of its names. The core finds them among the predictors.
  function pairEntries(pairs) {
    return (pairs.length > 0 ? pairs : [[]]).map((pair, i) => [numbered("pairs.interactions", i), lines([pair].flat().map(String))]);
  }

  // An option in parts, each with any name. The core puts them in the order of the predictors.
  function byPredictor(option, value) {
    const itemsOf = (given) => ((Array.isArray(given) || given instanceof Set) && Array.from(given).length > 0 ? Array.from(given) : [given]);
    return (isTable(value) ? Object.entries(value) : [["", value]])
      .filter(([, given]) => !isMissing(given))
      .flatMap(([name, given]) => itemsOf(given).map((part) => [name, part]))
      .flatMap(([name, part], i) => {
        const entry = numbered(`part.${option}`, i);
        // The core would read false as a break at 0.
        if (option === "breaks" && typeof part === "boolean") part = String(part);
        return [...(typeof part === "string" ? [[entry, part]] : entriesOf(entry, part ?? null, option)), [`${entry}_name`, name]];
      });
  }

  // Without this, a result would print as [object Object].
  const printing = (object, text) => Object.defineProperty(object, "toString", { value: text, configurable: true, writable: true });
  const shown = (table) => ask("show", null, Object.entries(table).filter(([, column]) => isList(column)).map(([name, column]) => [name, toWritten(column, name)])).get("text");
  const heading = (result) => ask("heading", handles.get(result), []).get("heading");

  function handleOf(result, classes, name, source) {
    if (!classes.some((kind) => result instanceof kind)) throw new LqrError(`${name} must come from ${source}`);
    return handles.get(result);
  }

  class Calibration {
    constructor(state) {
      this.critical_values = state.get("critical_values");
      this.bandwidths = state.get("bandwidths");
      for (const name of ["risk_bound", "tau", "degree"]) this[name] = state.get(name)[0];
      this.kernel = state.get("kernel");
    }
  }

  class Fit {
    #threads;
    #predictors;
    #isAdditive;

    constructor(state, threads) {
      this.#threads = threads;
      this.#predictors = state.get("predictors")[0];
      this.#isAdditive = state.has("additive");
      this.tau = Array.from(state.get("tau"));
      this.method = state.get("method");
      this.kernel = state.get("kernel");
      this.degree = state.get("degree")?.[0] ?? null;
      this.bandwidth = state.get("bandwidth") ?? null;
      this.n = state.get("rows")[0];
      this.dropped = state.get("dropped")[0];
      this.groups = state.has("groups.group") ? under("groups.", state) : null;
    }

    static query(fit, operation, at, options = {}, y = null, entries = []) {
      const handle = handleOf(fit, [Fit], "fit", "lqr_fit");
      const { by, ...rest } = checked(options);
      const points = isMissing(at) ? [] : columnEntries("at", at, "at");
      if (!isMissing(by)) points.push(...keyEntries("by", by));
      if (!isMissing(y)) points.push(["at_y", toBuffer(y, "y")]);
      const answer = ask(operation, handle, [...points, ...entries, ...optionEntries({ threads: fit.#threads, ...rest })]);
      fit.warnings = [...new Set([...fit.warnings, ...Object.values(under("warning.", answer))])];
      const table = Object.fromEntries([...answer].filter(([name]) => !name.startsWith("warning.")));
      return printing(table, () => shown(table));
    }

    static compact(fit) {
      return wrap(ask("compact", handleOf(fit, [Fit], "fit", "lqr_fit"), optionEntries({ threads: fit.#threads })), fit.#threads);
    }

    static shortfall(fit, at, options = {}) {
      const answer = Fit.query(fit, "shortfall", at, options);
      return fit.#byLevel(answer, 1, options.tau);
    }

    #byLevel({ estimate }, slopes = 1, tau = null) {
      const split = (values, parts, each) => {
        const size = values.length / parts;
        return parts === 1 ? each(values) : Array.from({ length: parts }, (_, i) => each(values.subarray(i * size, (i + 1) * size)));
      };
      return split(estimate, toBuffer(tau ?? this.tau, "tau").byteLength / 8, (level) => split(level, slopes, (values) => values));
    }

    predict(at, deriv = 0) {
      if (isMissing(at)) throw new LqrError("at is missing; fitted() gives the curves at the data");
      const options = typeof deriv === "object" ? deriv : { deriv };
      return this.#byLevel(Fit.query(this, "predict", at, options), options.deriv ? this.#predictors : 1, options.tau);
    }

    fitted() {
      return this.#byLevel(Fit.query(this, "fitted"));
    }

    summary(options = {}) {
      const terms = this.#isAdditive || checked(options).tests ? { terms: Fit.query(this, "ranking", null, options) } : {};
      const summary = Object.assign(Fit.query(this, "summary"), terms);
      return printing(summary, () => [heading(this), shown(summary), summary.terms, summary.note].filter(Boolean).join("\n"));
    }
  }

  function wrap(state, threads) {
    const result = state.get("kind") === "fit" ? new Fit(state, threads) : new Calibration(state);
    result.warnings = Object.values(under("warning.", state));
    handles.set(result, state.get("handle"));
    return printing(result, () => heading(result));
  }

  function pathEntry(path) {
    if (typeof path !== "string") throw new LqrError("path must be text");
    return ["path", path];
  }

  function toWritten(values, name) {
    const isText = Array.isArray(values) && values.some((value) => typeof value === "string");
    return isText ? values.map((value) => (isMissing(value) ? null : String(value))) : toBuffer(values, name);
  }

  Object.assign(globalThis, {
    LqrError,
    lqr_fit(x, y, options = {}) {
      const { weights, calibration, by, cluster, time, left_censored, right_censored, shape, period, ...rest } = checked(options);
      for (const name of ["weights", "by", "cluster", "time", "left_censored", "right_censored"]) {
        if (unknown && name in options) refuseUndefined(options[name], name);
      }
      const data = [...columnEntries("data.x", x, "x"), hasLimits(y) ? ["limits", toLabels(y)] : ["data.y", toBuffer(y, "y")]];
      if (!isMissing(weights)) data.push(["data.weights", toBuffer(weights, "weights")]);
      if (!isMissing(by)) data.push(...keyEntries("by", by));
      if (!isMissing(cluster)) data.push(...keyEntries("cluster", cluster));
      for (const [role, values] of Object.entries({ time, left_censored, right_censored })) {
        if (!isMissing(values)) data.push([`data.${role}`, toBuffer(values, role)]);
      }
      const handle = isMissing(calibration) ? null : handleOf(calibration, [Calibration], "calibration", "lqr_calibrate");
      return wrap(ask("fit", handle, [...data, ...optionEntries(rest), ...byPredictor("shape", shape), ...byPredictor("period", period)]), rest.threads);
    },
    lqr_calibrate(x, options = {}) {
      const { at, ...rest } = checked(options);
      return wrap(ask("calibrate", null, [...columnEntries("data.x", x, "x"), ...optionEntries(rest), ...byPredictor("at", at)]));
    },
    lqr_path: (fit, at, options) => Fit.query(fit, "path", at, options),
    lqr_bands: (fit, at, options) => Fit.query(fit, "bands", at, options),
    lqr_terms: (fit, at, options) => Fit.query(fit, "terms", at, options),
    lqr_cdf: (fit, at, y, options) => Fit.query(fit, "cdf", at, options, y).estimate,
    lqr_shortfall: (fit, at, options) => Fit.shortfall(fit, at, options),
    lqr_contrast(fit, at, reference, options) {
      // A fit of one unnamed predictor would take any one column for it.
      const isOption = (name) => ["level", "type", "deriv", "average", "versus"].includes(name);
      if (options === undefined && [at, reference].some((one) => isTable(one) && Object.keys(one).every(isOption))) {
        throw new LqrError("the options of lqr_contrast come fourth, after at and reference; give null for those that you leave out");
      }
      const entries = isMissing(reference) ? [] : columnEntries("at", reference, "reference");
      return Fit.query(fit, "contrast", at, options, null, entries.map(([name, value]) => [`reference.${name}`, value]));
    },
    lqr_test: (fit, hypothesis, term) => Fit.query(fit, "test", null, { hypothesis }, null, isMissing(term) ? [] : [["term", lines([term].flat().map(String))]]),
    lqr_breaks: (fit, options) => Fit.query(fit, "breaks", null, options),
    lqr_score(fit, data, split) {
      const isName = typeof split === "string";
      const values = isName && !isMissing(data) ? watched(asColumns(data))[split] : split;
      if (isName) refuseUndefined(values, "split");
      const entries = isMissing(values) ? [] : typeof values === "string" ? [["split_name", values]] : keyEntries("split", values);
      return Fit.query(fit, "score", data, {}, null, entries);
    },
    lqr_compact: (fit) => Fit.compact(fit),
    lqr_save(result, path) {
      ask("save", handleOf(result, [Fit, Calibration], "result", "lqr_fit or lqr_calibrate"), [pathEntry(path)]);
    },
    lqr_load: (path) => wrap(ask("load", null, [pathEntry(path)])),
    lqr_read_table(path, options = {}) {
      const answer = ask("read_table", null, [pathEntry(path), ...optionEntries(checked(options))]);
      const table = under("column.", answer);
      for (const [name, kind] of Object.entries(under("kind.", answer))) kinds.set(table[name].buffer, [kind, answer.get(`zone.${name}`)]);
      return watched(Object.hasOwn(table, "toString") ? table : printing(table, () => shown(table)));
    },
    lqr_write_table(table, path) {
      ask("write_table", null, [pathEntry(path), ...Object.entries(table).map(([name, values]) => [`column.${name}`, toWritten(values, name)])]);
    },
    lqr_info() {
      const facts = [...ask("info", null, [])].map(([name, value]) => [name, typeof value === "string" ? value : value[0]]);
      const info = Object.fromEntries(facts);
      info.vector = info.vector === 1;
      return printing(info, () => JSON.stringify(info));
    },
  });
});
