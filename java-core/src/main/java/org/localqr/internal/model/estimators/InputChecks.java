package org.localqr.internal.model.estimators;

import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.BandwidthRule;
import org.localqr.Link;
import org.localqr.LqrException;
import org.localqr.internal.data.BadRow;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.options.BreakPlaces;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TableRows;
import org.localqr.internal.terms.joint.PairBasis;

/** Refuses a y that the bounds or the link rule out, and the rule "cai-xu" on dependent rows. */
final class InputChecks {

  private InputChecks() {}

  static void check(Dataset data, FitSpec spec) {
    if (data.hasClusterOrTime() && spec.get(Option.BANDWIDTH).rule() == BandwidthRule.CAI_XU) {
      throw new LqrException(
          "the bandwidth \"cai-xu\" assumes independent rows, so it cannot go with "
              + (data.has(Role.CLUSTER) ? "cluster" : "time")
              + "; leave one of them out");
    }
    if (spec.has(Option.BOUNDS)) {
      requireWithin(data.get(Role.RESPONSE), spec.get(Option.BOUNDS));
    }
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      if (!spec.breaks(axis).given().isEmpty()) {
        requireRowsBetween(data, axis, spec.breaks(axis), spec.periods()[axis]);
      }
    }
    if (spec.get(Option.LINK) == Link.LOG) {
      requireNotNegative(data.get(Role.RESPONSE));
    }
  }

  private static void requireRowsBetween(
      Dataset data, int axis, BreakPlaces breaks, double period) {
    Variable x = data.predictor(axis);
    if (x.isCategorical()) {
      throw new LqrException(
          data.describe(axis)
              + " holds categories, which have no order and so no breaks; leave that out, or give it as numbers");
    }
    double[] places = breaks.within(period);
    int[] rows = rowsByPiece(x, places, period);
    for (int piece = 0; piece < rows.length; piece++) {
      if (rows[piece] < Limits.PIECE_ROWS) {
        throw new LqrException(
            "breaks must leave at least "
                + Limits.PIECE_ROWS
                + " rows in each piece, but "
                + data.describe(axis)
                + " has "
                + rows[piece]
                + (piece == 0
                    ? " below "
                    : piece == places.length
                        ? " from "
                        : " between " + shown(x, places[piece - 1]) + " and ")
                + shown(x, places[Math.min(piece, places.length - 1)])
                + (piece == places.length ? " on" : ""));
      }
    }
  }

  /** With a period, the last piece goes on as the first. */
  static int[] rowsByPiece(Variable x, double[] places, double period) {
    int[] rows = new int[period > 0 ? places.length : places.length + 1];
    for (double value : x.values().values()) {
      if (Double.isFinite(value)) {
        rows[Numbers.firstAbove(places, Period.wrap(value, period)) % rows.length]++;
      }
    }
    return rows;
  }

  /** The whole data have passed {@link #check}, so this is about one group. */
  static void warnOfThinPieces(Dataset data, FitSpec spec, Job job) {
    if (!spec.isCurve() || spec.breaks(0).given().isEmpty()) {
      return;
    }
    double period = spec.periods()[0];
    if (Arrays.stream(rowsByPiece(data.predictor(0), spec.breaks(0).within(period), period))
        .anyMatch(rows -> rows > 0 && rows < Limits.PIECE_ROWS)) {
      job.warn(
          "breaks",
          "a break leaves fewer than "
              + Limits.PIECE_ROWS
              + " rows on one side, so the curve does not jump there");
    }
  }

  private static String shown(Variable x, double value) {
    Kind kind = Kind.of(x.kind());
    return kind == Kind.DATE && Math.abs(value) < 1e9
        ? LocalDate.ofEpochDay((long) value).toString()
        : kind == Kind.TIME && Math.abs(value) < 1e14
            ? Instant.ofEpochSecond((long) value).toString()
            : Numbers.show(value);
  }

  private static void requireNotNegative(Variable response) {
    double[] y = response.values().values();
    for (int row = 0; row < y.length; row++) {
      if (y[row] < 0) {
        throw BadRow.exception(
            response.describe("y") + " is " + Numbers.show(y[row]) + " in row ",
            row,
            " (counting from 1), but link \"log\" takes no negative value; use link"
                + " \"identity\", or mark the value as missing");
      }
    }
  }

  private static void requireWithin(Variable response, double[] bounds) {
    double[] y = response.values().values();
    for (int row = 0; row < y.length; row++) {
      if (y[row] < bounds[0] || y[row] > bounds[1]) {
        throw BadRow.exception(
            response.describe("y") + " is " + Numbers.show(y[row]) + " in row ",
            row,
            " (counting from 1), which is outside the bounds "
                + Numbers.show(bounds[0])
                + " to "
                + Numbers.show(bounds[1])
                + "; widen them, or mark the value as missing");
      }
    }
  }

  /** Of a pair that the user named. */
  static void checkPair(AxisPair pair, TableRows table, Dataset data, Job job) {
    double[] first = table.axes().categories()[pair.first()];
    double[] second = table.axes().categories()[pair.second()];
    int cells = Math.max(1, first.length) * Math.max(1, second.length);
    String names = data.name(pair.first()) + " with " + data.name(pair.second());
    if (cells > PairBasis.MOST_COLUMNS) {
      throw new LqrException(
          "the pair of "
              + names
              + " has "
              + cells
              + " categories, and a pair can have "
              + PairBasis.MOST_COLUMNS
              + "; pool the rare ones, or leave interactions at \"auto\"");
    }
    if (first.length > 0 && second.length > 0) {
      double[] x = table.x()[pair.first()];
      double[] x2 = table.x()[pair.second()];
      long seen =
          IntStream.range(0, x.length)
              .mapToDouble(row -> x[row] * Limits.ROWS + x2[row])
              .filter(cell -> !Double.isNaN(cell))
              .distinct()
              .count();
      if (seen < cells) {
        job.warn(
            "columns",
            "no row has "
                + (cells - seen)
                + " of the "
                + cells
                + " combinations of "
                + names
                + "; there the pair rests on the other combinations, and its band may miss");
      }
    }
  }
}
