package org.localqr.internal.query;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.Loss;
import org.localqr.Missing;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.data.WeightTrimming;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows that a model was fitted to, in the order given.
 *
 * @param points wrapped into their periods, and NaN in a gap that the model keeps
 * @param weights trimmed as in the fit, and at most 1
 */
record UsedRows(Points points, double[] y, double[] weights) {
  static UsedRows of(Model model) {
    Dataset data = model.rows().data();
    double[] weights =
        data.has(Role.WEIGHT)
            ? data.get(Role.WEIGHT).values().values().clone()
            : Numbers.filled(data.rows(), 1);
    data.others().values().forEach(column -> dropGaps(column, weights));
    if (model.spec().get(Option.MISSING) != Missing.KEEP) {
      data.predictors().forEach(column -> dropGaps(column, weights));
    }
    int[] used = IntStream.range(0, weights.length).filter(row -> weights[row] > 0).toArray();
    double[][] x = new double[data.predictors().size()][];
    for (int axis = 0; axis < x.length; axis++) {
      double period = model.domain().periods()[axis];
      double[] given = data.predictor(axis).values().select(used).values();
      x[axis] = Numbers.tabulate(used.length, i -> Period.wrap(given[i], period) + 0.0);
    }
    double[] trimmed = WeightTrimming.trimmed(Numbers.at(weights, used), 1);
    double heaviest = Arrays.stream(trimmed).max().orElse(1);
    return new UsedRows(
        new Points(x),
        data.get(Role.RESPONSE).values().select(used).values(),
        Numbers.tabulate(used.length, i -> trimmed[i] / heaviest));
  }

  private static void dropGaps(Variable column, double[] weights) {
    double[] values = column.values().values();
    Arrays.setAll(weights, row -> Double.isNaN(values[row]) ? 0 : weights[row]);
  }

  int size() {
    return y.length;
  }

  double[] x(int axis) {
    return points.columns()[axis];
  }

  /** The median at each row, whether or not it was fitted; or the mean, for a fit of that. */
  double[] centres(Question question) {
    FitSpec spec = question.model().spec();
    if (spec.get(Option.LOSS) == Loss.SQUARED) {
      return Predictions.at(question.model(), points, 0, question.job())[0];
    }
    if (Distributions.mayCross(spec)
        && Quantiles.areNew(spec, Options.NONE.with(Option.ASKED_TAU, 0.5))) {
      Distributions free = Distributions.of(question, true);
      return free.quantiles(points, free.distribution().at(0.5))[0];
    }
    return Quantiles.at(question, new double[] {0.5}, points, 0)[0];
  }
}
