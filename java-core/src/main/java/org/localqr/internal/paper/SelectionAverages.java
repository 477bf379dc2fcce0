package org.localqr.internal.paper;

import java.util.function.IntToDoubleFunction;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Averages of the pointwise selections at neighbouring points, which remove their jitter. */
public final class SelectionAverages {
  /** No selection speaks for points further away than this share of the range. */
  private static final double LONGEST_REACH = 0.1;

  /** Selections are averaged over this many even points, and as many at quantiles of x. */
  private static final int KNOTS = 200;

  /** One of the two averages below. */
  public interface Average {
    double[] at(double[] points, Sweep<LineLocalFit> selections, Job job);
  }

  private SelectionAverages() {}

  /** The points at which selections are made. */
  public static double[] knots(SortedRows rows) {
    double[] even = Numbers.grid(rows.lowest(), rows.highest(), KNOTS);
    return Numbers.thinned(
        Numbers.sorted(Numbers.joined(even, Numbers.evenlyAmong(rows.x(), KNOTS))),
        1e-7 * rows.range());
  }

  /**
   * The smoothed bandwidth sequence: the mean of the log bandwidths whose windows cover each point.
   * Narrow windows count most, so the bandwidth stays small at a jump.
   */
  public static double[] bandwidths(double[] points, Sweep<LineLocalFit> selections, Job job) {
    Kernel kernel = selections.problem().plan().kernel();
    double longest = LONGEST_REACH * (points[points.length - 1] - points[0]);
    double[] logs = new double[points.length];
    double[] reaches = new double[points.length];
    selections.over(
        new Points(points),
        job,
        (fit, i) -> {
          logs[i] = Math.log(fit.bandwidth());
          reaches[i] = Math.min(longest, fit.bandwidth() * Kernels.effectiveRadius(kernel));
        });
    return Numbers.tabulate(
        points.length, i -> Math.exp(average(points, reaches, points[i], j -> logs[j])));
  }

  /** The plain blend: the mean of the selected polynomials whose windows cover each point. */
  public static double[] polynomials(double[] points, Sweep<LineLocalFit> selections, Job job) {
    Kernel kernel = selections.problem().plan().kernel();
    Polynomial[] fits = new Polynomial[points.length];
    double[] reaches = new double[points.length];
    selections.over(
        new Points(points),
        job,
        (fit, i) -> {
          fits[i] = new Polynomial();
          fits[i].copy(fit.fit);
          reaches[i] = fit.bandwidth() * Kernels.effectiveRadius(kernel);
        });
    return Numbers.tabulate(
        points.length, i -> average(points, reaches, points[i], j -> fits[j].value(points[i])));
  }

  private static double average(
      double[] points, double[] reaches, double x, IntToDoubleFunction value) {
    double sum = 0;
    double total = 0;
    for (int j = 0; j < points.length; j++) {
      double u = (x - points[j]) / reaches[j];
      if (Math.abs(u) < 1) {
        double weight = Numbers.square(1 - u * u) / reaches[j];
        sum += weight * value.applyAsDouble(j);
        total += weight;
      }
    }
    return sum / total;
  }
}
