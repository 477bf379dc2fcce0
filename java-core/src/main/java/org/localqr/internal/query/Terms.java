package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

/** What each predictor adds to the levels of an additive model. Terms are given by their number. */
final class Terms {
  /** The default points of a numeric term: enough to draw it. */
  private static final int GRID_POINTS = 100;

  private Terms() {}

  static void requireAdditive(FitSpec spec) {
    if (!spec.isAdditive()) {
      throw new LqrException("only an additive model has terms; fit with additive on");
    }
  }

  /** A row for each term, level and point. The "category" of a point is its number. */
  static NamedColumns table(Question question) {
    TermModel model = question.model().asTerms().orElseThrow();
    Domain domain = model.domain();
    double[][] points =
        question.places().at().isEmpty() ? spanning(domain) : question.points().given().columns();
    question.places().remarks().omitted().forEach(axis -> points[axis] = new double[0]);
    Limits.require(
        "the number of points times the number of terms and levels",
        Stream.of(points).mapToLong(column -> column.length).sum() * model.levels(),
        Limits.RESULT_VALUES / 10);
    boolean isGrid = question.places().at().isEmpty();
    boolean isSlope = order(question.options()) > 0;
    List<double[]> rows = new ArrayList<>();
    for (int axis = 0; axis < points.length; axis++) {
      if (isGrid && !isSlope && model.hasGaps(axis)) {
        points[axis] = Numbers.joined(points[axis], new double[] {Double.NaN});
      }
      for (int level = 0;
          level < model.levels() && !(isSlope && domain.isCategory(axis));
          level++) {
        // The first term pays for the errors of all.
        Job job =
            rows.size() <= level * points[axis].length
                ? question.job().share(level, model.levels())
                : question.job().quiet();
        addRows(model, level, axis, points[axis], question.options(), rows, job);
      }
    }
    return NamedColumns.ofRows(Query.TERM_COLUMNS, rows);
  }

  private static void addRows(
      TermModel model,
      int level,
      int axis,
      double[] x,
      Options options,
      List<double[]> rows,
      Job job) {
    job.checkCancelled();
    int order = order(options);
    boolean takesGaps = model.spec().get(Option.MISSING) == Missing.KEEP && order == 0;
    DoublePredicate isKnown = value -> takesGaps || !Double.isNaN(value);
    double[] known = Arrays.stream(x).filter(isKnown).toArray();
    Bounds allowed = order == 0 ? Bounds.ALL : Bounds.slopes(model.spec(), axis);
    double[] estimates =
        Arrays.stream(known)
            .map(
                value ->
                    order == 0
                        ? model.term(level, axis, value)
                        : allowed.nearest(model.termSlope(level, axis, value)))
            .toArray();
    BandLimits band =
        BandLimits.of(
            model.termUncertainty(level, axis, order, job),
            new Points(known),
            estimates,
            options.get(Option.TYPE),
            options.get(Option.CONFIDENCE),
            job.quiet());
    boolean isCategory = model.domain().isCategory(axis);
    int next = 0;
    for (double value : x) {
      int i = isKnown.test(value) ? next++ : -1;
      rows.add(
          new double[] {
            axis,
            isCategory ? Double.NaN : value,
            isCategory && value >= 0 ? value : Double.NaN,
            model.spec().levels()[level],
            i < 0 ? Double.NaN : estimates[i],
            i < 0 ? Double.NaN : allowed.nearest(band.lower()[i]),
            i < 0 ? Double.NaN : allowed.nearest(band.upper()[i])
          });
    }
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

  private static double[][] spanning(Domain domain) {
    return IntStream.range(0, domain.predictors())
        .mapToObj(axis -> domain.spanning(axis, GRID_POINTS))
        .toArray(double[][]::new);
  }

  /** The terms from the strongest down, with the share of the loss that each explains. */
  static NamedColumns ranking(Question question) {
    double[] explained = question.model().asTerms().orElseThrow().explained(question.job());
    return NamedColumns.ofRows(
        List.of("term", "explained"),
        IntStream.range(0, explained.length)
            .mapToObj(axis -> new double[] {axis, explained[axis]})
            .sorted(Comparator.comparingDouble(row -> -row[1]))
            .toList());
  }
}
