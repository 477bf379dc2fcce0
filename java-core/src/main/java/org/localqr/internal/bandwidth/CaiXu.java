package org.localqr.internal.bandwidth;

import java.util.stream.DoubleStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.LineProblem;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.paper.Sweep;
import org.localqr.internal.run.Job;

/** The bandwidth of Cai and Xu (2008), which minimises a corrected Akaike criterion. */
public final class CaiXu {
  /** Fits and leverages are computed at knots this share of a bandwidth apart, and interpolated. */
  private static final double KNOT_SPACING = 0.1;

  /** The ladder is halved in the log, for a step of 1.14. */
  private static final int SUBSTEPS = 2;

  /** Narrower windows than this share of the range never win, and are slow to try. */
  private static final double NARROWEST = 1 / 2000.0;

  private CaiXu() {}

  /** The rows are those of one period, if there is one. */
  public static double bandwidth(LineProblem problem, SortedRows rows, Job job) {
    double[] ladder =
        BandwidthLadder.geometric(rows.x(), problem.plan(), problem.domain().period()).bandwidths();
    double ratio = Math.pow(ladder[1] / ladder[0], 1.0 / SUBSTEPS);
    double widest = ladder[ladder.length - 1];
    double narrowest = Math.max(ladder[0], widest * NARROWEST);
    double[] bandwidths =
        DoubleStream.iterate(widest, h -> h >= narrowest * 0.999, h -> h / ratio).toArray();
    double[] criteria = new double[bandwidths.length];
    job.forEach(
        bandwidths.length, i -> criteria[i] = criterion(problem, rows, bandwidths[i], job.quiet()));
    int best = 0;
    for (int i = 1; i < criteria.length; i++) {
      best = criteria[i] < criteria[best] - 1e-9 ? i : best;
    }
    return bandwidths[best];
  }

  private static double criterion(LineProblem problem, SortedRows rows, double bandwidth, Job job) {
    double[] knots =
        knots(
            rows.x(), KNOT_SPACING * bandwidth * Kernels.effectiveRadius(problem.plan().kernel()));
    double[] fits = new double[knots.length];
    double[] leverages = new double[knots.length];
    new Sweep<>(problem, Procedure.given(point -> bandwidth, true))
        .over(
            new Points(knots),
            job,
            (fit, i) -> {
              fits[i] = fit.derivative(0, 0);
              Window window = problem.window();
              window.place(knots[i], fit.bandwidth());
              leverages[i] =
                  window.equivalentKernel(problem.plan().degree(), row -> 1).value(knots[i]);
            });
    Curve curve = new Curve(knots, fits, 0);
    Curve leverage = new Curve(knots, leverages, 0);
    double loss = 0;
    double freedom = 0;
    double total = 0;
    for (int row = 0; row < rows.size(); row++) {
      double x = rows.x()[row];
      loss += rows.weight(row) * problem.plan().target().of(rows.y()[row] - curve.value(x));
      freedom += rows.weight(row) * leverage.value(x);
      total += rows.weight(row);
    }
    double spare = total * rows.weightUnit() - freedom - 2;
    return spare > 0
        ? Math.log(loss / total) + 2 * (freedom + 1) / spare
        : Double.POSITIVE_INFINITY;
  }

  private static double[] knots(double[] x, double spacing) {
    DoubleStream.Builder knots = DoubleStream.builder();
    double last = x[x.length - 1];
    for (int row = 0;
        row < x.length && x[row] < last;
        row = Numbers.firstAbove(x, x[row] + spacing)) {
      knots.add(x[row]);
    }
    return knots.add(last).build().toArray();
  }
}
