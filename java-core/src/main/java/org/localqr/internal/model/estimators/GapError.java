package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * What a level may do where no row sees it. As in kriging, its error grows with the distance d from
 * the nearest row, until it is as large as the variation s of the level itself: s d / √(d² + ℓ²).
 * The range ℓ of that variation is s over the typical slope that it causes.
 */
final class GapError {
  /** The range is at most this share of the extent of x, as even a line may bend unseen. */
  private static final double LONGEST_RANGE = 1.0 / 3;

  /** A distance is no gap unless it exceeds this share of those between neighbouring rows. */
  private static final double USUAL = 0.7;

  private static final int PROBES = 200;

  private final ArrangedRows rows;
  private final BlendLevel level;

  /** The variance of the level around its linear trend. */
  private final double variance;

  /** The mean squared slope of the level, less that of its trend. */
  private final double steepness;

  /** The longest distance from a row that is no gap. */
  private final double spacing;

  private final double extent;

  GapError(LocalRows local, BlendLevel level, Job job) {
    this.level = level;

    rows = local.arranged(job);
    double[][] probes = rows.probes(PROBES);
    double[] values = Arrays.stream(probes).mapToDouble(level.curve()::value).toArray();
    double[][] features =
        Arrays.stream(probes).map(point -> featuresAt(point, probes[0])).toArray(double[][]::new);
    Gram trend = new Gram(features[0].length);
    IntStream.range(0, probes.length)
        .forEach(i -> trend.add(features[i], 1, values[i] - values[0]));
    double[] plane = trend.fit(features[0].length);
    variance =
        IntStream.range(0, probes.length)
            .mapToDouble(
                i -> Numbers.square(values[i] - values[0] - Numbers.dot(plane, features[i])))
            .average()
            .orElseThrow();
    steepness =
        Arrays.stream(probes)
            .mapToDouble(
                point ->
                    Numbers.sum(
                        Numbers.tabulate(
                            point.length,
                            axis ->
                                Numbers.square(
                                    level.curve().slope(point, axis) - plane[axis + 1]))))
            .average()
            .orElseThrow();
    spacing =
        Numbers.quantileOfUnsorted(
            Arrays.stream(probes).mapToDouble(rows::spacingAt).toArray(), USUAL);
    extent = rows.extent();
  }

  private static double[] featuresAt(double[] point, double[] origin) {
    return Numbers.tabulate(point.length + 1, m -> m == 0 ? 1 : point[m - 1] - origin[m - 1]);
  }

  /** The standard error of a value (order 0) or a slope. */
  double at(double[] point, int order) {
    double distance = rows.distanceTo(point) - spacing;
    if (!(distance > 0)) {
      return 0;
    }
    double variation = Math.sqrt(variance + level.typicalVariance());
    double range =
        Math.min(steepness > 0 ? variation / Math.sqrt(steepness) : extent, LONGEST_RANGE * extent);
    double size = variation * distance / Math.hypot(distance, range);
    return order == 0 ? size : size / range;
  }
}
