package org.localqr.internal.query;

import java.util.Arrays;
import org.localqr.Tail;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.DistributionLayout;
import org.localqr.internal.distribution.GeneralizedPareto;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Expected shortfall: the mean of the quantiles beyond a level, by quadrature. */
final class Shortfalls {
  /**
   * The shares of a tail at which its quantiles are taken. Their logits are 2 sinh(u) on an even
   * grid of u, as in double exponential quadrature (Takahasi and Mori 1974), which suits a quantile
   * function that diverges. They reach from 4e-15 to 1 - 2e-6.
   */
  private static final double[] NODES =
      Arrays.stream(Numbers.grid(-3.5, 2.6, 123))
          .map(u -> BaselineQuantiles.levelOf(2 * Math.sinh(u)))
          .toArray();

  private static final double[] WEIGHTS = weights();

  /** A shortfall is an extrapolation if censoring hides more than this share of its tail. */
  private static final double UNSEEN_SHARE = 0.05;

  private Shortfalls() {}

  private static double[] weights() {
    double[] weights =
        Numbers.tabulate(
            NODES.length,
            i -> NODES[i] * (1 - NODES[i]) * Math.hypot(2, BaselineQuantiles.logit(NODES[i])));
    double total = Numbers.sum(weights);
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  static NamedColumns of(Question question) {
    AskedPoints points = question.places().at().isEmpty() ? question.rows() : question.points();
    Distributions distributions = Distributions.of(question, false);
    double[][] means =
        Arrays.stream(question.levels())
            .mapToObj(
                tau ->
                    beyond(
                        distributions,
                        tau,
                        isUpper(question.options().get(Option.TAIL), tau),
                        points.known()))
            .toArray(double[][]::new);
    double[] outer =
        Arrays.stream(question.levels())
            .map(
                tau ->
                    isUpper(question.options().get(Option.TAIL), tau)
                        ? 1 - UNSEEN_SHARE * (1 - tau)
                        : UNSEEN_SHARE * tau)
            .toArray();
    new HiddenLevels(
            question.fit(),
            points.complete(),
            Numbers.filled(outer.length, Double.NaN),
            () -> Quantiles.at(question.part(1, 1), outer, points.known(), 0))
        .warn(question.job());
    return NamedColumns.NONE.with(Predictions.ESTIMATE, points.spread(means));
  }

  private static double[] beyond(
      Distributions distributions, double tau, boolean isUpper, Points points) {
    DistributionLayout distribution = distributions.distribution();
    int sign = isUpper ? 1 : -1;
    double[] means = new double[points.size()];
    if (!hasMean(distribution, isUpper, distributions.job())) {
      Arrays.fill(means, sign * Double.POSITIVE_INFINITY);
      return means;
    }
    DistributionLayout.Level start = distribution.at(tau);
    DistributionLayout.Level[] levels =
        Arrays.stream(NODES)
            .mapToObj(
                share ->
                    distribution.atLogit(
                        -sign * BaselineQuantiles.logit(share * (isUpper ? 1 - tau : tau))))
            .toArray(DistributionLayout.Level[]::new);
    distributions.forEach(
        points,
        (atPoint, i) -> {
          // Counted from the quantile, a tail that is one point mass has exactly its value.
          double quantile = atPoint.quantile(start);
          double excess = 0;
          for (int node = 0; node < levels.length; node++) {
            excess += WEIGHTS[node] * (atPoint.quantile(levels[node]) - quantile);
          }
          means[i] = quantile + excess;
        });
    return means;
  }

  private static boolean hasMean(DistributionLayout distribution, boolean isUpper, Job job) {
    GeneralizedPareto tail = distribution.anchors().tails().get(isUpper ? 1 : 0);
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

  private static boolean isUpper(Tail tail, double tau) {
    return tail == Tail.UPPER || (tail == Tail.NEARER && tau >= 0.5);
  }
}
