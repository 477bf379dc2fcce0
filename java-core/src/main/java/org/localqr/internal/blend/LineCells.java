package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.internal.data.Curve;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/** Cells along one predictor. Each holds one distinct x, until there are too many of those. */
final class LineCells extends Cells {
  /** Values of x within this share of the typical spacing differ only by rounding, and are tied. */
  private static final double TIED = 1e-7;

  /** The weighted mean x of each cell. */
  final double[] x;

  /** Groups rows into cells of at least {@code rows} rows, unless wider than {@code width}. */
  LineCells(Sample sample, int rows, double width, Job job) {
    super(sample, starts(sample, rows, width));
    x = new double[size()];
    forEach(job, cell -> x[cell] = meanX(cell));
  }

  private static int[] starts(Sample sample, int rows, double width) {
    double[] xs = sample.x();
    double tied = TIED * (xs[xs.length * 3 / 4] - xs[xs.length / 4]) / xs.length;
    IntStream.Builder cuts = IntStream.builder().add(0);
    for (int start = 0; start < xs.length; ) {
      double last = xs[Math.min(start + rows, xs.length) - 1];
      start = Numbers.firstAbove(xs, Math.min(last, xs[start] + width) + tied);
      cuts.add(start);
    }
    return cuts.build().toArray();
  }

  /** About {@code count} cells, or one for each distinct x if there are fewer rows than that. */
  static LineCells about(int count, Sample sample, Job job) {
    return new LineCells(sample, (sample.size() - 1) / count + 1, sample.range() / count * 4, job);
  }

  private double meanX(int cell) {
    double first = sample.x()[starts[cell]];
    double offsets = 0;
    double weight = 0;
    for (int row = starts[cell]; row < starts[cell + 1]; row++) {
      offsets += sample.weight(row) * (sample.x()[row] - first);
      weight += sample.weight(row);
    }
    return Math.min(first + offsets / weight, sample.x()[starts[cell + 1] - 1]);
  }

  @Override
  double[] roughLocation(Job job) {
    return RoughCurve.location(this, job);
  }

  @Override
  double[] roughSpread(Job job) {
    return RoughCurve.spread(this, job);
  }

  @Override
  Knots knots(Breaks breaks) {
    return new LineKnots(this, breaks.pieces());
  }

  @Override
  Rise rises(double[] curve) {
    double[] slopes = slopes(x, curve);
    return (row, cell) -> slopes[cell] * (sample.x()[row] - x[cell]);
  }

  @Override
  Breaks breaks(Responses responses, Job job) {
    return Breaks.find(this, responses, job);
  }

  @Override
  LineWindows windows(Breaks breaks, double smallestRows, Kernel kernel, Job job) {
    return new LineWindows(this, breaks.pieces(), smallestRows, kernel);
  }

  @Override
  Bins bins(int rows, Job job) {
    LineCells bins = new LineCells(sample, rows, Double.POSITIVE_INFINITY, job);
    LineCells points = new LineCells(new Sample(bins.x, bins.x, null), 1, 0, job);
    return new Bins(
        bins,
        points,
        values -> Arrays.stream(x).map(new Curve(points.x, values, 0)::value).toArray());
  }

  /** The slope of a curve within each cell: the gentler of its two sides, so jumps do not leak. */
  static double[] slopes(double[] x, double[] values) {
    int last = x.length - 1;
    double[] slopes = new double[x.length];
    for (int cell = 0; cell <= last && last > 0; cell++) {
      double left = secant(x, values, Math.max(cell, 1));
      double right = secant(x, values, Math.min(cell + 1, last));
      slopes[cell] = left * right <= 0 ? 0 : Math.abs(left) < Math.abs(right) ? left : right;
    }
    return slopes;
  }

  private static double secant(double[] x, double[] values, int cell) {
    return x[cell] > x[cell - 1] ? (values[cell] - values[cell - 1]) / (x[cell] - x[cell - 1]) : 0;
  }
}
