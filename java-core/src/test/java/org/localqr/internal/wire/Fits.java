package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;

/** Fits of every kind that stores its curves, as a host holds them, and the queries of them. */
enum Fits {
  CURVE,
  JUMP_AND_GAP,
  CONVEX,
  PERIODIC,
  COUNTS,
  MEAN,
  CALIBRATED,
  SURFACE,
  REDUNDANT_SURFACE,
  GROUPS,
  TABLE,
  LOG_TABLE_WITH_GAPS,
  WIDE_TABLE,
  SHAPED_CLUSTERED_TABLE,
  GROUPED_TABLE,
  TABLE_WITH_PAIR,
  CENSORED,
  CENSORED_TABLE;

  /** An operation with its options and points. */
  record Query(String operation, Values entries) {
    Values of(Values fit) {
      return run(operation, fit.copy().putAll("", entries));
    }
  }

  /** The response has its warnings, as a host gets them. */
  static Values run(String operation, Values request) {
    Monitor monitor = new Monitor();
    Values response = Operations.run(operation, request, monitor).detached();
    monitor.warnings().forEach((kind, text) -> response.put("warning." + kind, text));
    return response;
  }

  private static String labels(int count) {
    return Labels.join(IntStream.range(0, count).mapToObj(i -> "c" + i).toList());
  }

  private static void putCategory(Values entries, String name, double[] uniform, int count) {
    entries
        .put(name, Arrays.stream(uniform).map(u -> Math.floor(count * u)).toArray())
        .put(name + "_labels", labels(count));
    if (name.startsWith("data.x")) {
      entries.put(name + "_kind", "category");
    }
  }

  boolean isTable() {
    return name().contains("TABLE");
  }

  Values fit(int rows, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x =
        random.doubles(rows).map(u -> this == JUMP_AND_GAP && u < 0.3 ? u / 3 : u).toArray();
    double[] z = Numbers.tabulate(rows, i -> 0.3 * x[i] + 0.7 * random.nextDouble());
    double[] y =
        Numbers.tabulate(
            rows,
            i ->
                Math.sin(6 * x[i])
                    + (x[i] > 0.6 && (this == JUMP_AND_GAP || this == TABLE) ? 2 : 0)
                    + Math.floor(3 * z[i]) / 3
                    + (0.2 + 0.3 * x[i]) * random.nextExponential());
    Values request =
        new Values().put("data.x", x).put("data.y", y).put("option.tau", 0.1, 0.5, 0.9);
    if (isTable()) {
      putCategory(request, "data.x2", z, this == WIDE_TABLE ? 150 : 3);
    }
    switch (this) {
      case CONVEX ->
          request
              .put("option.shape", "convex")
              .put("data.y", Numbers.tabulate(rows, i -> y[i] + 30 * x[i] * x[i]));
      case PERIODIC -> request.put("option.period", 1).put("option.smoothness", 2);
      case COUNTS ->
          request.put(
              "data.y", Arrays.stream(y).map(v -> Math.max(0, Math.floor(2 * v))).toArray());
      case MEAN -> request = request.without("option.tau").put("option.loss", "squared");
      case CALIBRATED ->
          request.put("option.method", "blend").put("option.scale", 0.2).put("option.tau", 0.5);
      case SURFACE -> request.put("data.x2", z).put("option.tau", 0.8);
      case REDUNDANT_SURFACE -> request.put("data.x2", Arrays.stream(x).map(u -> 2 * u).toArray());
      case GROUPS, GROUPED_TABLE -> putCategory(request, "by", random.doubles(rows).toArray(), 2);
      case LOG_TABLE_WITH_GAPS ->
          request
              .put("data.x", Numbers.tabulate(rows, i -> i % 20 == 0 ? Double.NaN : x[i]))
              .put("data.y", Arrays.stream(y).map(Math::exp).toArray())
              .put("option.link", "log")
              .put("option.missing", "keep");
      case TABLE_WITH_PAIR ->
          request
              .put("data.y", Numbers.tabulate(rows, i -> y[i] + (z[i] < 1.0 / 3 ? 4 * x[i] : 0)))
              .put("option.interactions", "pairs");
      case CENSORED, CENSORED_TABLE ->
          request
              .put("data.y", Numbers.tabulate(rows, i -> Math.min(y[i], 2 - x[i])))
              .put("data.right_censored", Numbers.tabulate(rows, i -> y[i] > 2 - x[i] ? 1 : 0));
      case WIDE_TABLE -> putCategory(request, "data.x3", random.doubles(rows).toArray(), 120);
      case SHAPED_CLUSTERED_TABLE ->
          request
              .put("data.y", Numbers.tabulate(rows, i -> y[i] + 8 * x[i]))
              .put("option.shape", "increasing;")
              .put("data.cluster", Numbers.tabulate(rows, i -> i % 40));
      default -> {}
    }
    return Operations.fitted(request, run("fit", request));
  }

  /** They reach beyond the data, and into a new category. */
  private Values points() {
    double[] x = Numbers.grid(-0.05, 1.05, 97);
    double[] z = Numbers.tabulate(x.length, Numbers::scattered);
    Values points = new Values().put("at", x);
    if (isTable()) {
      putCategory(points, "at2", z, this == WIDE_TABLE ? 160 : 4);
    }
    switch (this) {
      case SURFACE, REDUNDANT_SURFACE -> points.put("at2", z);
      case GROUPS, GROUPED_TABLE -> putCategory(points, "by", z, 2);
      case WIDE_TABLE -> putCategory(points, "at3", z, 100);
      case LOG_TABLE_WITH_GAPS -> x[40] = Double.NaN;
      default -> {}
    }
    return points;
  }

  /** Those whose answers rest on no standard error. */
  List<Query> estimates() {
    Stream<Query> ofCurves =
        Stream.of(
            new Query("predict", points()),
            new Query(
                "predict", points().put("option.deriv", 1).put("option.extrapolate", "linear")),
            new Query(isTable() ? "curves" : "bandwidths", points()));
    Stream<Query> ofDistribution =
        Stream.of(
            new Query(
                "predict",
                points().put("option.tau", 0.001, 0.3, 0.97).put("option.extrapolate", "linear")),
            new Query("cdf", points().put("at_y", 1)),
            new Query("shortfall", points()),
            new Query("bands", points().put("option.type", "prediction")));
    return (this == MEAN ? ofCurves : Stream.concat(ofCurves, ofDistribution)).toList();
  }

  List<Query> bands() {
    Stream<Query> others =
        isTable()
            ? Stream.of(
                new Query("terms", new Values()),
                new Query("terms", new Values().put("option.type", "uniform")),
                new Query("terms", new Values().put("option.deriv", 1)))
            : name().contains("SURFACE")
                ? Stream.of()
                : Stream.of(
                    new Query("bands", points().put("option.type", "uniform")),
                    new Query("bands", points().put("option.deriv", 1)));
    return Stream.concat(Stream.of(new Query("bands", points())), others).toList();
  }

  static void assertSame(Values expected, Values found) {
    assertEquals(expected.names(), found.names());
    for (String name : expected.names()) {
      if (expected.isText(name)) {
        assertEquals(expected.text(name), found.text(name));
      } else {
        assertArrayEquals(expected.numbers(name), found.numbers(name), name);
      }
    }
  }
}
