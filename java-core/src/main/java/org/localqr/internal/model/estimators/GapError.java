package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * What a level may do where no row sees it. As in kriging, its error grows with the distance d from
 * the nearest row, until it is as large as the variation s of the level itself: s d / √(d² + ℓ²).
 * The range ℓ of that variation is s over the typical slope that it causes.
 */
public record GapError(Distances distances, double variation, double range) {
  /** The range is at most this share of the extent of x, as even a line may bend unseen. */
  private static final double LONGEST_RANGE = 1.0 / 3;

  /** Hampel's rule, in median absolute deviations. */
  private static final double OUTLYING = 10;

  /** Steeper slopes than this share are winsorised, as they belong to jumps. */
  private static final double TYPICAL_SLOPES = 0.95;

  static GapError of(BlendRecipe recipe, Blend blend, Interpolant curve, Job job) {
    ArrangedRows rows = recipe.rows().arranged(job);
    LossFunction median = new CheckLoss(0.5);
    double noise = median.rowVariance(Numbers.median(blend.noiseScale(median)));
    double[][] probes = withoutOutliers(rows, curve, Math.sqrt(noise));
    double[] values = Arrays.stream(probes).mapToDouble(curve::value).toArray();
    double[][] features =
        Arrays.stream(probes).map(point -> featuresAt(point, probes[0])).toArray(double[][]::new);
    Gram trend = new Gram(features[0].length);
    IntStream.range(0, probes.length)
        .forEach(i -> trend.add(features[i], 1, values[i] - values[0]));
    double[] plane = trend.fit(features[0].length);
    // Of the level around its linear trend, and of its slope around that trend's.
    double variance =
        IntStream.range(0, probes.length)
            .mapToDouble(
                i -> Numbers.square(values[i] - values[0] - Numbers.dot(plane, features[i])))
            .average()
            .orElseThrow();
    double[] slopes =
        Arrays.stream(probes)
            .mapToDouble(
                point ->
                    Numbers.sum(
                        Numbers.tabulate(
                            point.length,
                            axis ->
                                Numbers.square(
                                    rows.unit(axis)
                                        * (curve.slope(point, axis) - plane[axis + 1])))))
            .toArray();
    double steepest = Numbers.quantileOfUnsorted(slopes.clone(), TYPICAL_SLOPES);
    double steepness =
        Arrays.stream(slopes).map(slope -> Math.min(slope, steepest)).average().orElseThrow();

    double variation = Math.sqrt(variance + noise);
    double longest = LONGEST_RANGE * rows.extent();
    return new GapError(
        Distances.of(recipe, blend.knots(), job),
        variation,
        steepness > 0 ? Math.min(variation / Math.sqrt(steepness), longest) : longest);
  }

  /** A stretch of wild values says nothing about the gaps elsewhere. */
  private static double[][] withoutOutliers(ArrangedRows rows, Interpolant curve, double noise) {
    double[][] probes = rows.probes(Distances.PROBES);
    double middle = Numbers.median(Arrays.stream(probes).mapToDouble(curve::value).toArray());
    double[] deviations =
        Numbers.tabulate(probes.length, i -> Math.abs(curve.value(probes[i]) - middle));
    double fence = OUTLYING * (Numbers.median(deviations) + noise);
    return IntStream.range(0, probes.length)
        .filter(i -> deviations[i] <= fence)
        .mapToObj(i -> probes[i])
        .toArray(double[][]::new);
  }

  private static double[] featuresAt(double[] point, double[] origin) {
    return Numbers.tabulate(point.length + 1, m -> m == 0 ? 1 : point[m - 1] - origin[m - 1]);
  }

  /** The standard error of a value (order 0) or a slope. */
  double at(double[] point, int order) {
    double distance = distances.at(point);
    if (distance == 0) {
      return 0;
    }
    double size = variation * distance / Math.hypot(distance, range);
    return order == 0 ? size : size / range;
  }
}
