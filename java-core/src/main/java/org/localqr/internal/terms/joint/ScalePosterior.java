package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.numeric.Numbers;

/**
 * The posterior of a {@link Component}'s prior variances. Their scale is 0 with some chance, and
 * else uniform in its logarithm: a spike and a slab (Scheipl, Fahrmeir and Kneib 2012). A grid of
 * scales and spectra is weighed by marginal likelihood. Scales count as g, the number of squared
 * standard errors that the component is expected to hold.
 */
final class ScalePosterior {
  /** A smaller g cannot be told from the spike. */
  private static final double LEAST_G = 2;

  /** Effects larger than the noise are less likely, by this power of g. */
  private static final double DECAY = 0.25;

  /** The grid ends at this g for each row, where doubles run out of digits. */
  private static final double MOST_G = 1e13;

  /** The grid may end once its log-posterior has fallen by this much. */
  private static final double NEGLIGIBLE = 8;

  /** The grid's step in log g. Many categories fix their variance so well that it must be finer. */
  private static final double WIDEST_STEP = 1.3;

  /** A component with fewer degrees of freedom is left out. */
  private static final double LEAST_FREEDOM = 0.02;

  private record Prior(double[] variances, double logWeight, double freedom) {}

  private final List<Prior> priors = new ArrayList<>();
  private final double[] information;
  private double top = Double.NEGATIVE_INFINITY;

  /**
   * Weighs the slab.
   *
   * @param precision of the mean of all rows
   * @param rows how many independent ones they are worth
   */
  ScalePosterior(Component component, Likelihood likelihood, double precision, double rows) {
    int size = component.size();
    information = Numbers.tabulate(size, k -> Math.max(likelihood.information()[k][k], 0));
    double step =
        component.kind() == Component.Kind.PLAIN
            ? Math.min(WIDEST_STEP, 3 / Math.sqrt(size))
            : WIDEST_STEP;
    double flat = Math.log(Math.max(rows, LEAST_G) / LEAST_G);
    double share = Math.log(step / (flat + 1 / DECAY) / component.spectra().size());
    for (double[] spectrum : component.spectra()) {
      double best = Double.NEGATIVE_INFINITY;
      for (double log = step / 2; log < flat + Math.log(MOST_G); log += step) {
        double scale = LEAST_G * Math.exp(log) / precision;
        double[] variances = Numbers.tabulate(size, k -> scale * spectrum[k]);
        double weight =
            likelihood.logBayesFactor(variances) + share - DECAY * Math.max(0, log - flat);
        priors.add(new Prior(variances, weight, Numbers.sum(shrinkage(variances))));
        best = Math.max(best, weight);
        if (weight < best - NEGLIGIBLE) {
          break;
        }
      }
      top = Math.max(top, best);
    }
  }

  /** The share of its own estimate that each coefficient keeps. */
  private double[] shrinkage(double[] variances) {
    return Numbers.tabulate(variances.length, k -> 1 - 1 / (1 + variances[k] * information[k]));
  }

  private double slab() {
    return priors.stream().mapToDouble(prior -> Math.exp(prior.logWeight - top)).sum();
  }

  /** That the component is not 0, given that chance beforehand. */
  double chance(double before) {
    return 1 / (1 + (1 - before) / before * Math.exp(-top) / slab());
  }

  /**
   * The variances that shrink each coefficient as much as the whole posterior does on average. For
   * orthogonal columns, that is exactly Bayesian model averaging. They are 0 if little is kept.
   */
  double[] averaged(double before) {
    double chance = chance(before);
    double total = slab();
    double[] lost = Numbers.filled(information.length, 1 - chance);
    double[] kept = new double[lost.length];
    for (Prior prior : priors) {
      double weight = chance * Math.exp(prior.logWeight - top) / total;
      for (int k = 0; k < lost.length; k++) {
        double part = weight / (1 + prior.variances[k] * information[k]);
        lost[k] += part;
        kept[k] += part * prior.variances[k];
      }
    }
    double[] variances = Numbers.tabulate(lost.length, k -> kept[k] / lost[k]);
    return Numbers.sum(shrinkage(variances)) < LEAST_FREEDOM ? new double[lost.length] : variances;
  }

  /** The variances that shrink less than a given share of the posterior does. */
  double[] upperQuantile(double before, double share) {
    double chance = chance(before);
    double left = (share - (1 - chance)) / chance * slab();
    double[] variances = new double[information.length];
    for (Prior prior :
        priors.stream().sorted(Comparator.comparingDouble(Prior::freedom)).toList()) {
      if (left <= 0) {
        break;
      }
      variances = prior.variances;
      left -= Math.exp(prior.logWeight - top);
    }
    return variances;
  }
}
