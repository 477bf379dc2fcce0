package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.distribution.LevelOrder;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The curves of a model, or a derivative of them. Every query gets its estimates from here. */
final class Predictions {
  static final String ESTIMATE = "estimate";

  private Predictions() {}

  static NamedColumns estimates(Question question) {
    int order = order(question);
    AskedPoints points = question.points();
    double[][] found = Quantiles.at(question, question.levels(), points.known(), order);
    HiddenLevels.of(question, points, found).warn(question.job());
    return NamedColumns.NONE.with(
        ESTIMATE,
        points.spread(order == 0 ? found : question.fit().projection().gradientsBack(found)));
  }

  static NamedColumns table(Question question) {
    Model model = question.model();
    int order = order(question);
    if (order > 0 && question.fit().domain().predictors() > 1) {
      throw new LqrException("this table holds values; predict gives the gradients of a surface");
    }
    AskedPoints points = question.points();
    double[][] found = at(model, points.known(), order, Extrapolator.of(question), question.job());
    HiddenLevels.of(question, points, found).warn(question.job());
    return points.table(model.spec().levels()).with(ESTIMATE, points.spread(found));
  }

  static NamedColumns atRows(Question question) {
    AskedPoints rows = question.rows();
    double[][] found = at(question.model(), rows.known(), 0, question.job());
    HiddenLevels.of(question, rows, found).warn(question.job());
    return NamedColumns.NONE.with(ESTIMATE, rows.spread(found));
  }

  static int order(Question question) {
    Model model = question.model();
    if (model.asLocal().isPresent()
        && model.domain().lowest()[0] == model.domain().highest()[0]
        && question.options().get(Option.DERIV).describe().equals("1")) {
      throw TooFewRows.exception("deriv must be 0, as x has a single value and so no slope");
    }
    return order(question.fit().spec(), question.options());
  }

  static int order(FitSpec spec, Options options) {
    boolean stored = spec.get(Option.METHOD) == Method.BLEND || Quantiles.areNew(spec, options);
    int degree = spec.degree();
    Argument given = options.get(Option.DERIV);
    int highest = stored ? 1 : spec.periods().length > 1 ? Math.min(1, degree) : degree;
    String reason =
        stored
            ? "the blend gives values and slopes"
            : highest < degree
                ? "a surface gives values and gradients"
                : "the fit has degree " + degree;
    return (int)
        given.number(
            order -> order >= 0 && order <= highest && order == Math.rint(order),
            "a whole number from 0 to " + highest + " (" + reason + ")");
  }

  /** One array for each level; for derivatives, one for each predictor within each level. */
  static double[][] at(Model model, Points points, int order, Job job) {
    return at(model, points, order, Extrapolator.flat(model), job);
  }

  static double[][] at(Model model, Points points, int order, Extrapolator extrapolator, Job job) {
    double[][][] byLevel = model.evaluateAll(points, order, job);
    for (int level = 0; level < byLevel.length; level++) {

      extrapolator.extend(level, points, order, byLevel[level]);
    }
    if (byLevel.length > 1 && model.spec().get(Option.NONCROSSING)) {
      LevelOrder.rearrange(
          Arrays.stream(Numbers.ascending(model.spec().levels()))
              .mapToObj(level -> byLevel[level])
              .toArray(double[][][]::new),
          job.quiet());
    }
    List<double[]> results = new ArrayList<>();
    for (double[][] terms : byLevel) {
      Bounds.keepWithin(model.spec(), terms);
      results.addAll(Arrays.asList(terms).subList(order == 0 ? 0 : 1, terms.length));
    }
    return results.toArray(double[][]::new);
  }
}
