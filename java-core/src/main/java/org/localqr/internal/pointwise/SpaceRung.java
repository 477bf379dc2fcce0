package org.localqr.internal.pointwise;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.LinearProblem;
import org.localqr.internal.window.Quadratics;

/** The exact local fit around a point, over several predictors. Mutable, for reuse. */
public final class SpaceRung implements Rung<SpaceRung> {
  /** A window that is too thin grows by this factor until it is not. */
  private static final double WIDENING = 1.2;

  private static final int PROBES = 101;

  /** The value at the centre, then the slopes in scaled units, then any second-order terms. */
  public final double[] coefficients;

  private final IndexedRows cloud;
  private final Plan plan;
  private final Quadratics quadratics;
  private final LinearProblem problem;
  private final int fullRank;
  private double bandwidth;

  /** {@code fullRank} is from {@link #fullRank}. */
  public SpaceRung(IndexedRows cloud, Plan plan, int fullRank) {
    this.cloud = cloud;
    this.plan = plan;
    this.fullRank = fullRank;
    quadratics = new Quadratics(plan.predictors());
    coefficients = new double[plan.terms()];
    problem = new LinearProblem(plan.target(), plan.terms(), cloud.rows().y());
  }

  /** The coefficients that all rows determine: a predictor with two values has no square. */
  public static int fullRank(IndexedRows cloud, Plan plan) {
    SpaceRung all = new SpaceRung(cloud, plan, 0);
    all.place(cloud.points()[0], Double.MAX_VALUE / 100);
    return all.problem.rank();
  }

  public double bandwidth() {
    return bandwidth;
  }

  /** Moves to a scaled point, with exactly this bandwidth. */
  public void place(double[] center, double newBandwidth) {
    bandwidth = newBandwidth;
    problem.clear();
    double[] periods = cloud.frame().scaledPeriods();
    double[] offset = new double[center.length];
    double[] features = new double[coefficients.length];
    for (int row :
        cloud
            .index()
            .within(center, Math.min(1e150, bandwidth * plan.kernel().reach() * (1 - 1e-9)))) {
      boolean nearestCopy = true;
      for (int axis = 0; axis < offset.length; axis++) {
        offset[axis] = cloud.points()[row][axis] - center[axis];
        nearestCopy &=
            periods[axis] == 0
                || (offset[axis] >= -periods[axis] / 2 && offset[axis] < periods[axis] / 2);
      }
      if (nearestCopy) {
        quadratics.fill(offset, features.length, features);
        problem.add(
            row,
            features,
            plan.kernel().weight(Numbers.length(offset) / bandwidth) * cloud.rows().weight(row));
      }
    }
  }

  /**
   * As {@link Ladder#place}: automatic bandwidths hold enough rows, and the user's are only made
   * determined.
   */
  public void placeWidened(double[] center, double wanted, boolean automatic, Job job) {
    double body = plan.kernel().body();
    double least =
        cloud
                .index()
                .radiusHolding(
                    center, automatic ? Ladder.smallestRows(plan.terms(), plan.target()) : 1)
            / body;
    place(center, automatic ? Math.max(wanted, WIDENING * least) : wanted);
    while (problem.rank() < fullRank && problem.size() < cloud.used()) {
      place(center, WIDENING * Math.max(bandwidth, least));
    }
    if (!automatic && bandwidth > wanted) {
      Ladder.warnOfWidening(plan.degree(), job);
    }
  }

  @Override
  public void solve(@Nullable SpaceRung narrower) {
    Arrays.setAll(coefficients, m -> narrower == null ? 0 : narrower.coefficients[m]);
    problem.solve(coefficients);
  }

  @Override
  public double lossOf(SpaceRung other) {
    return problem.loss(other.coefficients);
  }

  /**
   * The default ladder: from a ball that typically holds just enough rows, to one as wide as the
   * data.
   */
  public static Ladder ladder(IndexedRows cloud, Plan plan) {
    double[][] points = cloud.points();
    int rows = Ladder.smallestRows(plan.terms(), plan.target());
    double narrowest =
        Numbers.median(
            Numbers.tabulate(
                PROBES,
                i ->
                    cloud
                        .index()
                        .radiusHolding(points[(int) ((i + 0.5) * points.length / PROBES)], rows)));
    Frame frame = cloud.frame();
    double widest =
        Numbers.length(
            Numbers.tabulate(
                plan.predictors(),
                axis -> (frame.highest()[axis] - frame.lowest()[axis]) / frame.units()[axis]));
    // Tied rows can fill a ball of no width.
    double spacing = widest / Math.pow(points.length, 1.0 / plan.predictors());
    return Ladder.spanning(
        narrowest > 0 ? narrowest : spacing, widest, plan.predictors(), plan.kernel());
  }
}
