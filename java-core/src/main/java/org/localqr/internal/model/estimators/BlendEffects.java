package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.function.Function;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.inference.tests.FittedEffects;
import org.localqr.internal.inference.tests.NearestLine;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The {@link FittedEffects} of a curve or a surface, from the blend of its rows. */
final class BlendEffects implements FittedEffects {
  /**
   * Through each row, the constant or the line is fitted to the level at this many values of the
   * predictor.
   */
  private static final int PROBES = 8;

  private final Points rows;
  private final List<Interpolant> levels;
  private final double[] spreads;
  private final Job job;

  /** {@code stored} are the model's own levels, or none if it solves a problem for each point. */
  BlendEffects(KernelModel model, List<Interpolant> stored, Points rows, Job job) {
    this.rows = rows;
    this.job = job.quiet();
    Blend blend = model.reference().blend(job.part(0, 0.5));
    Region region = model.local().region();
    levels =
        !stored.isEmpty()
            ? stored
            : job.part(0.5, 1)
                .map(
                    model.levels(),
                    (level, own) ->
                        region.interpolant(
                            blend.knots(),
                            blend.estimate(model.spec().target(level), own).values()));
    spreads =
        rows.map(
            region.interpolant(blend.knots(), blend.noiseScale(new CheckLoss(0.5)))::value,
            this.job);
  }

  @Override
  public List<AxisPair> pairs() {
    return List.of();
  }

  @Override
  public boolean areJoint() {
    return true;
  }

  @Override
  public double[] spreads() {
    return spreads;
  }

  @Override
  public double[] gains() {
    return Numbers.filled(rows.size(), 1);
  }

  @Override
  public double[] level(int level) {
    return rows.map(levels.get(level)::value, job);
  }

  @Override
  public double[] restricted(int level, int axis, boolean isLine) {
    double[] probes = Numbers.evenlyAmong(Numbers.sorted(rows.columns()[axis]), PROBES);
    Function<double[], NearestLine> through =
        point -> {
          double[] moved = point.clone();
          return NearestLine.of(
              probes,
              x -> {
                moved[axis] = x;
                return levels.get(level).value(moved);
              });
        };
    // All rows of a curve have one line.
    NearestLine common = rows.columns().length == 1 ? through.apply(new double[1]) : null;
    return rows.map(
        point -> (common == null ? through.apply(point) : common).at(point[axis], isLine), job);
  }
}
