package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.numeric.Numbers;

/**
 * A quick smoother for the bends of a term: ever faster cosines, each shrunk more than the one
 * before, as in a smoothing spline. It lets correlated terms settle before the blend looks at them.
 */
final class CosineBasis {
  private static final int MOST = 10;

  /** The variance of a wave falls with one of these powers of its frequency. */
  private static final double[] DECAYS = {3.5, 5};

  /** A wave of which less than this share is new among the bins adds nothing. */
  private static final double LEAST_NEW = 1e-6;

  /** See {@link Trend#shape}. */
  final List<double[]> trends;

  /** The constant and the trends, and then the cosines. */
  private final double[][] shapes;

  private final int plain;
  private final double[][] baselines;

  private CosineBasis(
      List<double[]> trends, double[][] cosines, IntToDoubleFunction frequency, int bins) {
    this.trends = trends;
    plain = 1 + trends.size();
    List<double[]> all = new ArrayList<>(trends);
    all.add(0, Numbers.tabulate(bins, bin -> 1));
    all.addAll(List.of(cosines));
    shapes = all.toArray(double[][]::new);
    baselines =
        Arrays.stream(DECAYS)
            .mapToObj(
                decay ->
                    Numbers.tabulate(
                        cosines.length, k -> Math.pow(frequency.applyAsDouble(k), -decay)))
            .toArray(double[][]::new);
  }

  /**
   * In a coordinate between the values and their ranks, which suits skewed predictors too. The
   * trends are a straight line and, if {@code isCurved}, a parabola.
   */
  static CosineBasis along(LineBins bins, double[] shares, boolean isCurved) {
    int size = bins.size();
    double[] places = bins.places;
    IntToDoubleFunction value = bin -> (places[bin] - places[0]) / (places[size - 1] - places[0]);
    IntToDoubleFunction rank =
        bin -> (bins.starts[bin] + bins.starts[bin + 1]) / 2.0 / bins.sample.size();
    double[] turns =
        Numbers.tabulate(
            size, bin -> Math.PI * (value.applyAsDouble(bin) + rank.applyAsDouble(bin)) / 2);
    double[][] cosines = new double[Math.max(0, Math.min(MOST, size - 2))][];
    Arrays.setAll(cosines, k -> Numbers.tabulate(size, bin -> Math.cos((k + 1) * turns[bin])));
    double[] x = bins.x;
    double[][] plain = {
      Numbers.tabulate(size, bin -> 1),
      Numbers.tabulate(size, bin -> (x[bin] - x[0]) / (x[size - 1] - x[0])),
      Numbers.tabulate(size, bin -> Numbers.square(turns[bin] - Math.PI / 2))
    };
    double[][] basis =
        orthonormal(
            Arrays.copyOf(plain, Math.min(isCurved ? 3 : 2, size)), new BinSteps(shares, shares));
    List<double[]> trends =
        Stream.of(basis).skip(1).filter(shape -> Numbers.length(shape) > 0).toList();
    return new CosineBasis(trends, cosines, k -> (k + 1) / 2.0, size);
  }

  static CosineBasis around(double[] x, double period) {
    double[][] cosines = new double[Math.min(MOST, x.length - 1)][];
    IntToDoubleFunction frequency = k -> 1 + Math.floorDiv(k, 2);
    Arrays.setAll(
        cosines,
        k ->
            Numbers.tabulate(
                x.length,
                bin ->
                    Math.cos(
                        Math.PI
                            * (2 * frequency.applyAsDouble(k) * x[bin] / period + k % 2 / 2.0))));
    return new CosineBasis(List.of(), cosines, frequency, x.length);
  }

  /**
   * Takes the trends out of a function, and returns their sizes. What is free of them depends on
   * the precisions, which change from round to round.
   */
  double[] takeTrends(double[] function, BinSteps steps) {
    double[][] basis = orthonormal(Arrays.copyOf(shapes, plain), steps);
    double[] sizes = new double[trends.size()];
    for (int k = plain - 1; k > 0; k--) {
      double own = steps.sum(basis[k], shapes[k]);
      sizes[k - 1] = own > 0 ? steps.sum(basis[k], function) / own : 0;
      for (int bin = 0; bin < function.length; bin++) {
        function[bin] -= sizes[k - 1] * shapes[k][bin];
      }
    }
    return sizes;
  }

  /** The mean and the bends, with some share of each trend. */
  Smooth fit(BinSteps steps, double[] ofTrends, double rows, double prior) {
    int size = steps.values().length;
    double[][] basis = orthonormal(shapes, steps);
    double[] scores = Numbers.tabulate(basis.length, k -> steps.sum(basis[k], steps.values()));
    Shrinkage shrinkage =
        Shrinkage.of(Arrays.copyOfRange(scores, plain, scores.length), baselines, rows, prior);
    Smooth smooth =
        new Smooth(new double[size], new double[size], new double[size], shrinkage.chance());
    for (int k = 0; k < basis.length; k++) {
      double kept = k >= plain ? shrinkage.kept()[k - plain] : k == 0 ? 1 : ofTrends[k - 1];
      double followed = k >= plain ? kept : 0;
      double uncertainty = k >= plain ? shrinkage.posteriorVariances()[k - plain] : 0;
      for (int bin = 0; bin < size; bin++) {
        double value = basis[k][bin];
        smooth.values()[bin] += kept * scores[k] * value;
        smooth.leverages()[bin] += followed * value * value;
        smooth.variances()[bin] += uncertainty * value * value;
      }
    }
    return smooth;
  }

  private static double[][] orthonormal(double[][] shapes, BinSteps steps) {
    double[][] basis = new double[shapes.length][];
    for (int k = 0; k < basis.length; k++) {
      double[] next = shapes[k].clone();
      double whole = steps.sum(next, next);
      for (int j = 0; j < k; j++) {
        double overlap = steps.sum(next, basis[j]);
        for (int bin = 0; bin < next.length; bin++) {
          next[bin] -= overlap * basis[j][bin];
        }
      }
      double left = steps.sum(next, next);
      double scale = left > LEAST_NEW * whole ? 1 / Math.sqrt(left) : 0;
      basis[k] = Numbers.tabulate(next.length, bin -> scale * next[bin]);
    }
    return basis;
  }
}
