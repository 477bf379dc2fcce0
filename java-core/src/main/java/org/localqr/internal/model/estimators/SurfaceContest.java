package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.distribution.Hurdle;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.HeldOutErrors;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TermEstimator;

/** Chooses between a blend and the model of terms on the same rows, by their held-out errors. */
final class SurfaceContest {
  /** With fewer predictors, local fits have rows enough. */
  private static final int LEAST_PREDICTORS = 3;

  /** With fewer rows, held-out ones could not tell the two apart. */
  private static final int LEAST_ROWS = 50;

  /** An error counts as at most this many median ones, so that outliers hide no gain. */
  private static final double LARGEST_ERROR = 10;

  /**
   * Terms without a remainder have passed their test of fit. If a blend's lattice would raise their
   * error by this factor, no blend makes up for it, and none is fitted.
   */
  private static final double BEYOND_LATTICE = 1.02;

  /** That is measured at this many rows. */
  private static final int PROBES = 2000;

  private SurfaceContest() {}

  /** Empty if the blend wins, or has no rival. */
  static Optional<Model> betterTerms(
      FitSpec spec, TrainingRows rows, ArrangedRows arranged, Supplier<Blend> blend, Job job) {
    if (!spec.mixesDegrees()
        || rows.domain().predictors() < LEAST_PREDICTORS
        || rows.used() < LEAST_ROWS
        || hasTwoParts(arranged, job.quiet())) {
      return Optional.empty();
    }
    AdditiveModel.Draft terms = AdditiveModel.draft(rows.data(), spec.asTerms(), job.muted());
    return wins(terms.estimator().median(job.quiet()), (SpaceRows) arranged, blend, job.quiet())
        ? Optional.of(terms.withLevels(job.muted()))
        : Optional.empty();
  }

  private static boolean wins(
      TermEstimator.Median terms, SpaceRows rows, Supplier<Blend> blend, Job job) {
    HeldOutErrors errors = terms.errors();
    double most = LARGEST_ERROR * errors.median();
    return terms
            .sum()
            .map(sum -> errors.movedBy(latticeErrors(sum, rows, job)))
            .filter(onLattice -> onLattice.mean(most) > BEYOND_LATTICE * errors.mean(most))
            .isPresent()
        || errors.mean(most) < blend.get().heldOutErrors(job).mean(most);
  }

  /**
   * Whether y has a pile at an end that stands apart from its other values. No sum on the scale of
   * y holds both parts, and the errors of a median would not show that.
   */
  private static boolean hasTwoParts(ArrangedRows rows, Job job) {
    PointMasses masses = rows.masses(new double[0], job);
    return IntStream.of(-1, 1)
        .filter(side -> Double.isFinite(masses.pile(side)))
        .anyMatch(
            side ->
                Hurdle.isAmong(
                    Arrays.stream(rows.sample().y())
                        .map(y -> side * (masses.pile(side) - y))
                        .toArray()));
  }

  /** How far the median of the terms would move at some rows, if a lattice held it. */
  private static double[] latticeErrors(
      ToDoubleFunction<double[]> median, SpaceRows rows, Job job) {
    IndexedRows indexed = rows.indexed();
    Space space = indexed.space();
    double[] axes = SpaceBins.lattice(indexed.points());
    Interpolant stored = space.interpolant(axes, space.nodes(axes).map(median, job));
    double[][] probes = rows.probes(Math.min(PROBES, indexed.used()));
    return Numbers.tabulate(
        probes.length, i -> stored.value(probes[i]) - median.applyAsDouble(probes[i]));
  }
}
