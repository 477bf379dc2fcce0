package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Expectation;
import org.localqr.internal.terms.joint.Sum;

/**
 * How thinly the noise lies around one level at each row, relative to the pooled noise. Where a
 * tail is longer, the level is less sure (Hendricks and Koenker 1992). The log of the sparsity is a
 * {@link Sum}, fitted to which rows fall into a window around the level. Mutable.
 */
final class Sparsity {
  /** It is only asked for where the noise is known to change its shape. */
  private static final Expectation EXPECTATION = new Expectation(0.2, 0.05);

  /** The log stays within this, to either side. */
  private static final double MOST_LOG = 3;

  /** At each row. */
  double[] factors;

  private final LocationScale fit;
  private final CrossProducts products;
  private final Sum log;

  Sparsity(SharedPilot pilot, Job job) {
    fit = pilot.fit;
    products = pilot.plainProducts(job);
    log = new Sum(fit.centre.terms(), EXPECTATION, fit.count, 0);
    log.dependLike(fit.centre);
    factors = Numbers.filled(log.values.length, 1);
  }

  /**
   * Takes one step, and returns its length for each degree of freedom.
   *
   * @param distances of the rows above the level, in spreads
   * @param window its ends, where the sparsity is 1
   */
  double step(double[] distances, double[] window, Job job) {
    double[] weights = products.weights;
    double[] inside =
        Numbers.tabulate(
            distances.length,
            row ->
                distances[row] > factors[row] * window[0]
                        && distances[row] < factors[row] * window[1]
                    ? 1
                    : 0);
    double share = Numbers.dot(weights, inside) / products.totalWeight();
    if (share == 0 || share > 0.99) {
      return 0;
    }
    double[] before = log.values.clone();
    // A Poisson regression: the chance of the window grows with its width.
    double length =
        log.step(
            new WorkingLoss(
                products,
                (1 - share) / share,
                (row, value) ->
                    weights[row]
                        * (1
                            - inside[row]
                                / share
                                * Math.exp(Math.min(value - before[row], MOST_LOG))),
                job),
            job.quiet());
    double constant = log.constant();
    factors =
        Arrays.stream(log.values)
            .map(value -> Math.exp(Numbers.clamp(value - constant, -MOST_LOG, MOST_LOG)))
            .toArray();
    return length / log.freedom();
  }
}
