package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows that have y and, unless the fit keeps gaps, every predictor. They are thinned to as many
 * as a picture can hold. A compact fit has none.
 */
final class ShownRows {
  /** More dots than this only darken a panel, and slow the drawing. */
  private static final int MOST = 20_000;

  /** The irrational number whose multiples spread most evenly. */
  private static final double GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

  private final Dataset data;
  private final double[] periods;
  private final int[] rows;

  ShownRows(FittedModel fit) {
    this(fit, MOST);
  }

  ShownRows(FittedModel fit, int most) {
    data = fit.rows().data();
    periods = fit.spec().periods();
    rows =
        data.isCompact()
            ? new int[0]
            : thinned(complete(data, fit.spec().keepsGaps() ? List.of() : data.predictors()), most);
  }

  private static int[] complete(Dataset data, List<Variable> needed) {
    boolean[] hasGap = new boolean[data.rows()];
    for (Variable column :
        Stream.concat(needed.stream(), Stream.of(data.get(Role.RESPONSE))).toList()) {
      double[] values = column.values().values();
      for (int row = 0; row < values.length; row++) {
        hasGap[row] |= Double.isNaN(values[row]);
      }
    }
    return IntStream.range(0, hasGap.length).filter(row -> !hasGap[row]).toArray();
  }

  /**
   * The first and the last row, and one from anywhere in each of some equal stretches. Even steps
   * would keep only some phases of a cycle.
   */
  static int[] thinned(int[] rows, int most) {
    if (rows.length <= most) {
      return rows;
    }
    int stretches = most - 2;
    int[] places = new int[most];
    for (int i = 0; i < stretches; i++) {
      places[i + 1] = (int) ((i + equidistributed(i, GOLDEN_RATIO)) * rows.length / stretches);
    }
    places[most - 1] = rows.length - 1;
    return Arrays.stream(Numbers.withoutRepeats(places)).map(place -> rows[place]).toArray();
  }

  /**
   * The fractional part of index^2 times an irrational number. These are uniform on [0, 1), also
   * along every cycle of the index (Weyl's equidistribution theorem), and need no seed.
   */
  static double equidistributed(int index, double irrational) {
    return (Numbers.square(index) * irrational) % 1;
  }

  double[] of(Variable column) {
    return data.isCompact() ? new double[0] : column.values().select(rows).values();
  }

  /** A predictor, wrapped into its period if it has one. */
  double[] x(int axis) {
    return Arrays.stream(of(data.predictor(axis)))
        .map(x -> Period.wrap(x, periods[axis]))
        .toArray();
  }

  double[] y() {
    return of(data.get(Role.RESPONSE));
  }

  /** As in {@link Marks#sides}. */
  double[] sides() {
    return Marks.areIn(data) && !data.isCompact()
        ? Arrays.stream(of(Variable.of(Marks.sides(data))))
            .map(side -> Double.isNaN(side) ? 0 : side)
            .toArray()
        : new double[rows.length];
  }

  /** The rows as the points of a query. */
  List<Column> points() {
    return data.predictors().stream().map(x -> Column.of(of(x))).toList();
  }
}
