package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.localqr.BandType;
import org.localqr.LqrException;
import org.localqr.Missing;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.BandLimits;
import org.localqr.internal.model.TermModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * What each term adds to the levels of a model of terms. Terms are given by their {@link
 * TermNames#code}.
 */
final class Terms {
  /** The default points of a numeric term: enough to draw it. */
  private static final int GRID_POINTS = 100;

  /** The same along each side, for a pair of two numbers. */
  private static final int MAP_POINTS = 20;

  private Terms() {}

  static void requireAdditive(FitSpec spec) {
    if (!spec.isAdditive()) {
      throw new LqrException(
          "only an additive model has terms; fit with additive on, or give interactions");
    }
  }

  /** A row for each term, level and point. The "category" of a point is its number. */
  static NamedColumns table(Question question) {
    TermModel model = question.model().asTerms().orElseThrow();
    int order = order(question.options());
    List<Points> points =
        IntStream.range(0, TermNames.count(model))
            .mapToObj(term -> points(question, TermNames.axes(model, term), order))
            .toList();
    Limits.require(
        "the number of points times the number of terms and levels",
        points.stream().mapToLong(Points::size).sum() * model.levels(),
        Limits.RESULT_VALUES / 10);
    List<double[]> rows = new ArrayList<>();
    for (int term = 0; term < points.size(); term++) {
      boolean hasRows = order == 0 || !model.domain().isCategory(TermNames.axes(model, term)[0]);
      for (int level = 0; level < model.levels() && hasRows; level++) {
        // The first term pays for the errors of all.
        Job job =
            rows.size() <= level * points.get(term).size()
                ? question.job().share(level, model.levels())
                : question.job().quiet();
        addRows(question, level, term, points.get(term), rows, job);
      }
    }
    return NamedColumns.ofRows(Query.TERM_COLUMNS, rows);
  }

  /** Where a term of some predictors is asked for. The first of a grid changes fastest. */
  private static Points points(Question question, int[] axes, int order) {
    if (!question.places().at().isEmpty()) {
      double[][] given = question.points().given().columns();
      boolean isAsked =
          Arrays.stream(axes).noneMatch(question.places().remarks().omitted()::contains);
      return new Points(
          Arrays.stream(axes)
              .mapToObj(axis -> isAsked ? given[axis] : new double[0])
              .toArray(double[][]::new));
    }
    TermModel model = question.model().asTerms().orElseThrow();
    boolean isMap = axes.length == 2 && !model.domain().isCategory(axes[1]);
    double[][] sides =
        Arrays.stream(axes)
            .mapToObj(
                axis ->
                    Numbers.joined(
                        model.domain().spanning(axis, isMap ? MAP_POINTS : GRID_POINTS),
                        Numbers.filled(order == 0 && model.hasGaps(axis) ? 1 : 0, Double.NaN)))
            .toArray(double[][]::new);
    int side = sides[0].length;
    return axes.length == 1
        ? new Points(sides)
        : Points.of(
            side * sides[1].length, 2, i -> new double[] {sides[0][i % side], sides[1][i / side]});
  }

  private static void addRows(
      Question question, int level, int term, Points points, List<double[]> rows, Job job) {
    TermModel model = question.model().asTerms().orElseThrow();
    Options options = question.options();
    job.checkCancelled();
    int order = order(options);
    int[] axes = TermNames.axes(model, term);
    boolean takesGaps = model.spec().get(Option.MISSING) == Missing.KEEP;
    int[] known =
        IntStream.range(0, points.size())
            .filter(i -> order == 0 || !Double.isNaN(points.columns()[0][i]))
            .filter(i -> takesGaps || Arrays.stream(points.get(i)).noneMatch(Double::isNaN))
            .toArray();
    Bounds allowed = order == 0 ? Bounds.ALL : Bounds.slopes(model.spec(), axes[0]);
    double[] estimates =
        Numbers.tabulate(
            known.length,
            i -> allowed.nearest(model.term(level, term, order, points.get(known[i]))));
    Points complete = Points.of(known.length, axes.length, i -> points.get(known[i]));
    HiddenLevels hidden =
        HiddenLevels.along(question.fit(), axes, complete, job)
            .warn(
                "so there a term is only an extrapolation, and its interval is open; as its mean is 0, elsewhere only its differences are known",
                job);
    BandLimits band =
        BandLimits.of(
            model.termUncertainty(level, term, order, job),
            complete,
            estimates,
            options.get(Option.TYPE),
            options.get(Option.CONFIDENCE),
            job.quiet());
    ToDoubleBiFunction<Integer, Integer> limit =
        (i, side) -> {
          double plain = (side < 0 ? band.lower() : band.upper())[i];
          return allowed.nearest(
              order == 0
                  ? hidden.limit(level, i, estimates[i], plain, side)
                  : hidden.slopeLimit(level, i, estimates[i], plain, side));
        };
    for (int row = 0; row < points.size(); row++) {
      int i = Arrays.binarySearch(known, row);
      double[] x = points.get(row);
      rows.add(
          Numbers.joined(
              new double[] {TermNames.code(model, term)},
              place(model.domain(), axes[0], x[0]),
              new double[] {
                model.spec().levels()[level],
                i < 0 ? Double.NaN : estimates[i],
                i < 0 ? Double.NaN : limit.applyAsDouble(i, -1),
                i < 0 ? Double.NaN : limit.applyAsDouble(i, 1)
              },
              place(model.domain(), axes[axes.length - 1], x.length > 1 ? x[1] : Double.NaN)));
    }
  }

  /** As a number, and as a category. */
  private static double[] place(Domain domain, int axis, double value) {
    boolean isCategory = domain.isCategory(axis);
    return new double[] {
      isCategory ? Double.NaN : value, isCategory && value >= 0 ? value : Double.NaN
    };
  }

  private static int order(Options options) {
    options
        .argument(Option.TYPE)
        .require(
            options.get(Option.TYPE) != BandType.PREDICTION,
            "\"pointwise\" or \"uniform\" for terms");
    return (int)
        options.get(Option.DERIV).number(order -> order == 0 || order == 1, "0 or 1 for terms");
  }

  /**
   * The terms and any remainder from the strongest down, with the share of the loss that each
   * explains, and if asked its p-value. A curve or a surface has only that.
   */
  static NamedColumns ranking(Question question) {
    if (!question.options().get(Option.TESTS)) {
      return explained(question);
    }
    Map<Double, Double> tested =
        Hypotheses.ofAnyEffect(question.fit(), question.job().part(0, 0.8));
    NamedColumns terms =
        question.model().asTerms().isPresent()
            ? explained(question.part(0.8, 1))
            : NamedColumns.NONE.with("term", Numbers.tabulate(tested.size(), term -> term));
    return terms.with(
        "p_value",
        Arrays.stream(terms.column("term"))
            .map(code -> tested.getOrDefault(code, Double.NaN))
            .toArray());
  }

  private static NamedColumns explained(Question question) {
    TermModel model = question.model().asTerms().orElseThrow();
    double[] explained = model.explained(question.job());
    List<double[]> rows = new ArrayList<>();
    IntStream.range(0, explained.length)
        .forEach(term -> rows.add(new double[] {TermNames.code(model, term), explained[term]}));
    model
        .remainderExplains()
        .ifPresent(share -> rows.add(new double[] {TermNames.REMAINDER, share}));
    rows.sort(Comparator.comparingDouble(row -> -row[1]));
    return NamedColumns.ofRows(List.of("term", "explained"), rows);
  }
}
