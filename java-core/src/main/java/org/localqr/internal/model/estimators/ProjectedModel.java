package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * A surface over the user's predictors, which was fitted on some of them or in another order.
 * {@link PredictorChoice} says why.
 */
public record ProjectedModel(FitSpec spec, TrainingRows rows, Projection projection, Model reduced)
    implements Model {
  /**
   * A surface measures bandwidths in robust standard deviations, and a curve in the units of x.
   * This is the reduced model's length of a surface's bandwidth 1.
   */
  public static double bandwidthUnit(Space given, int[] axes) {
    return axes.length == 1 ? given.units()[axes[0]] : 1;
  }

  private double unit() {
    return bandwidthUnit((Space) domain(), projection.axes());
  }

  @Override
  public double[][] evaluate(int level, Points points, int order, Job job) {
    double[][] found = reduced.evaluate(level, projection.of(points), order, job);
    if (order == 0) {
      return found;
    }
    double[][] slopes = projection.gradientsBack(Arrays.copyOfRange(found, 1, found.length));
    double[][] all = new double[1 + slopes.length][];
    Arrays.setAll(all, i -> i == 0 ? found[0] : slopes[i - 1]);
    return all;
  }

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    double[] own = reduced.bandwidths(level, projection.of(points), job);
    return Numbers.tabulate(own.length, i -> own[i] / unit());
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    IntFunction<List<PathStep>> own = reduced.paths(level, projection.of(points), job);
    return i -> own.apply(i).stream().map(step -> step.inUnitsOf(unit())).toList();
  }
}
