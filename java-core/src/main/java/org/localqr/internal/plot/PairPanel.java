package org.localqr.internal.plot;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.TermNames;

/**
 * The interaction plot of a pair: one level along the first predictor, with a line for each of a
 * few values of the second.
 */
final class PairPanel {
  /** More lines could not be told apart. */
  private static final int MOST_CATEGORIES = 8;

  /** A number has lines at this many of its values. */
  private static final int VALUES = 3;

  private PairPanel() {}

  /** From the table of all terms, for one of their codes. */
  static Panel of(
      FittedModel fit, NamedColumns terms, int code, double tau, ShownRows rows, boolean hasBands) {
    int[] axes = TermNames.axes(code, fit.domain().predictors());
    Variable first = fit.rows().data().predictor(axes[0]);
    Variable second = fit.rows().data().predictor(axes[1]);
    boolean areCategories = fit.domain().isCategory(axes[0]);
    double[] x = terms.column(areCategories ? "category" : "x");
    double[] x2 = terms.column(fit.domain().isCategory(axes[1]) ? "category2" : "x2");
    int[] own =
        IntStream.range(0, x.length)
            .filter(row -> terms.column("term")[row] == code && terms.column("tau")[row] == tau)
            .filter(row -> !Double.isNaN(x[row] + x2[row]))
            .toArray();
    double[] places = Arrays.stream(own).mapToDouble(row -> x[row]).distinct().toArray();
    double[] values = Arrays.stream(own).mapToDouble(row -> x2[row]).distinct().toArray();
    double[] lines =
        fit.domain().isCategory(axes[1])
            ? strongest(
                values,
                value ->
                    Arrays.stream(own)
                        .filter(row -> x2[row] == value)
                        .mapToDouble(row -> Numbers.square(terms.column("estimate")[row]))
                        .sum())
            : typical(values, rows.x(axes[1]));
    int[] drawn =
        Arrays.stream(own).filter(row -> Arrays.binarySearch(lines, x2[row]) >= 0).toArray();
    NamedColumns table =
        NamedColumns.NONE
            .with(
                "line",
                Numbers.tabulate(drawn.length, i -> Arrays.binarySearch(lines, x2[drawn[i]])))
            .with(
                "x",
                Numbers.tabulate(
                    drawn.length,
                    i -> areCategories ? Arrays.binarySearch(places, x[drawn[i]]) : x[drawn[i]]));
    for (String name : hasBands ? List.of("estimate", "lower", "upper") : List.of("estimate")) {
      table = table.with(name, Numbers.tabulate(drawn.length, i -> terms.column(name)[drawn[i]]));
    }
    PlotAxis legend = PlotAxis.of(fit, axes[1]);
    boolean isPartial = fit.domain().isCategory(axes[1]) && lines.length < values.length;
    return Panel.over(
            PlotAxis.of(fit, axes[0]),
            legend.named(
                "by "
                    + legend.name()
                    + (isPartial ? " (" + lines.length + " of " + values.length + ")" : "")))
        .with("lines", table)
        .withLabels(areCategories ? names(first, places) : List.of())
        .withLineLabels(names(second, lines));
  }

  private static double[] strongest(double[] categories, DoubleUnaryOperator size) {
    int[] order =
        Numbers.ascending(
            Arrays.stream(categories).map(code -> -size.applyAsDouble(code)).toArray());
    return Arrays.stream(order)
        .limit(MOST_CATEGORIES)
        .mapToDouble(i -> categories[i])
        .sorted()
        .toArray();
  }

  /**
   * Those of a grid that lie nearest a low, a middle and a high row. A compact fit has only the
   * grid.
   */
  private static double[] typical(double[] grid, double[] ofRows) {
    double[] known = Numbers.sorted(Numbers.known(ofRows));
    double[] numbers = Numbers.tabulate(grid.length, i -> i);
    return Arrays.stream(Numbers.grid(0.1, 0.9, VALUES))
        .map(level -> Numbers.quantile(known.length == 0 ? grid : known, level))
        .map(value -> grid[(int) Math.round(Numbers.interpolate(grid, numbers, value))])
        .distinct()
        .toArray();
  }

  private static List<String> names(Variable predictor, double[] values) {
    double range = values.length == 0 ? 0 : values[values.length - 1] - values[0];
    return Arrays.stream(values)
        .mapToObj(
            value ->
                Objects.requireNonNullElseGet(
                    predictor.label(value), () -> shown(predictor, value, range)))
        .toList();
  }

  /** With as many digits as tell it from values that lie a tenth of a range away. */
  private static String shown(Variable predictor, double value, double range) {
    Kind kind = Kind.of(predictor.kind());
    if (kind.isMoment()) {
      return LocalDate.ofEpochDay((long) Math.floor(kind.in(Kind.DATE, value))).toString();
    }
    int digits = 2 + (int) Numbers.clamp(Math.ceil(Math.log10(Math.abs(value) / range)), 0, 8);
    return Numbers.show(new BigDecimal(value).round(new MathContext(digits)).doubleValue());
  }
}
