package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.run.Job;

/**
 * The points at which a surface is asked for.
 *
 * @param given each point in the units of the data; one with a NaN is missing
 * @param known the numbers of the points that are not missing
 * @param inside the scaled points that answer for those
 */
record SurfacePoints(double[][] given, int[] known, double[][] inside) {
  /** When none are given, a grid of about this many spans the data. */
  private static final int DEFAULT_COUNT = 2500;

  private static final int MOST_VALUES = Limits.RESULT_VALUES / 10;

  static SurfacePoints of(double[][] given, Frame frame) {
    int[] known =
        IntStream.range(0, given.length)
            .filter(i -> !Double.isNaN(Numbers.sum(given[i])))
            .toArray();
    return new SurfacePoints(
        given,
        known,
        Arrays.stream(known).mapToObj(i -> frame.inside(given[i])).toArray(double[][]::new));
  }

  static SurfacePoints read(Values request, Surface fit, Job job) {
    Frame frame = fit.frame;
    if (!request.has("at")) {
      return grid(frame, DEFAULT_COUNT);
    }
    double[][] given = rows(request, "at", fit);
    long beyond =
        Arrays.stream(given)
            .filter(
                point ->
                    IntStream.range(0, point.length).anyMatch(axis -> frame.isBeyond(point, axis)))
            .count();
    if (beyond > 0) {
      Points.warnOfExtrapolation((int) beyond, given.length, job);
    }
    return of(given, frame);
  }

  static SurfacePoints grid(Frame frame, int count) {
    int predictors = frame.predictors();
    int side = (int) Math.round(Math.pow(count, 1.0 / predictors));
    double[] axes =
        Numbers.joined(
            IntStream.range(0, predictors)
                .mapToObj(
                    axis ->
                        frame.periods()[axis] > 0
                            ? Numbers.grid(0, frame.periods()[axis], side)
                            : Numbers.grid(frame.lowest()[axis], frame.highest()[axis], side))
                .toArray(double[][]::new));
    return of(
        IntStream.range(0, (int) Math.pow(side, predictors))
            .mapToObj(node -> Lattice.node(axes, predictors, node))
            .toArray(double[][]::new),
        frame);
  }

  /** The rows of the data, of which those that were dropped are missing. */
  static SurfacePoints ofData(Surface fit) {
    double[][] given = rows(fit.data, "x", fit);
    for (String name : List.of("y", "weights")) {
      double[] values = fit.data.has(name) ? fit.data.numbers(name) : new double[0];
      IntStream.range(0, values.length)
          .filter(row -> Double.isNaN(values[row]))
          .forEach(row -> given[row][0] = Double.NaN);
    }
    return of(given, fit.frame);
  }

  private static double[][] rows(Values entries, String first, Surface fit) {
    int predictors = fit.frame.predictors();
    if (Frame.count(entries, first) != predictors) {
      throw new Refusal(
          first
              + " must have "
              + predictors
              + " columns, one for each predictor, but has "
              + Frame.count(entries, first));
    }
    Limits.require(
        "the number of points times the number of levels",
        (long) entries.column(first).size() * fit.levels(),
        MOST_VALUES);
    double[][] columns =
        IntStream.range(0, predictors)
            .mapToObj(axis -> entries.numbers(Frame.name(first, axis)))
            .toArray(double[][]::new);
    if (Arrays.stream(columns)
        .anyMatch(
            column ->
                column.length != columns[0].length
                    || Arrays.stream(column).anyMatch(Double::isInfinite))) {
      throw new Refusal(
          "the columns of " + first + " must have the same length, and no infinite value");
    }
    return IntStream.range(0, columns[0].length)
        .mapToObj(i -> Numbers.tabulate(predictors, axis -> columns[axis][i]))
        .toArray(double[][]::new);
  }

  /** Spreads values at the known points over all, with NaN at the missing ones. */
  double[] spread(double[] values) {
    double[] all = Numbers.tabulate(given.length, i -> Double.NaN);
    IntStream.range(0, known.length).forEach(i -> all[known[i]] = values[i]);
    return all;
  }
}
