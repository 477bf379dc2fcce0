package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.censoring.Unseen;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Scores censored rows by inverse probability of censoring weights (Graf and others 1999). They
 * come from the scored rows alone, so that two fits of them compare. A y and a level are both cut
 * to what can be seen.
 */
final class CensoringWeights {
  private final double[] y;
  private final double[] sides;
  private final Points points;
  private final FollowUp followUp;

  /** {@code sides} are as in {@link Marks#sides}. */
  CensoringWeights(AnyFit fit, Places rows, double[] sides, Job job) {
    this.sides = sides;
    y = Objects.requireNonNull(rows.y()).values();
    // Limits may differ by group, as by any category.
    points =
        new Points(
            Stream.concat(rows.at().stream(), Stream.ofNullable(rows.by()))
                .map(Column::values)
                .toArray(double[][]::new));
    if (Arrays.stream(sides).noneMatch(side -> Math.abs(side) > 0)) {
      followUp = FollowUp.COMPLETE;
      return;
    }
    Domain domain = fit.models().typical().domain();
    IntPredicate isCategory = axis -> axis == domain.predictors() || domain.isCategory(axis);
    double[] periods = Arrays.copyOf(domain.periods(), points.columns().length);
    int[] order =
        Numbers.ascendingKnown(
            Numbers.tabulate(
                y.length, row -> Double.isNaN(y[row] + sides[row]) ? Double.NaN : hash(row)));
    double[][] x = new double[periods.length][];
    Arrays.setAll(
        x,
        axis ->
            Numbers.tabulate(
                order.length, i -> Period.wrap(points.columns()[axis][order[i]], periods[axis])));
    byte[] marks = new byte[order.length];
    IntStream.range(0, order.length).forEach(i -> marks[i] = (byte) sides[order[i]]);
    followUp =
        FollowUp.of(x, isCategory, periods, new SortedRows(y, y, null).select(order), marks, job);
  }

  private double hash(int row) {
    return new SplittableRandom(
            Arrays.hashCode(Numbers.joined(points.get(row), new double[] {y[row], sides[row]})))
        .nextDouble();
  }

  /** 0 for a row that says nothing, and NaN for one without a mark. */
  double weight(int row) {
    if (followUp.isComplete() || Double.isNaN(sides[row])) {
      return 1 + sides[row];
    }
    FollowUp.Reach reach = followUp.at(points.get(row));
    boolean isKnown =
        sides[row] == 0 || (sides[row] < 0 ? y[row] <= reach.lowest() : y[row] >= reach.highest());
    return isKnown ? reach.inverseShare(y[row]) : 0;
  }

  double residual(int row, double level) {
    return cut(row, y[row]) - cut(row, level);
  }

  boolean shows(int row, double level) {
    return cut(row, level) == level;
  }

  /** Of a row that has weight, and a level that it {@link #shows}. */
  boolean isBelow(int row, double level) {
    return sides[row] < 0 || y[row] < level;
  }

  private double cut(int row, double value) {
    if (followUp.isComplete()) {
      return value;
    }
    FollowUp.Reach reach = followUp.at(points.get(row));
    return Math.max(reach.lowest(), Math.min(value, reach.highest()));
  }

  /** Of the levels at all rows, one level after the other. */
  void warn(double[] levels, double[] predictions, Job job) {
    if (!followUp.isComplete()) {
      double[][] values = new double[levels.length][];
      Arrays.setAll(
          values,
          level -> Arrays.copyOfRange(predictions, level * y.length, (level + 1) * y.length));
      Unseen.of(followUp, points, levels, values)
          .warn(
              y.length,
              "rows",
              "so there a loss is that of the end of what can be seen, and the share below leaves them out",
              job);
    }
  }
}
