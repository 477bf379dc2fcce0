package org.localqr.internal.local;

import java.util.function.IntToDoubleFunction;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Moments;
import org.localqr.internal.numeric.Numbers;

/** The rows of a sample around one point, with their kernel weights. Mutable, for reuse. */
public final class Window {
  /** A widened window reaches this much past the last point it needs, to give that point weight. */
  private static final double WIDENING_MARGIN = 1.1;

  /** A point this close to the edge counts as outside, so that rounding decides nothing. */
  private static final double EDGE = 1 - 1e-9;

  private final SortedRows sample;
  private final Kernel kernel;
  private final double period;
  private double center;
  private double bandwidth = 1;
  private int from;
  private int to;

  /** With a period, the sample must be unrolled; a window then holds each row at most once. */
  public Window(SortedRows sample, Kernel kernel, double period) {
    this.sample = sample;
    this.kernel = kernel;
    this.period = period;
  }

  /** Moves to a point, with exactly this bandwidth. */
  public void place(double newCenter, double newBandwidth) {
    center = newCenter;
    bandwidth = newBandwidth;
    double reach = bandwidth * Kernels.support(kernel) * EDGE;
    if (period > 0 && reach > period / 2) {
      from = firstFrom(-period / 2 / EDGE);
      to = firstFrom(period / 2 * EDGE);
    } else {
      from = firstFrom(-reach);
      to = firstFrom(reach);
    }
  }

  /** Covers a range of rows. For the uniform kernel, when the sample's weights say it all. */
  public void cover(int firstRow, int endRow) {
    from = firstRow;
    to = endRow;
  }

  /** The first row at least {@code offset} to the right of the centre. */
  private int firstFrom(double offset) {
    return Numbers.firstBeyond(sample.x(), center, offset);
  }

  /** Moves to a point, widening only if the fit would be undetermined; returns whether it did. */
  public boolean placeDetermined(double newCenter, double wanted, int degree) {
    center = newCenter;
    double needed = distanceToHold(1, degree + 1);
    boolean widen = needed >= wanted * Kernels.determiningRadius(kernel) * EDGE;
    place(newCenter, widen ? WIDENING_MARGIN * needed / Kernels.effectiveRadius(kernel) : wanted);
    return widen;
  }

  /** The smallest bandwidth at a point whose window holds enough rows and distinct x. */
  public double bandwidthToHold(double point, int rows, int distinct) {
    center = point;
    return WIDENING_MARGIN * distanceToHold(rows, distinct) / Kernels.effectiveRadius(kernel);
  }

  private double distanceToHold(int rows, int distinct) {
    double[] x = sample.x();
    int right = firstFrom(0);
    int left = right - 1;
    double distance = 0;
    for (int seen = 0; seen < distinct || right - left - 1 < rows; seen++) {
      if (left < 0 && right == x.length) {
        break;
      }
      if (left < 0 || (right < x.length && x[right] - center <= center - x[left])) {
        distance = x[right] - center;
        boolean tied = right + 1 < x.length && x[right + 1] == x[right];
        right = tied ? Numbers.firstAbove(x, x[right]) : right + 1;
      } else {
        distance = center - x[left];
        boolean tied = left > 0 && x[left - 1] == x[left];
        left = (tied ? Numbers.firstAtLeast(x, x[left]) : left) - 1;
      }
    }
    return distance;
  }

  public SortedRows sample() {
    return sample;
  }

  public Kernel kernel() {
    return kernel;
  }

  public double center() {
    return center;
  }

  public double bandwidth() {
    return bandwidth;
  }

  public int from() {
    return from;
  }

  public int to() {
    return to;
  }

  public int size() {
    return to - from;
  }

  /** The kernel weight of a row of the window, times its case weight. */
  public double weight(int row) {
    return Kernels.weight(kernel, (sample.x()[row] - center) * (1 / bandwidth))
        * sample.weight(row);
  }

  /** The origin of the variable that maps the window's rows onto -1 to 1. */
  public double origin() {
    return sample.x()[from] + (sample.x()[to - 1] - sample.x()[from]) / 2;
  }

  /** The scale of that variable. */
  public double scale() {
    double half = (sample.x()[to - 1] - sample.x()[from]) / 2;
    return half > 0 ? half : 1;
  }

  /**
   * The polynomial that, times each row's weight, gives the row's share in the least-squares fit at
   * the centre. {@code extraWeight} multiplies the weights.
   */
  public Polynomial equivalentKernel(int degree, IntToDoubleFunction extraWeight) {
    Polynomial shares = new Polynomial();
    shares.clear(origin(), scale());
    Moments moments = new Moments();
    for (int row = from; row < to; row++) {
      moments.add(
          (sample.x()[row] - shares.origin()) / shares.scale(),
          weight(row) * extraWeight.applyAsDouble(row),
          0);
    }
    moments.equivalentKernel(
        degree, (center - shares.origin()) / shares.scale(), shares.coefficients);
    return shares;
  }
}
