package org.localqr.internal.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.TermModel;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.query.TermNames;
import org.localqr.internal.run.Job;

/**
 * The strongest terms of an additive model, each among its partial residuals: the term plus the
 * residual, both of the level nearest the median.
 */
final class TermsPlot {
  /** Five panels by five are still legible on a page. */
  private static final int MOST_TERMS = 25;

  /** The panels are small, and each repeats the rows. */
  private static final int MOST_ROWS = 3000;

  /** More names would not fit under a panel. Without them, the order is that of the effects. */
  private static final int MOST_NAMED = 30;

  /** Categories stand at 0, 1, 2 and so on. Each is this wide, which leaves gaps between them. */
  private static final double CATEGORY_WIDTH = 0.8;

  /** Rows are jittered over this share of that width, so that the effects stick out beside them. */
  private static final double JITTER_SHARE = 0.85;

  /** Not the number that thins the rows, which would tie a row's place to its phase in a cycle. */
  private static final double JITTER_IRRATIONAL = Math.sqrt(2);

  private static final String GAP_NAME = "(missing)";

  private final FittedModel fit;
  private final int middle;
  private final ShownRows rows;
  private final double[] residuals;

  private TermsPlot(FittedModel fit, Job job) {
    this.fit = fit;
    middle = Legend.of(fit.spec().levels()).middle();
    rows = new ShownRows(fit, MOST_ROWS);
    // Muted, since rows without weight may lie beyond the others, and the user chose no points.
    double[] fitted =
        Query.PREDICT
            .ask(fit.forChecks(job.quiet()), new Places(rows.points()), Options.NONE, job.muted())
            .column("estimate");
    double[] y = rows.y();
    int first = middle * y.length;
    residuals = Numbers.tabulate(y.length, row -> y[row] - fitted[first + row]);
  }

  static Picture of(FittedModel fit, PlotRequest request, Job job) {
    Places spanning = new Places(List.of());
    double[] ranked =
        Arrays.stream(
                Query.RANKING.ask(fit, spanning, Options.NONE, job.part(0, 0.3)).column("term"))
            .filter(code -> code != TermNames.REMAINDER)
            .toArray();
    int[] shown =
        Arrays.stream(ranked).limit(MOST_TERMS).mapToInt(term -> (int) term).sorted().toArray();
    NamedColumns terms = Query.TERMS.ask(fit, spanning, request.options(), job.part(0.3, 1));
    TermsPlot plot = new TermsPlot(fit, job);
    List<Panel> panels = new ArrayList<>();
    double[][] partial = new double[shown.length][];
    double[][] inView = new double[shown.length][];
    for (int i = 0; i < shown.length; i++) {
      int axis = shown[i];
      if (axis >= fit.domain().predictors()) {
        panels.add(
            PairPanel.of(
                fit, terms, axis, fit.spec().levels()[plot.middle], plot.rows, request.hasBands()));
        partial[i] = new double[0];
        inView[i] = panels.get(i).table("lines").column("estimate");
        continue;
      }
      boolean isCategory = fit.domain().isCategory(axis);
      NamedColumns term = oneTerm(terms, axis, isCategory ? "category" : "x", request.hasBands());
      partial[i] = plot.partialResiduals(axis);
      inView[i] = YLimits.drawnIn(term);
      panels.add(
          isCategory
              ? plot.categories(axis, term, partial[i])
              : plot.amongRows(axis, plot.rows.x(axis), partial[i])
                  .with("curves", plot.marked(axis, term)));
    }
    return Picture.of(Picture.Layout.TERMS, fit, panels)
        .withLimits(YLimits.of(Numbers.joined(partial), Numbers.joined(inView), false))
        .withNote(
            shown.length < ranked.length
                ? "the " + shown.length + " strongest of " + ranked.length + " terms"
                : "");
  }

  /** Of the table of all terms, the rows of one, with the columns that are drawn. */
  private static NamedColumns oneTerm(
      NamedColumns terms, int axis, String place, boolean hasBands) {
    double[] numbers = terms.column("term");
    double[] x = terms.column("x");
    // A gap can stand beside categories, but has no place among numbers.
    int[] own =
        IntStream.range(0, numbers.length)
            .filter(row -> numbers[row] == axis && !(place.equals("x") && Double.isNaN(x[row])))
            .toArray();
    List<String> names =
        hasBands
            ? List.of(place, "tau", "estimate", "lower", "upper")
            : List.of(place, "tau", "estimate");
    return new NamedColumns(
        names,
        names.stream().map(name -> Column.of(terms.column(name)).select(own).values()).toList());
  }

