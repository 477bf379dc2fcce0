package org.localqr.internal.estimate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.UnaryOperator;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.CountedRows;
import org.localqr.internal.blend.rows.Masses;
import org.localqr.internal.calibration.CriticalValueFinder;
import org.localqr.internal.calibration.CriticalValues;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.pointwise.SpaceProblem;
import org.localqr.internal.pointwise.SpaceRung;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Quadratics;

/**
 * Rows over several predictors.
 *
 * @param fullRanks by degree, as each takes a pass over all rows to find
 */
public record SpaceRows(IndexedRows indexed, Cache<Integer, Integer> fullRanks)
    implements Arrangement {
  SpaceRows(IndexedRows indexed) {
    this(indexed, new Cache<>(Polynomial.MOST_TERMS, rank -> 1));
  }

  @Override
  public SortedRows sample() {
    return indexed.rows();
  }

  @Override
  public long bytes() {
    return 100L * sample().size();
  }

  @Override
  public Masses masses(Job job) {
    return Masses.of(
        sample(),
        () -> CountedRows.of(indexed.points(), sample(), indexed.copies(), job).rows(),
        indexed.copies());
  }

  @Override
  public Blend blend(
      UnaryOperator<SortedRows> response, int[] degrees, KernelShape kernel, Job job) {
    return Blend.of(indexed, response, degrees, kernel, job);
  }

  @Override
  public Blend noisePilot(Job job) {
    return blend(new int[] {Quadratics.HIGHEST_DEGREE}, KernelShape.EPANECHNIKOV, job);
  }

  @Override
  public SpaceProblem problem(Plan plan) {
    return new SpaceProblem(
        indexed, plan, fullRanks.get(plan.degree(), () -> SpaceRung.fullRank(indexed, plan)));
  }

  @Override
  public Ladder ladder(Plan plan) {
    return Ladder.geometric(indexed, plan);
  }

  @Override
  public CriticalValues criticalValues(Argument at, Ladder ladder, Plan plan, Job job) {
    int predictors = plan.predictors();
    double[][] points = indexed.points();
    double[] center =
        at.isGiven()
            ? indexed.space().scaled(at.finite(predictors))
            : Numbers.tabulate(
                predictors,
                axis -> Numbers.median(Numbers.tabulate(points.length, row -> points[row][axis])));
    SpaceRung first = problem(plan).rungs(1).get(0);
    first.placeWidened(center, ladder.bandwidths()[0], ladder.automatic(), job);
    double[][] offsets =
        Arrays.stream(points)
            .map(point -> Numbers.tabulate(predictors, axis -> point[axis] - center[axis]))
            .sorted(Comparator.comparingDouble(Numbers::length))
            .toArray(double[][]::new);
    double[] bandwidths =
        Arrays.stream(ladder.bandwidths()).map(h -> Math.max(h, first.bandwidth())).toArray();
    return CriticalValueFinder.aroundPoint(offsets, bandwidths, plan, job);
  }
}
