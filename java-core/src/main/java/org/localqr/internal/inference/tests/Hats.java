package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.localqr.internal.numeric.Numbers;

/**
 * A few functions of one predictor that sum to 1 at every row: linear B-splines for a number, and
 * indicators for categories. One more is the indicator of a gap, or of all rare categories.
 *
 * @param first for each row, the first of its two functions
 * @param along the value of the second. The first has the rest
 * @param knots of a number, or none
 */
record Hats(int size, int[] first, double[] along, double[] knots) {
  /**
   * A combination of the functions, whose mean over the rows is 0.
   *
   * @param order how fine it is: the number of its half waves, and 0 for a category
   */
  record Direction(double[] coefficients, int order) {}

  /**
   * With knots at up to {@code pieces} + 1 quantiles of the rows that count. Knots among the others
   * would make the directions all but collinear.
   */
  static Hats ofNumbers(double[] x, int[] counted, int pieces) {
    double[] known = Numbers.sorted(Numbers.known(Numbers.at(x, counted)));
    double[] distinct = Numbers.thinned(known, 0);
    double[] knots =
        distinct.length <= pieces + 1
            ? distinct
            : Numbers.thinned(
                Numbers.tabulate(pieces + 1, i -> Numbers.spanning(known, i, pieces + 1)), 0);
    int[] first = new int[x.length];
    double[] along = new double[x.length];
    for (int row : counted) {
      int below = Double.isNaN(x[row]) ? knots.length : Numbers.firstAbove(knots, x[row]) - 1;
      first[row] = below;
      along[row] =
          below + 1 < knots.length
              ? (x[row] - knots[below]) / (knots[below + 1] - knots[below])
              : 0;
    }
    return new Hats(
        knots.length + (known.length < Math.max(1, counted.length) ? 1 : 0), first, along, knots);
  }

  /**
   * With at most so many functions. The rows' order settles which of equally large categories get
   * one.
   */
  static Hats ofCategories(double[] codes, int most) {
    Map<Double, Integer> counts = new LinkedHashMap<>();
    Arrays.stream(codes).forEach(code -> counts.merge(code, 1, Integer::sum));
    Map<Double, Integer> numbers = new HashMap<>();
    counts.entrySet().stream()
        .sorted(Map.Entry.<Double, Integer>comparingByValue().reversed())
        .forEachOrdered(entry -> numbers.put(entry.getKey(), Math.min(numbers.size(), most - 1)));
    return new Hats(
        Math.min(counts.size(), most),
        Arrays.stream(codes).mapToInt(code -> Objects.requireNonNull(numbers.get(code))).toArray(),
        new double[codes.length],
        new double[0]);
  }

  /** With the constant, they span all the functions. Those of a number are cosines in its rank. */
  List<Direction> directions() {
    List<Direction> directions = new ArrayList<>();
    for (int k = Math.max(1, knots.length); k < size; k++) {
      directions.add(new Direction(centred(indicator(k)), 0));
    }
    for (int k = 1; k < knots.length; k++) {
      double frequency = Math.PI * k / (knots.length - 1);
      directions.add(
          new Direction(
              centred(Numbers.tabulate(size, i -> i < knots.length ? Math.cos(frequency * i) : 0)),
              k));
    }
    return directions;
  }

  private double[] indicator(int function) {
    return Numbers.tabulate(size, i -> i == function ? 1 : 0);
  }

  /** What a linear term may hold: x itself, and any effect of a gap. */
  List<double[]> lines() {
    double range = knots[knots.length - 1] - knots[0];
    double[] line =
        centred(Numbers.tabulate(size, i -> i < knots.length ? (knots[i] - knots[0]) / range : 0));
    return size > knots.length ? List.of(line, centred(indicator(knots.length))) : List.of(line);
  }

  private double[] centred(double[] coefficients) {
    double sum = 0;
    for (int row = 0; row < first.length; row++) {
      sum +=
          along[row] == 0
              ? coefficients[first[row]]
              : (1 - along[row]) * coefficients[first[row]]
                  + along[row] * coefficients[first[row] + 1];
    }
    double mean = sum / first.length;
    return Arrays.stream(coefficients).map(value -> value - mean).toArray();
  }
}
