package org.localqr.internal.model;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.TableBuilder;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;

/** Tables that describe a fit: its summary, its local bandwidths, and a check of its levels. */
final class Diagnostics {
  /** Exact fits are solved at no more than about this many points, and interpolated between. */
  private static final int SOLVED_POINTS = 500;

  /** A group of the check expects at least this many rows beyond the curve. */
  private static final double TAIL_ROWS = 5;

  private static final int MOST_GROUPS = 20;
  private static final double CHECK_LEVEL = 0.95;

  private Diagnostics() {}

  static Values bandwidths(Fitted fit, double[] points, Job job) {
    double[] distinct = Points.distinct(points, fit);
    TableBuilder table = new TableBuilder("x", "tau", "bandwidth");
    for (int level = 0; level < fit.levels(); level++) {
      double[] bandwidths =
          Points.spread(
              fit.bandwidths(level, distinct, job.share(level, fit.levels())),
              distinct,
              points,
              fit);
      for (int i = 0; i < points.length; i++) {
        table.add(points[i], fit.settings.levels()[level], bandwidths[i]);
      }
    }
    return table.build();
  }

  static Values summary(Fitted fit, Job job) {
    Curve[] curves = curves(fit, job.part(0, 0.7));
    double[] grid = Points.distinct(Points.grid(fit), fit);
    return summary(
        fit.settings,
        fit.data.sorted(),
        level -> curves[level],
        level -> fit.bandwidths(level, grid, job.part(0.7, 1).share(level, fit.levels())));
  }

  static Values summary(
      Settings settings,
      SortedRows rows,
      IntFunction<Curve> curves,
      IntFunction<double[]> localBandwidths) {
    TableBuilder table =
        new TableBuilder(
            "tau", "share_below", "loss", "bandwidth_min", "bandwidth_median", "bandwidth_max");
    for (int level = 0; level < settings.levels().length; level++) {
      Tally all = new Tally(rows, 0, rows.size(), curves.apply(level), settings.target(level));
      double[] bandwidths = Numbers.sorted(localBandwidths.apply(level));
      table.add(
          settings.levels()[level],
          all.below / all.weight,
          all.loss / all.weight,
          bandwidths[0],
          Numbers.quantile(bandwidths, 0.5),
          bandwidths[bandwidths.length - 1]);
    }
    return table.build();
  }

  /** The share of rows below each curve in groups along x, with the range that chance allows. */
  static Values check(Fitted fit, Job job) {
    SortedRows rows = fit.data.sorted();
    Curve[] curves = curves(fit, job);
    double z = Numbers.normalQuantile((1 + CHECK_LEVEL) / 2);
    TableBuilder table = new TableBuilder("x", "tau", "share_below", "lower", "upper");
    for (int level = 0; level < fit.levels(); level++) {
      Target target = fit.settings.target(level);
      double tau = target.tau();
      int groups = (int) Numbers.clamp(rows.size() * target.tail() / TAIL_ROWS, 1, MOST_GROUPS);
      for (int from = 0; from < rows.size(); ) {
        int last =
            rows.size() - from < 1.5 * rows.size() / groups
                ? rows.size() - 1
                : from + rows.size() / groups - 1;
        int to = Numbers.firstAbove(rows.x(), rows.x()[last]);
        Tally group = new Tally(rows, from, to, curves[level], target);
        double margin = z * Math.sqrt(tau * (1 - tau) * group.squaredWeight) / group.weight;
        table.add(
            rows.x()[(from + to) / 2],
            tau,
            group.below / group.weight,
            Math.max(0, tau - margin),
            Math.min(1, tau + margin));
        from = to;
      }
    }
    return table.build();
  }

  private static Curve[] curves(Fitted fit, Job job) {
    Curve[] curves = new Curve[fit.levels()];
    double[] x = fit.data.sorted().x();
    double[] knots =
        fit.isStored()
            ? x
            : Numbers.tabulate(
                Math.min(x.length, SOLVED_POINTS),
                i ->
                    x[
                        x.length <= SOLVED_POINTS
                            ? i
                            : (int) ((x.length - 1L) * i / (SOLVED_POINTS - 1))]);
    if (fit.isStored()) {
      Arrays.setAll(curves, fit::curve);
    } else {
      double[] distinct = Numbers.thinned(knots, 0);
      double[][] values = Predictions.at(fit, distinct, 0, job);
      Arrays.setAll(curves, level -> new Curve(distinct, values[level], 0));
    }
    return curves;
  }

  /** Weighted sums over a run of rows. A row on the curve counts as below it by the share tau. */
  private static final class Tally {
    double weight;
    double squaredWeight;
    double below;
    double loss;

    Tally(SortedRows rows, int from, int to, Curve curve, Target target) {
      for (int row = from; row < to; row++) {
        double residual = rows.y()[row] - curve.value(rows.x()[row]);
        boolean on = Math.abs(residual) <= 1e-13 * Math.abs(rows.y()[row]);
        weight += rows.weight(row);
        squaredWeight += Numbers.square(rows.weight(row));
        below += rows.weight(row) * (on ? target.tau() : residual < 0 ? 1 : 0);
        loss += rows.weight(row) * target.lossOf(residual);
      }
    }
  }
}
