package org.localqr.internal.paper;

import org.localqr.Kernel;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The bandwidths h_1 &lt; ... &lt; h_K of section 2.4, which by default are geometric.
 *
 * @param automatic whether localqr chose them, and so may widen a thin window without a warning
 */
public record BandwidthLadder(double[] bandwidths, boolean automatic) {
  /**
   * The b in h_k = a b^k. Any bandwidth in the range is then within 15% of a step, and each step
   * costs a fit.
   */
  private static final double RATIO = 1.3;

  /** With several predictors, each window holds this many times the rows of the one before. */
  private static final double VOLUME_RATIO = 1.6;

  /** Only a design whose range is millions of times its typical spacing needs more steps. */
  private static final int MOST_STEPS = 60;

  /** The smallest window holds this many rows for each coefficient. */
  private static final double ROWS_PER_TERM = 5;

  /** And, for each coefficient, this many beyond the quantile. */
  private static final double TAIL_ROWS_PER_TERM = 2;

  /**
   * The widest default bandwidth, in ranges of x. Above 1, so that it reaches every row from either
   * end.
   */
  private static final double WIDEST = 1.05;

  /** The typical width of the smallest window is a median over this many places. */
  private static final int PROBES = 255;

  /** The same with several predictors, where each place costs a search. */
  private static final int SPACE_PROBES = 101;

  /** The spacing of x is measured over at least the rows divided by this. */
  private static final int SPACING_RUNS = 16;

  /** The rows that the smallest default window holds. */
  public static int smallestRows(Plan plan) {
    double perTerm = Math.max(ROWS_PER_TERM, TAIL_ROWS_PER_TERM / plan.target().tail());
    return (int) Math.ceil(plan.terms() * perTerm - 1e-9);
  }

  /** From a window that typically holds just enough rows, up to one as wide as the design. */
  public static BandwidthLadder geometric(double[] x, Plan plan, double period) {
    double range = x[x.length - 1] - x[0];
    double widest = WIDEST * (period > 0 ? period : range > 0 ? range : 1);
    return spanning(
        typicalHalfWidth(x, smallestRows(plan), plan.degree()), widest, 1, plan.kernel());
  }

  /** The same with balls, over several predictors. */
  public static BandwidthLadder geometric(IndexedRows indexed, Plan plan) {
    double[][] points = indexed.points();
    int rows = smallestRows(plan);
    double narrowest =
        Numbers.median(
            Numbers.tabulate(
                SPACE_PROBES,
                i ->
                    indexed
                        .index()
                        .radiusHolding(
                            points[(int) ((i + 0.5) * points.length / SPACE_PROBES)], rows)));
    Space space = indexed.space();
    double widest =
        Numbers.length(
            Numbers.tabulate(
                plan.predictors(),
                axis -> (space.highest()[axis] - space.lowest()[axis]) / space.units()[axis]));
    // Tied rows can fill a ball of no width.
    double spacing = widest / Math.pow(points.length, 1.0 / plan.predictors());
    return spanning(narrowest > 0 ? narrowest : spacing, widest, plan.predictors(), plan.kernel());
  }

  /** The ratio between successive default bandwidths. */
  public static double ratio(int predictors) {
    return predictors == 1 ? RATIO : Math.pow(VOLUME_RATIO, 1.0 / predictors);
  }

  /**
   * The default ladder that ends at the half-width {@code widest}, and starts within a step above
   * {@code narrowest}.
   */
  private static BandwidthLadder spanning(
      double narrowest, double widest, int predictors, Kernel kernel) {
    double ratio = ratio(predictors);
    int steps =
        (int)
            Numbers.clamp(
                Math.floor(Math.log(widest / narrowest) / Math.log(ratio) + 1e-6) + 1,
                2,
                MOST_STEPS);
    return new BandwidthLadder(
        Numbers.tabulate(
            steps, k -> widest / Kernels.effectiveRadius(kernel) / Math.pow(ratio, steps - 1 - k)),
        true);
  }

  private static double typicalHalfWidth(double[] x, int rows, int degree) {
    if (rows >= x.length) {
      return Double.POSITIVE_INFINITY;
    }
    // Long runs average out the chance in the spacing, so similar data get equally many steps.
    int run = Math.max(rows, x.length / SPACING_RUNS);
    double[] widths = new double[PROBES];
    for (int i = 0; i < PROBES; i++) {
      int from = (int) ((i + 0.5) / PROBES * (x.length - run));
      int distinctEnd = from;
      for (int seen = 0; seen <= degree; seen++) {
        distinctEnd = Math.min(Numbers.firstAbove(x, x[distinctEnd]), x.length - 1);
      }
      boolean tied = distinctEnd - from > rows;
      double width = (x[from + run] - x[from]) * rows / run;
      widths[i] = tied ? Math.max(width, x[distinctEnd] - x[from]) : width;
    }
    double width = Numbers.median(widths);
    return width > 0 ? width / 2 : Double.POSITIVE_INFINITY;
  }

  public int steps() {
    return bandwidths.length;
  }

  /**
   * Places a window. An automatic bandwidth is widened to hold enough rows. The user's own is
   * widened only where the fit would be undetermined, and with a warning.
   */
  public static void place(
      Window window, double x, double bandwidth, boolean automatic, Plan plan, Job job) {
    int degree = plan.degree();
    if (automatic) {
      double least = window.bandwidthToHold(x, smallestRows(plan), degree + 1);
      window.place(x, Math.max(bandwidth, least));
    } else if (window.placeDetermined(x, bandwidth, degree)) {
      warnOfWidening(degree, job);
    }
  }

  public static void warnOfWidening(int degree, Job job) {
    job.warn(
        "widened",
        "some windows held too few distinct values of x for degree "
            + degree
            + ", and were widened; lqr_path shows the bandwidths used");
  }
}
