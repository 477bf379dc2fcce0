package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.HalfWidths;
import org.localqr.internal.model.TermModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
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
    double confidence = question.options().get(Option.CONFIDENCE);
    List<double[]> rows = new ArrayList<>();
    for (int axis = 0; axis < points.length; axis++) {
      for (int level = 0; level < model.levels(); level++) {
        // The first term pays for the errors of all.
        Job job = axis == 0 ? question.job().share(level, model.levels()) : question.job().quiet();
        addRows(model, level, axis, points[axis], confidence, rows, job);
      }
    }
    return NamedColumns.ofRows(Query.TERM_COLUMNS, rows);
  }

  private static void addRows(
      TermModel model,
      int level,
      int axis,
      double[] x,
      double confidence,
      List<double[]> rows,
      Job job) {
    job.checkCancelled();
    double[] known = Arrays.stream(x).filter(value -> !Double.isNaN(value)).toArray();
    double[] estimates =
        Arrays.stream(known).map(value -> model.term(level, axis, value)).toArray();
    double[] halfWidths =
        HalfWidths.pointwise(
            model.termUncertainty(level, axis, job),
            new Points(known),
            estimates,
            confidence,
            job.quiet());
    boolean isCategory = model.domain().isCategory(axis);
    int next = 0;
    for (double value : x) {
      double estimate = Double.isNaN(value) ? value : estimates[next];
      double halfWidth = Double.isNaN(value) ? value : halfWidths[next++];
      rows.add(
          new double[] {
            axis,
            isCategory ? Double.NaN : value,
            isCategory && value >= 0 ? value : Double.NaN,
            model.spec().levels()[level],
            estimate,
            estimate - halfWidth,
            estimate + halfWidth
          });
    }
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
