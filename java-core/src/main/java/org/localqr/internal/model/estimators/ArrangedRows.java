package org.localqr.internal.model.estimators;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.LocalProblem;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CriticalValues;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * The usable rows of a curve or a surface, sorted along x or in a spatial index. All steps that
 * differ between the two are here.
 */
public sealed interface ArrangedRows extends Sized permits LineRows, SpaceRows {
  /** The responses and weights. */
  SortedRows sample();

  /** The blend of the rows, with y on some scale. */
  Blend blend(UnaryOperator<SortedRows> response, Smoothing smoothing, Job job);

  /** A short piece between given jumps counts, and is no run of outliers. */
  PointMasses masses(double[] jumps, Job job);

  /** The points of some evenly chosen rows, in the units of the data. */
  double[][] probes(int count);

  /** For a usual spacing, and a blend with some knots. */
  Distances distances(double spacing, double[] knots, Job job);

  /** From a row to the nearest one elsewhere, or 0, in the units of a bandwidth. */
  double spacingAt(double[] point);

  /** The longest range of a predictor, in the same units. */
  double extent();

  /** The length along a predictor that is one such unit. */
  default double unit(int axis) {
    return 1;
  }

  /** A quicker blend, good enough for the noise scale. */
  Blend noisePilot(Job job);

  LocalProblem<?> problem(Plan plan);

  /** The default ladder. */
  BandwidthLadder ladder(Plan plan);

  /** For the windows around a point, or around the middle of the design if none is given. */
  CriticalValues criticalValues(Argument at, BandwidthLadder ladder, Plan plan, Job job);

  /**
   * See {@link org.localqr.internal.model.Model#summaryRows}. Curves that are not stored are solved
   * at a few hundred rows.
   */
  SummaryRows summaryRows(Function<Points, double[][]> curves, boolean areStored);

  /** For the methods that exist only along one predictor. */
  default Optional<LineRows> alongLine() {
    return Optional.empty();
  }
}
