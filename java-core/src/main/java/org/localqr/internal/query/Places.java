package org.localqr.internal.query;

import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Column;
import org.localqr.internal.geometry.Points;

/**
 * Where a query is put.
 *
 * @param at a column for each predictor, or none for the query's own choice
 * @param y a response at each point, for centiles
 * @param by the number of each point's group
 */
public record Places(List<Column> at, @Nullable Column y, @Nullable Column by, Remarks remarks) {
  /**
   * What the numbers alone do not say.
   *
   * @param unseen the labels that the fit lacks. The category -1 is the first, -2 the second, ...
   * @param omitted the predictors that were not given, whose columns are all missing
   * @param areOwn whether the points are the fitted rows, of whose gaps the fit has told already
   * @param areOfGroup whether the points are put to one group among several
   */
  public record Remarks(
      List<String> unseen, Set<Integer> omitted, boolean areOwn, boolean areOfGroup) {
    public static final Remarks NONE = new Remarks(List.of(), Set.of(), false, false);
  }

  public Places(List<Column> at) {
    this(at, null, null, Remarks.NONE);
  }

  /** With a y for each point: a single point stands for all of y, and a single y for all points. */
  Places paired() {
    if (y == null || at.isEmpty()) {
      return this;
    }
    int points = at.get(0).size();
    at.forEach(column -> at.get(0).requireLengthOf("the first column of at", column, "another"));
    if (points != 1 && y.size() != 1) {
      at.get(0).requireLengthOf("at", y, "y");
    }
    int size = points == 1 ? y.size() : points;
    return changed(
        column -> column.size() == 1 && size != 1 ? column.select(new int[size]) : column);
  }

  Places forGroups() {
    return new Places(
        at, y, by, new Remarks(remarks.unseen, remarks.omitted, remarks.areOwn, true));
  }

  Points points() {
    return new Points(at.stream().map(Column::values).toArray(double[][]::new));
  }

  Places changed(UnaryOperator<Column> change) {
    return new Places(
        at.stream().map(change).toList(),
        y == null ? null : change.apply(y),
        by == null ? null : change.apply(by),
        remarks);
  }
}
