package org.localqr.internal.model;

import java.util.function.BiFunction;
import java.util.function.Function;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Points;

/**
 * Rows with the fitted levels at them, from which summaries and checks are counted. Where each
 * point needs an exact fit, a few hundred stand in for the others.
 *
 * @param rows for a curve, all of them in order of x
 * @param curves each level, at the rows from one number up to another
 * @param probes where the bandwidths are summarised
 */
public record SummaryRows(
    SortedRows rows, BiFunction<Integer, Integer, double[][]> curves, Points probes) {
  public static SummaryRows at(
      SortedRows rows, Points points, Function<Points, double[][]> curves, Points probes) {
    return new SummaryRows(rows, (from, to) -> curves.apply(points.slice(from, to)), probes);
  }
}
