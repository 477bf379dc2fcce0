package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;

/**
 * The two sides of a contrast, row for row.
 *
 * @param reference null if nothing is subtracted
 * @param weights of the rows in an average
 * @param isByGroup whether each group was given all the points, and so gets an average of its own
 */
record ContrastRows(Side at, @Nullable Side reference, double[] weights, boolean isByGroup) {
  /** Some points, each in a group of a fit. */
  record Side(AnyFit fit, Points points, double[] groups, Places.Remarks remarks) {
    Places places() {
      return new Places(
          Stream.of(points.columns()).map(Column::of).toList(),
          null,
          fit.hasGroups() ? Column.of(groups) : null,
          remarks);
    }
  }

  /**
   * The reference is in {@code other}, which is {@code fit} unless that is one group, saved alone.
   */
  static ContrastRows of(AnyFit fit, Places given, AnyFit other, @Nullable Places reference) {
    boolean areOwn = given.at().isEmpty();
    int[] own = areOwn ? fit.usedRows() : new int[0];
    Places places = areOwn ? fit.placesOf(own) : repeated(given);
    int size = checkedSize(places, fit.data());
    boolean isByGroup = fit.hasGroups() && places.by() == null;
    double[] groups =
        IntStream.range(0, fit.groups()).filter(fit::isFitted).asDoubleStream().toArray();
    int copies = isByGroup ? groups.length : 1;
    Limits.require(
        "the number of points times the number of levels",
        (long) size * copies * fit.spec().levels().length,
        Limits.RESULT_VALUES / 10);
    Function<Column, double[]> atRows =
        column -> {
          double[] values = column.values();
          return Numbers.tabulate(size * copies, i -> values[i % size % values.length]);
        };
    Column by = places.by();
    Side at =
        new Side(
            fit,
            new Points(places.at().stream().map(atRows).toArray(double[][]::new)),
            by != null ? atRows.apply(by) : Numbers.tabulate(size * copies, i -> groups[i / size]),
            places.remarks());
    return new ContrastRows(
        at,
        reference == null
            ? null
            : completed(
                other,
                areOwn
                    ? reference.changed(
                        column -> column.size() == fit.data().rows() ? column.select(own) : column)
                    : reference,
                at,
                size,
                atRows),
        areOwn ? fit.weightsOf(own) : Numbers.filled(size * copies, 1),
        isByGroup);
  }

  /** A single value stands for all rows. */
  private static Places repeated(Places places) {
    int size =
        Stream.concat(places.at().stream(), Stream.ofNullable(places.by()))
            .mapToInt(Column::size)
            .max()
            .orElseThrow();
    return places.changed(column -> column.size() == 1 ? column.select(new int[size]) : column);
  }

  private static int checkedSize(Places places, Dataset data) {
    Question.requireColumns(places.at().size(), data.predictors().size());
    Column first = places.at().get(0);
    places
        .at()
        .forEach(column -> first.requireLengthOf("the first column of at", column, "another"));
    if (places.by() != null) {
      first.requireLengthOf("at", places.by(), "by");
    }
    if (first.size() == 0) {
      throw new LqrException("at has no rows");
    }
    return first.size();
  }

  /** What the reference lacks is as in {@code at}. */
  private static Side completed(
      AnyFit fit, Places reference, Side at, int size, Function<Column, double[]> atRows) {
    int predictors = at.points.columns().length;
    if (!reference.at().isEmpty() && reference.at().size() != predictors) {
      throw new LqrException(
          "reference has "
              + reference.at().size()
              + " columns without names, but the fit has "
              + predictors
              + " predictors; name the columns to give only some");
    }
    Function<Column, double[]> matched =
        column -> {
          if (column.size() != 1 && column.size() != size) {
            throw new LqrException(
                "reference must have one row, or one for each of the "
                    + size
                    + " points, but has "
                    + column.size());
          }
          return atRows.apply(column);
        };
    double[][] columns = new double[predictors][];
    Arrays.setAll(
        columns,
        axis ->
            reference.at().isEmpty() || reference.remarks().omitted().contains(axis)
                ? recoded(
                    at.points.columns()[axis],
                    at.fit.data().predictor(axis),
                    fit.data().predictor(axis))
                : matched.apply(reference.at().get(axis)));
    Column by = reference.by();
    return new Side(
        fit,
        new Points(columns),
        by == null ? at.groups : matched.apply(by),
        new Places.Remarks(
            reference.remarks().unseen(),
            Set.of(),
            at.remarks.areOwn() && reference.at().isEmpty(),
            false));
  }

  /** Fits that were saved apart number their categories differently. */
  private static double[] recoded(double[] codes, Variable from, Variable to) {
    List<String> labels = to.labels();
    if (labels == null || labels.equals(from.labels())) {
      return codes;
    }
    LabelIndex index = new LabelIndex(labels);
    return Arrays.stream(codes)
        .map(
            code ->
                Optional.ofNullable(from.label(code))
                    .map(label -> (double) Math.max(-1, index.find(label, false)))
                    .orElse(code))
        .toArray();
  }

  int size() {
    return weights.length;
  }

  List<Side> sides() {
    return reference == null ? List.of(at) : List.of(at, reference);
  }

  /**
   * Some rows by their groups and points, so that neighbours are alike, whatever order they came
   * in.
   */
  int[] inOrder(IntStream rows) {
    Comparator<Integer> order = Comparator.comparingDouble(row -> at.groups[row]);
    for (Side side : sides()) {
      Domain domain = side.fit.models().typical().domain();
      for (boolean areCategories : new boolean[] {true, false}) {
        for (int axis = 0; axis < domain.predictors(); axis++) {
          double[] column = side.points.columns()[axis];
          order =
              domain.isCategory(axis) == areCategories
                  ? order.thenComparingDouble(row -> column[row])
                  : order;
        }
      }
      order = order.thenComparingDouble(row -> side.groups[row]);
    }
    return rows.boxed()
        .sorted(order.thenComparingDouble(row -> weights[row]))
        .mapToInt(row -> row)
        .toArray();
  }
}
