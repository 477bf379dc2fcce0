package org.localqr.internal.query;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.numeric.Numbers;

/**
 * Points at which results are wanted. One with a NaN is missing, and no model sees it, unless the
 * fit keeps gaps.
 */
final class AskedPoints {
  private final Points given;
  private final Points complete;
  private final Projection projection;

  /** Where the known points stand among all, if any is missing. */
  private final int @Nullable [] positions;

  /** {@code isDropped} marks further points as missing. */
  AskedPoints(Points given, FittedModel fit, IntPredicate isDropped) {
    projection = fit.projection();
    this.given = given;
    double[][] columns = given.columns();
    double[][] needed = fit.spec().keepsGaps() ? new double[0][] : columns;
    IntPredicate isKnown =
        i -> {
          for (double[] column : needed) {
            if (Double.isNaN(column[i])) {
              return false;
            }
          }
          return !isDropped.test(i);
        };
    int[] found =
        IntStream.range(0, given.size()).allMatch(isKnown)
            ? null
            : IntStream.range(0, given.size()).filter(isKnown).toArray();
    positions = found;
    complete =
        found == null ? given : Points.of(found.length, columns.length, i -> given.get(found[i]));
  }

  Points given() {
    return given;
  }

  /** Those that are not missing. */
  Points complete() {
    return complete;
  }

  /** The same, with the predictors that the model was fitted on. */
  Points known() {
    return projection.of(complete);
  }

  /** Of values at all points, those at the known ones. */
  double[] atKnown(double[] values) {
    int[] kept = positions;
    return kept == null ? values : Numbers.at(values, kept);
  }

  /** Values at the known points, for each level in turn, as one column over all points. */
  double[] spread(double[][] byLevel) {
    if (positions == null) {
      return Numbers.joined(byLevel);
    }
    double[] all = Numbers.tabulate(byLevel.length * given.size(), i -> Double.NaN);
    for (int level = 0; level < byLevel.length; level++) {
      for (int i = 0; i < positions.length; i++) {
        all[level * given.size() + positions[i]] = byLevel[level][i];
      }
    }
    return all;
  }

  /** The columns that say which point and level each value of {@link #spread} is for. */
  NamedColumns table(double[] levels) {
    int size = given.size();
    NamedColumns table = NamedColumns.NONE;
    for (double[] column : given.columns()) {
      table =
          table.with(
              NamedColumns.numbered("x", table.names().size()),
              Numbers.tabulate(size * levels.length, i -> column[i % size]));
    }
    return table.with("tau", Numbers.tabulate(size * levels.length, i -> levels[i / size]));
  }
}
