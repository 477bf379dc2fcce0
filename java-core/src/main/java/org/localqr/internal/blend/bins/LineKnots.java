package org.localqr.internal.blend.bins;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.numeric.Numbers;

/** The bins' x, plus both ends of each piece: the ends of the data, and the middle of each jump. */
final class LineKnots implements Knots {

  /** A curve goes on straight for at most this many of its last steps. */
  private static final double LONGEST_EXTENSION = 2;

  private final double[] x;
  private final int[] owners;
  private final LineBins bins;
  private final int[] pieces;

  LineKnots(LineBins bins, int[] pieces) {
    this.bins = bins;
    this.pieces = pieces;
    DoubleStream.Builder positions = DoubleStream.builder();
    IntStream.Builder owned = IntStream.builder();
    for (int piece = 0; piece + 1 < pieces.length; piece++) {
      int first = pieces[piece];
      int last = pieces[piece + 1] - 1;
      if (edge(first) < bins.x[first] && !isBridged(first)) {
        positions.add(edge(first));
        owned.add(first);
      }
      for (int bin = first; bin <= last; bin++) {
        positions.add(bins.x[bin]);
        owned.add(bin);
      }
      if (edge(last + 1) > bins.x[last] && !isBridged(last + 1)) {
        positions.add(edge(last + 1));
        owned.add(last);
      }
    }
    x = positions.build().toArray();
    owners = owned.build().toArray();
  }

  /**
   * No row can tell a jump in a long gap from a steady climb, and shortening the gap makes any
   * climb look like one. So unless the jump was given, the curve joins its two sides.
   */
  private boolean isBridged(int bin) {
    return bin > 0
        && bin < bins.size()
        && bins.isAfterGap(bin)
        && Arrays.binarySearch(bins.jumps, edge(bin)) < 0;
  }

  /** The x between a bin and the one before: that of a given jump, or else the middle. */
  private double edge(int bin) {
    double[] rows = bins.sample.x();
    int row = bins.starts[bin];
    double before = rows[Math.max(row - 1, 0)];
    double after = rows[Math.min(row, rows.length - 1)];
    int given = Numbers.firstAbove(bins.jumps, before);
    return given < bins.jumps.length && bins.jumps[given] <= after
        ? bins.jumps[given]
        : before + (after - before) / 2;
  }

  @Override
  public double[] positions() {
    return x;
  }

  @Override
  public int binOf(double[] point) {
    return owners[Math.max(0, Numbers.firstAbove(x, point[0]) - 1)];
  }

  /** Values of the bins, held constant out to the ends of their pieces. */
  @Override
  public double[] hold(double[] values) {
    return Numbers.tabulate(x.length, knot -> values[owners[knot]]);
  }

  /** Values of the bins, continued straight to the ends of their pieces, but not across a gap. */
  @Override
  public double[] extend(double[] values) {
    return Numbers.tabulate(
        x.length,
        knot -> {
          int bin = owners[knot];
          double beyond = x[knot] - bins.x[bin];
          int inner = beyond < 0 ? bin + 1 : bin - 1;
          if (beyond == 0 || Arrays.binarySearch(pieces, Math.max(bin, inner)) >= 0) {
            return values[bin];
          }
          return values[bin]
              + (values[bin] - values[inner])
                  * Math.min(LONGEST_EXTENSION, beyond / (bins.x[bin] - bins.x[inner]));
        });
  }

  @Override
  public ToDoubleFunction<double[]> interpolating(double[] values) {
    Curve curve = new Curve(x, extend(values), 0);
    return point -> curve.value(point[0]);
  }
}
