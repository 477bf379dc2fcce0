package org.localqr.internal.query;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * Tests whether the levels of a model of terms are sums at all. An omitted interaction or a wrong
 * link shows in the share of rows below a level, in runs along that level (Hosmer and Lemeshow
 * 1980).
 */
final class LackOfFit {
  /** A share must be off by this many times its 95% range: about five standard errors. */
  private static final double MARGIN = 2.5;

  private record Finding(Optional<String> sentence) implements Sized {
    @Override
    public long bytes() {
      return 1000;
    }
  }

  private LackOfFit() {}

  /**
   * A sentence on the worst run, if any is plainly off. The test needs independent rows. A model
   * with a remainder is no sum, and its bands allow for that.
   */
  static Optional<String> of(FittedModel fit, Job job) {
    if (fit.model().asTerms().filter(terms -> terms.remainderExplains().isEmpty()).isEmpty()
        || fit.rows().data().hasClusterOrTime()
        || fit.spec().target(0).isQuadratic()) {
      return Optional.empty();
    }

    if (fit.rows().data().isCompact()) {
      return fit.model().asTerms().orElseThrow().knownMisfit();
    }
    List<?> settings = fit.model().asTerms().orElseThrow().identity();
    return fit.rows()
        .store()
        .get(Finding.class, settings, job, () -> new Finding(worstRun(fit, job)))
        .sentence();
  }

  private static Optional<String> worstRun(FittedModel fit, Job job) {
    Optional<String> found = Optional.empty();
    double worst = MARGIN;
    for (NamedColumns runs : TermChecks.alongEachLevel(fit, job)) {
      double[] shares = runs.column("share_below");
      for (int run = 0; run < shares.length; run++) {
        double tau = runs.column("tau")[run];
        double range = (runs.column("upper")[run] - runs.column("lower")[run]) / 2;
        // The binomial's range is lopsided for a far level, and may end at a share of 0 or 1.
        double allowed =
            Math.max(
                range, Math.abs(runs.column(shares[run] > tau ? "upper" : "lower")[run] - tau));
        if (allowed > 0 && Math.abs(shares[run] - tau) > worst * allowed) {
          worst = Math.abs(shares[run] - tau) / allowed;
          found = Optional.of(sentence(tau, runs.column("x")[run], shares[run]));
        }
      }
    }
    return found;
  }

  private static String sentence(double tau, double place, double share) {
    return "a sum of terms does not fit these data, so its bands are too narrow in places: where the level "
        + Numbers.show(tau)
        + " is about "
        + Numbers.show(new BigDecimal(place).round(new MathContext(3)).doubleValue())
        + ", "
        + Math.round(100 * share)
        + "% of the rows lie below it; predictors may interact, which the plot \"check\" shows";
  }
}
