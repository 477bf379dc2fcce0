package org.localqr.internal.terms;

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
   * @param inside 1 for each row in the window, and else 0
   */
  double step(double[] inside, Job job) {
    double[] weights = products.weights;
    double share = Numbers.dot(weights, inside) / products.totalWeight();
    if (share == 0 || share > 0.99) {
      return 0;
    }
    // A Poisson regression, in which the chance of the window is share / sparsity.
    double length =
        log.step(
                new WorkingLoss(
                    products,
                    (1 - share) / share,
                    (row, value) -> weights[row] * (1 - inside[row] / share * factor(value)),
                    job),
                job.quiet())
            .length();
    factors = job.tabulate(inside.length, row -> factor(log.values[row]));
    return length / log.freedom();
  }

  private static double factor(double log) {
    return Math.exp(Numbers.clamp(log, -MOST_LOG, MOST_LOG));
  }
}
