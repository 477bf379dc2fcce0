package org.localqr.internal.query;

import java.util.Arrays;
import org.localqr.internal.blend.outline.Pareto;
import org.localqr.internal.blend.outline.Profile;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.distribution.Distribution;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.options.Option;
import org.localqr.internal.run.Job;

/** The mean of the quantiles beyond a level. */
final class Shortfalls {
  /** The shares of a tail at which its quantiles are taken: as logits, close only in the middle. */
  private static final double[] NODES =
      Arrays.stream(Numbers.grid(-3.5, 2.6, 123))
          .map(u -> Profile.levelOf(2 * Math.sinh(u)))
          .toArray();

  private static final double[] WEIGHTS = weights();

  private Shortfalls() {}

  private static double[] weights() {
    double[] weights =
        Numbers.tabulate(
            NODES.length, i -> NODES[i] * (1 - NODES[i]) * Math.hypot(2, Profile.logit(NODES[i])));
    double total = Numbers.sum(weights);
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  static NamedColumns of(Question question) {
    AskedPoints points = question.places().at().isEmpty() ? question.rows() : question.points();
    Laws laws = Laws.of(question, false);
    double[][] means =
        Arrays.stream(question.levels())
            .mapToObj(
                tau ->
                    beyond(
                        laws,
                        tau,
                        question.options().get(Option.TAIL).isUpper(tau),
                        points.known()))
            .toArray(double[][]::new);
    return NamedColumns.NONE.with(Predictions.ESTIMATE, points.spread(means));
  }

  private static double[] beyond(Laws laws, double tau, boolean isUpper, Points points) {
    Distribution distribution = laws.distribution();
    int sign = isUpper ? 1 : -1;
    double[] means = new double[points.size()];
    if (!hasMean(distribution, isUpper, laws.job())) {
      Arrays.fill(means, sign * Double.POSITIVE_INFINITY);
      return means;
    }
    Distribution.Level start = distribution.at(tau);
    Distribution.Level[] levels =
        Arrays.stream(NODES)
            .mapToObj(
                share ->
                    distribution.atLogit(-sign * Profile.logit(share * (isUpper ? 1 - tau : tau))))
            .toArray(Distribution.Level[]::new);
    laws.forEach(
        points,
        (law, i) -> {
          // Counted from the quantile, a tail that is one point mass has exactly its value.
          double quantile = law.quantile(start);
          double excess = 0;
          for (int node = 0; node < levels.length; node++) {
            excess += WEIGHTS[node] * (law.quantile(levels[node]) - quantile);
          }
          means[i] = quantile + excess;
        });
    return means;
  }

  private static boolean hasMean(Distribution distribution, boolean isUpper, Job job) {
    Pareto tail = distribution.anchors().tails().get(isUpper ? 1 : 0);
    if (Double.isFinite(isUpper ? distribution.highest : distribution.lowest)
        || !tail.mayLackMean()) {
      return true;
    }
    job.warn(
        "heavy_tail",
        "the "
            + (isUpper ? "upper" : "lower")
            + " tail is so heavy (index "
            + Numbers.show(Math.rint(100 * tail.index()) / 100)
            + ") that it "
            + (tail.hasMean()
                ? "may have no mean, so the shortfall is unreliable"
                : "has no mean, so the shortfall is infinite")
            + "; use a quantile, or give bounds");
    return tail.hasMean();
  }
}
