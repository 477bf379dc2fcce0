package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ObjDoubleConsumer;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.levels.CurveErrors;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.JointUncertainty.Reading;
import org.localqr.internal.inference.LevelCorrelation;
import org.localqr.internal.inference.PointErrors;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * The {@link JointUncertainty} of a curve or a surface, from the draws of the blend's error. As for
 * bands, the blend of the same rows is the reference of every method.
 */
final class BlendDraws implements JointUncertainty {
  /** The blend at one level, with the errors of its values or of its slopes. */
  private record Level(Interpolant curve, CurveErrors errors, GapError gaps) implements Sized {
    @Override
    public long bytes() {
      return 8L * errors.ofNoise().rows().length * (errors.columns() + 16);
    }
  }

  private final Region region;
  private final double[] knots;
  private final double[] taus;
  private final boolean hasOwnSlopes;
  private final double bias;
  private final List<Level> levels;

  /** It answers for values (order 0), or else for slopes. */
  BlendDraws(KernelModel model, int order, double sharpness, Job job) {
    BlendRecipe recipe = model.reference().asChosen();
    region = recipe.rows().region();
    knots = recipe.blend(job.part(0, 0.3)).knots();
    taus = model.spec().levels();
    hasOwnSlopes = region.predictors() == 1;
    bias = CurveErrors.bias(sharpness, order);
    levels =
        job.part(0.3, 1)
            .map(
                taus.length,
                (level, own) -> {
                  LossFunction loss = model.spec().target(level);
                  return recipe
                      .rows()
                      .store()
                      .get(
                          Level.class,
                          List.of(recipe.settings(), loss, hasOwnSlopes ? order : 0),
                          own,
                          () -> level(recipe, loss, order, own));
                });
  }

  private Level level(BlendRecipe recipe, LossFunction loss, int order, Job job) {
    Blend blend = recipe.blend(job.quiet());
    Blend.Estimate estimate = blend.estimate(loss, job);
    CurveErrors errors = estimate.errors().apply(hasOwnSlopes ? order : 0, job.quiet());
    Interpolant curve = region.interpolant(knots, estimate.values());
    return new Level(curve, errors, GapError.of(recipe, blend, curve, job));
  }

  @Override
  public ReferenceEstimate of(List<Reading> readings) {
    double value = 0;
    double[] shared = new double[levels.get(0).errors.sharedColumns()];
    Map<Integer, double[]> own = new TreeMap<>();
    PointErrors ofGaps = new PointErrors();
    for (Reading reading : readings) {
      Level level = levels.get(reading.level());
      double[] ofLevel =
          own.computeIfAbsent(
              reading.level(), k -> new double[level.errors.columns() - shared.length]);
      boolean isValue = reading.axis() == Reading.VALUE;
      value +=
          reading.multiple()
              * (isValue
                  ? level.curve.value(reading.point())
                  : level.curve.slope(reading.point(), reading.axis()));
      forNodes(reading, (node, weight) -> level.errors.addTo(shared, ofLevel, node, weight, bias));
      ofGaps.add(
          reading,
          level.gaps.at(reading.point(), isValue ? 0 : 1)
              / (isValue || hasOwnSlopes ? 1 : region.units()[reading.axis()]));
    }
    double variance = Numbers.dot(shared, shared) + ofGaps.largestVariance();
    for (Map.Entry<Integer, double[]> first : own.entrySet()) {
      for (Map.Entry<Integer, double[]> second : own.entrySet()) {
        variance +=
            LevelCorrelation.of(taus[first.getKey()], taus[second.getKey()])
                * Numbers.dot(first.getValue(), second.getValue());
      }
    }
    return ReferenceEstimate.ZERO.plus(value, Math.max(0, variance));
  }

  /** The slope of a surface is a difference over a step of its lattice to each side. */
  private void forNodes(Reading reading, ObjDoubleConsumer<Integer> visitor) {
    int axis = reading.axis();
    if (axis == Reading.VALUE || hasOwnSlopes) {
      region.forNodesAt(knots, reading.point(), reading.multiple(), visitor);
      return;
    }
    double step =
        (region.highest()[axis] - region.lowest()[axis]) * region.predictors() / knots.length;
    double[] low = reading.point().clone();
    double[] high = reading.point().clone();
    boolean wraps = region.periods()[axis] > 0;
    low[axis] = wraps ? low[axis] - step : region.inside(low[axis] - step, axis);
    high[axis] = wraps ? high[axis] + step : region.inside(high[axis] + step, axis);
    double multiple = reading.multiple() / (high[axis] - low[axis]);
    region.forNodesAt(knots, high, multiple, visitor);
    region.forNodesAt(knots, low, -multiple, visitor);
  }
}
