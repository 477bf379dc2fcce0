package org.localqr.internal.paper;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.solver.LinearProblem;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.run.Job;

/** The exact local fit around a point, over several predictors. Mutable, for reuse. */
public final class SpaceLocalFit implements LocalFit<SpaceLocalFit> {
  /** A window that is too thin grows by this factor until it is not. */
  private static final double WIDENING = 1.2;

  /** The value at the centre, then the slopes in scaled units, then any second-order terms. */
  private final double[] coefficients;

  private final IndexedRows indexed;
  private final Plan plan;
  private final Quadratics quadratics;
  private final LinearProblem problem;
  private final int fullRank;
  private double bandwidth;

  SpaceLocalFit(IndexedRows indexed, Plan plan, int fullRank) {
    this.indexed = indexed;
    this.plan = plan;
    this.fullRank = fullRank;
    quadratics = new Quadratics(plan.predictors());
    coefficients = new double[plan.terms()];
    problem = new LinearProblem(plan.target(), plan.terms(), indexed.rows().y());
  }

  /** The coefficients that all rows determine: a predictor with two values has no square. */
  public static int fullRank(IndexedRows indexed, Plan plan) {
    SpaceLocalFit all = new SpaceLocalFit(indexed, plan, 0);
    all.place(indexed.points()[0], Double.MAX_VALUE / 100);
    return all.problem.rank();
  }

  @Override
  public double bandwidth() {
    return bandwidth;
  }

  @Override
  public double derivative(int order, int axis) {
    return order == 0 ? coefficients[0] : coefficients[1 + axis] / indexed.space().units()[axis];
  }

  @Override
  public void place(double[] center, double newBandwidth) {
    bandwidth = newBandwidth;
    problem.clear();
    double[] periods = indexed.space().scaledPeriods();
    double[] offset = new double[center.length];
    double[] features = new double[coefficients.length];
    for (int row :
        indexed
            .index()
            .within(
                center, Math.min(1e150, bandwidth * Kernels.support(plan.kernel()) * (1 - 1e-9)))) {
      boolean nearestCopy = true;
      for (int axis = 0; axis < offset.length; axis++) {
        offset[axis] = indexed.points()[row][axis] - center[axis];
        nearestCopy &=
            periods[axis] == 0
                || (offset[axis] >= -periods[axis] / 2 && offset[axis] < periods[axis] / 2);
      }
      if (nearestCopy) {
        quadratics.fill(offset, features.length, features);
        problem.add(
            row,
            features,
            Kernels.weight(plan.kernel(), Numbers.length(offset) / bandwidth)
                * indexed.rows().weight(row));
      }
    }
  }

  @Override
  public void placeWidened(double[] center, double wanted, boolean automatic, Job job) {
    double body = Kernels.effectiveRadius(plan.kernel());
    double least =
        indexed.index().radiusHolding(center, automatic ? BandwidthLadder.smallestRows(plan) : 1)
            / body;
    place(center, automatic ? Math.max(wanted, WIDENING * least) : wanted);
    while (problem.rank() < fullRank && problem.size() < indexed.used()) {
      place(center, WIDENING * Math.max(bandwidth, least));
    }
    if (!automatic && bandwidth > wanted) {
      BandwidthLadder.warnOfWidening(plan.degree(), job);
    }
  }

  @Override
  public void solve(@Nullable SpaceLocalFit narrower) {
    Arrays.setAll(coefficients, m -> narrower == null ? 0 : narrower.coefficients[m]);
    problem.solve(coefficients);
  }

  @Override
  public double lossOf(SpaceLocalFit other) {
    return problem.loss(other.coefficients);
  }

  @Override
  public double excessOf(SpaceLocalFit other) {
    return problem.gain(other.coefficients, coefficients);
  }
}