  /** With the points at which censoring hides a level, if the other predictors are typical. */
  private NamedColumns marked(int axis, NamedColumns term) {
    if (fit.censoring().isEmpty()) {
      return term;
    }
    double[] x = term.column("x");
    int size = x.length / fit.levels();
    Points points =
        Points.of(
            size,
            fit.domain().predictors(),
            i -> fit.followUp().typicalBut(new int[] {axis}, new double[] {x[i]}));
    double[][][] levels = fit.model().evaluateAll(points, 0, Job.serial());
    return term.with(
        "unseen",
        Numbers.tabulate(
            x.length,
            i ->
                Math.abs(
                    fit.followUp().at(points.get(i % size)).side(levels[i / size][0][i % size]))));
  }

  private double[] partialResiduals(int axis) {
    TermModel model = fit.model().asTerms().orElseThrow();
    double[] x = rows.of(fit.rows().data().predictor(axis));
    return Numbers.tabulate(x.length, row -> model.term(middle, axis, 0, x[row]) + residuals[row]);
  }

  private Panel amongRows(int axis, double[] x, double[] partial) {
    int[] placed = IntStream.range(0, x.length).filter(row -> !Double.isNaN(x[row])).toArray();
    NamedColumns dots =
        NamedColumns.NONE
            .with("x", Column.of(x).select(placed).values())
            .with("y", Column.of(partial).select(placed).values());
    return Panel.over(PlotAxis.of(fit, axis))
        .with(
            "rows",
            fit.censoring().isEmpty()
                ? dots
                : dots.with("censored", Column.of(rows.sides()).select(placed).values()));
  }

  private Panel categories(int axis, NamedColumns term, double[] partial) {
    Variable predictor = fit.rows().data().predictor(axis);
    double[] codes = term.column("category");
    int count = codes.length / fit.levels();
    boolean areNamed = count <= MOST_NAMED;
    double[] keys =
        areNamed
            ? Arrays.stream(codes)
                .map(code -> Double.isNaN(code) ? Double.MAX_VALUE : code)
                .toArray()
            : term.column("estimate");
    int[] order = Numbers.ascending(Arrays.copyOfRange(keys, middle * count, (middle + 1) * count));
    Map<Double, Double> places = new HashMap<>();
    IntStream.range(0, count).forEach(place -> places.put(codes[order[place]], (double) place));
    // A category whose rows all lack weight has no place, and they are not drawn.
    DoubleUnaryOperator placeOf = code -> places.getOrDefault(code, Double.NaN);
    double[] ofRows = rows.of(predictor);
    double[] x =
        Numbers.tabulate(ofRows.length, row -> placeOf.applyAsDouble(ofRows[row]) + jitter(row));
    List<String> names =
        Arrays.stream(order)
            .mapToObj(i -> Objects.requireNonNullElse(predictor.label(codes[i]), GAP_NAME))
            .toList();
    return amongRows(axis, x, partial)
        .with("effects", sideBySide(term, Arrays.stream(codes).map(placeOf).toArray()))
        .withLabels(areNamed ? names : List.of());
  }

  private static double jitter(int row) {
    return JITTER_SHARE
        * CATEGORY_WIDTH
        * (ShownRows.equidistributed(row, JITTER_IRRATIONAL) - 0.5);
  }

  /**
   * The levels of a category share its width, from the lowest up, as their effects are often alike.
   * Too many categories to name would be thinner than a pixel, so each level then spans them all.
   */
  private NamedColumns sideBySide(NamedColumns term, double[] places) {
    double[] ascending = Numbers.sorted(fit.spec().levels());
    if (places.length > MOST_NAMED * ascending.length) {
      return term.with("left", Numbers.tabulate(places.length, i -> places[i] - 0.5))
          .with("right", Numbers.tabulate(places.length, i -> places[i] + 0.5));
    }
    double[] tau = term.column("tau");
    double width = CATEGORY_WIDTH / ascending.length;
    double[] left =
        Numbers.tabulate(
            places.length,
            i -> places[i] - CATEGORY_WIDTH / 2 + width * Numbers.firstAtLeast(ascending, tau[i]));
    return term.with("left", left)
        .with("right", Numbers.tabulate(left.length, i -> left[i] + width));
  }
}
