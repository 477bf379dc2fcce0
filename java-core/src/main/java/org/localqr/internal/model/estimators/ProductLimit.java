package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.censoring.KaplanMeier;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The levels of censored rows at a single x: their Kaplan-Meier quantiles. The blend of their
 * stand-ins gives all else.
 */
final class ProductLimit {
  private ProductLimit() {}

  static FittedModel fit(Dataset data, Dataset completed, FitSpec spec, Job job) {
    NewRows rows =
        NewRows.ofCurve(
            completed, spec.periods(), spec.get(Option.SEED), FitSpec.LEAST_ADAPTIVE_ROWS, job);
    BlendModel blend = LocalEstimator.blendAtOneX(rows, spec, job);
    double[] knots = blend.curves().knots();
    DoubleUnaryOperator quantiles = quantiles(data);
    StoredCurves curves =
        StoredCurves.of(
            rows.rows().region(),
            knots,
            blend.levels(),
            level -> {
              double quantile = quantiles.applyAsDouble(spec.levels()[level]);
              return Double.isNaN(quantile)
                  ? blend.curves().values().get(level)
                  : Numbers.filled(knots.length, quantile);
            });
    // A plain fit of one x has this bandwidth too.
    StoredCurves bandwidths =
        StoredCurves.of(rows.rows().region(), knots, 1, level -> Numbers.filled(knots.length, 1));
    return FittedModel.of(
        new BlendModel(blend.spec(), blend.local(), curves, bandwidths, null, null));
  }

  /** NaN for a level that is never reached, and for all if there are limits on both sides. */
  private static DoubleUnaryOperator quantiles(Dataset data) {
    double[] weights = data.weightsOrZero(false);
    double[] sides = Marks.sides(data);
    int[] used = IntStream.range(0, sides.length).filter(row -> weights[row] > 0).toArray();
    double[] marked =
        Arrays.stream(used)
            .mapToDouble(row -> sides[row])
            .filter(side -> side != 0)
            .distinct()
            .toArray();
    if (marked.length > 1) {
      return tau -> Double.NaN;
    }
    double sign = marked[0];
    double[] z =
        Arrays.stream(data.get(Role.RESPONSE).values().values()).map(y -> sign * y + 0.0).toArray();
    int[] order = Arrays.stream(Numbers.ascending(Numbers.at(z, used))).map(i -> used[i]).toArray();
    KaplanMeier values = KaplanMeier.ofValues(order, z, weights, row -> sides[row] != 0);
    return tau ->
        sign * values.quantile(sign > 0 ? tau : 1 - tau, z[order[order.length - 1]]) + 0.0;
  }
}
