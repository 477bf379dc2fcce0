package org.localqr;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Data, options and points, from words such as "x=a,region y=floor tau=0.2,0.8 weights". Any change
 * to the numbers here changes the recorded answers.
 *
 * <p>The predictors a to d are uniform, "whole" counts from 0 to 9, and "region" is a category. The
 * word y names a kind of response. Other words are options.
 */
final class RecordedCase {
  /** Inside the data, below them, missing, near the jump, and above them. */
  private static final Map<String, double[]> POINTS =
      Map.of(
          "a", new double[] {0.37, -0.3, Double.NaN, 0.62, 1.4},
          "b", new double[] {0.2, 0.4, 0.5, 0.77, 0.1},
          "c", new double[] {0.6, 0.5, 0.5, 0.3, 1.2},
          "d", new double[] {0.45, 0.5, 0.5, 0.6, 0.5},
          "whole", new double[] {3, -2, Double.NaN, 6.5, 12});

  private static final String[] REGIONS = {"r1", "r0", "r2", "r3", "unseen"};
  private static final int CLUSTER_ROWS = 8;

  private final Map<String, String> words = new LinkedHashMap<>();
  private final Map<String, double[]> columns = new HashMap<>();
  private final int rows;

  RecordedCase(String name) {
    for (String word : name.split(" ", -1)) {
      String[] parts = word.split("=", 2);
      words.put(parts[0], parts.length > 1 ? parts[1] : "");
    }
    rows = Integer.parseInt(words.getOrDefault("rows", "240"));
    // Unlike the newer generators, Random promises the same numbers in every JDK.
    Random random = new Random(1);
    for (String column : List.of("a", "b", "c", "d", "region")) {
      columns.put(column, each(row -> random.nextDouble()));
    }
    columns.put("whole", each(row -> Math.floor(10 * get("a", row))));
    columns.put("noise", each(row -> random.nextGaussian()));
    columns.put("shared", each(row -> random.nextGaussian()));
  }

  boolean has(String word) {
    return words.containsKey(word);
  }

  private List<String> list(String word) {
    return List.of(words.get(word).split(",", -1));
  }

  private double[] numbers(String word) {
    return list(word).stream().mapToDouble(Double::parseDouble).toArray();
  }

  private <E extends Enum<E>> E choice(Class<E> type, String text) {
    return Enum.valueOf(type, text.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  private double get(String column, int row) {
    return columns.get(column)[row];
  }

  private double[] each(IntToDoubleFunction ofRow) {
    return IntStream.range(0, rows).mapToDouble(ofRow).toArray();
  }

  private String[] labels(IntFunction<String> ofRow) {
    return IntStream.range(0, rows).mapToObj(ofRow).toArray(String[]::new);
  }

  /** From 0 to 3, of which the first is the most common. */
  private int region(int row) {
    return (int) (4 * get("region", row) * get("region", row));
  }

  Predictors x() {
    return table(columns, labels(row -> "r" + region(row)));
  }

  Predictors points() {
    return table(POINTS, REGIONS);
  }

  /** A y for each point. */
  double[] responses() {
    return new double[] {0.1, 0, 1, 2.5, 4};
  }

  private Predictors table(Map<String, double[]> numbers, String[] regions) {
    Predictors table = Predictors.none();
    for (String name : list("x")) {
      table =
          name.equals("region")
              ? table.withCategories(name, regions)
              : table.withNumbers(name, numbers.get(name));
    }
    return table;
  }

  double[][] columns() {
    return list("x").stream().map(columns::get).toArray(double[][]::new);
  }

  /** One y is missing. */
  double[] y() {
    return each(row -> row == 5 ? Double.NaN : response(row));
  }

  private double response(int row) {
    double a = get("a", row);
    double b = list("x").contains("b") ? get("b", row) : 0;
    double noise = 0.3 * get("noise", row);
    double plain = StrictMath.sin(9 * a) + (a > 0.6 ? 3 : 0) + b * b + noise;
    String kind = words.getOrDefault("y", "plain");
    return switch (kind) {
      case "plain" -> plain;
      case "bowl" -> 8 * (a - 0.4) * (a - 0.4) + noise;
      case "floor" -> Math.max(0, 4 * StrictMath.sqrt(a) - 2 + b + noise);
      case "counts" -> Math.floor(StrictMath.exp(2 * a + noise));
      case "outliers" -> row % 30 == 0 ? -999 : plain;
      case "regional" -> plain + region(row) / 2.0 + 2 * a * noise;
      case "clustered" -> plain + 0.5 * get("shared", row / CLUSTER_ROWS);
      // Rows that are close in a, which is their time, share much of their noise.
      case "serial" -> plain + 0.5 * get("shared", (int) (a * rows / 5));
      default -> throw new IllegalArgumentException("y=" + kind);
    };
  }

  /** One row has no group, and one group has only the row whose y is missing. */
  List<String[]> by() {
    String[] half = labels(row -> row == 5 ? "lone" : row == 6 ? null : "h" + row % 2);
    String[] side = labels(row -> row < rows / 2 ? "left" : "right, far");
    return list("by").stream().map(Map.of("half", half, "side", side)::get).toList();
  }

  FitOptions options() {
    FitOptions options = FitOptions.defaults();
    for (String word : words.keySet()) {
      options = with(options, word, words.get(word));
    }
    return options;
  }

  private FitOptions with(FitOptions options, String word, String value) {
    return switch (word) {
      case "x", "y", "by", "rows", "calibrated" -> options;
      case "tau" -> options.withTau(numbers(word));
      case "method" -> options.withMethod(choice(Method.class, value));
      case "kernel" -> options.withKernel(choice(Kernel.class, value));
      case "loss" -> options.withLoss(choice(Loss.class, value));
      case "degree" -> options.withDegree(Integer.parseInt(value));
      case "scale" -> options.withScale(Double.parseDouble(value));
      case "bandwidth" ->
          value.contains("-")
              ? options.withBandwidth(choice(BandwidthRule.class, value))
              : options.withBandwidth(Double.parseDouble(value));
      case "period" -> options.withPeriod(numbers(word));
      case "bounds" -> options.withBounds(numbers(word)[0], numbers(word)[1]);
      case "shape" -> options.withShapes(list(word).stream().map(this::shape).toList());
      case "additive" -> options.withAdditive(true);
      case "crossing" -> options.withNoncrossing(false);
      case "weights" -> options.withWeights(each(row -> row % 4));
      case "cluster" -> options.withCluster(labels(row -> "c" + row / CLUSTER_ROWS));
      case "time" -> options.withTime(columns.get("a"));
      default -> throw new IllegalArgumentException(word);
    };
  }

  private Set<Shape> shape(String text) {
    return Arrays.stream(text.split("\\+", -1))
        .filter(word -> !word.isEmpty())
        .map(word -> choice(Shape.class, word))
        .collect(Collectors.toSet());
  }
}
