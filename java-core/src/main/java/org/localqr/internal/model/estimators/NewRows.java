package org.localqr.internal.model.estimators;

import java.util.function.Supplier;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.run.Job;

/**
 * The checked rows of a curve or a surface that is about to be fitted.
 *
 * @param distinct the number of distinct x, counted no further than any degree needs
 * @param arranged puts them in order, without checking them again
 */
record NewRows(LocalRows rows, int distinct, Supplier<ArrangedRows> arranged) {
  static NewRows ofCurve(Dataset data, double[] periods, long seed, int least, Job job) {
    CheckedRows checked =
        new CheckedRows(data.predictor(0), data, periods[0], job.quiet()).require(least);
    Line line =
        new Line(new double[] {checked.lowest()}, new double[] {checked.highest()}, periods);
    return new NewRows(
        LocalRows.ofCurve(data, line, seed, checked.used(), checked.missing()),
        checked.distinctUpToFour(),
        () -> LineRows.of(line, SortedRows.of(checked, seed, job.quiet())));
  }

  static NewRows ofSurface(Dataset data, Space space, long seed, Job job) {
    IndexedRows indexed = IndexedRows.of(data, space, seed, job.quiet());
    return new NewRows(
        LocalRows.ofSurface(data, space, seed, indexed.used(), indexed.missing()),
        Plans.ENOUGH_DISTINCT,
        () -> new SpaceRows(indexed));
  }
}
