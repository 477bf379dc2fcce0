package org.localqr.internal.query;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.special.Gamma;
import org.localqr.Link;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.Hurdle;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * Tests whether the levels of a model of terms are sums at all. An omitted interaction or a wrong
 * link shows in the share of rows below a level, in runs along that level (Hosmer and Lemeshow
 * 1980).
 */
final class LackOfFit {
  /** The chance of a false alarm at any of the levels is at most about this. */
  private static final double SIZE = 0.001;

  private static final String MISFIT =
      "a sum of terms does not fit these data, so its bands are too narrow in places: ";

  private static final String SEE_PLOT =
      "; predictors may interact, which the plot \"check\" shows";

  private record Finding(Optional<String> sentence) implements Sized {
    @Override
    public long bytes() {
      return 1000;
    }
  }

  private LackOfFit() {}

  /**
   * A sentence on the worst run, if the test rejects. The test needs independent rows. A model with
   * a remainder is no sum, and its bands allow for that.
   */
  static Optional<String> of(FittedModel fit, Job job) {
    Optional<Model> borrowed = fit.model().borrowedTerms();
    if (borrowed.isPresent()) {
      FittedModel own = fit.reduced();
      return of(FittedModel.of(borrowed.get()).censored(own.rows().data(), own.censoring()), job)
          .map(text -> text.replace(SEE_PLOT, "; giving a degree keeps the surface's own levels"));
    }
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
        .get(Finding.class, settings, job, () -> new Finding(found(fit, job)))
        .sentence();
  }

  private static Optional<String> found(FittedModel fit, Job job) {
    List<NamedColumns> byLevel = TermChecks.alongEachLevel(fit, job);
    return worstRun(byLevel).or(() -> edgeOfZeros(fit, byLevel));
  }

  /**
   * Where the chance of a zero passes tau, the log of that level falls without bound. Few rows lie
   * near it there, so their shares show nothing.
   */
  private static Optional<String> edgeOfZeros(FittedModel fit, List<NamedColumns> byLevel) {
    return byLevel.stream()
        .filter(runs -> fit.spec().get(Option.LINK) == Link.LOG)
        .filter(runs -> runs.column("x")[0] == 0 && Numbers.range(runs.column("x"))[1] > 0)
        .findFirst()
        .filter(runs -> Hurdle.isAmong(UsedRows.of(fit.model()).y()))
        .map(
            runs ->
                MISFIT
                    + "the level "
                    + Numbers.show(runs.column("tau")[0])
                    + " is 0 at some rows, and leaps from there to the positive values; fit those alone to see their size");
  }

  private static Optional<String> worstRun(List<NamedColumns> byLevel) {
    Optional<String> found = Optional.empty();
    double worst = 0;
    for (NamedColumns runs : byLevel) {
      double[] squares =
          Numbers.tabulate(runs.column("tau").length, run -> Numbers.square(zScore(runs, run)));
      int run = Numbers.ascending(squares)[squares.length - 1];
      double pValue = Gamma.regularizedGammaQ(squares.length / 2.0, Numbers.sum(squares) / 2);
      if (pValue < SIZE / byLevel.size() && squares[run] > worst) {
        worst = squares[run];
        found =
            Optional.of(
                sentence(
                    runs.column("tau")[run],
                    runs.column("x")[run],
                    runs.column("share_below")[run]));
      }
    }
    return found;
  }

  /** How far the share of a run lies from its level, in standard errors. */
  private static double zScore(NamedColumns runs, int run) {
    double tau = runs.column("tau")[run];
    double share = runs.column("share_below")[run];
    // The binomial's range is lopsided for a far level, and may end at a share of 0 or 1.
    double allowed =
        Math.max(
            (runs.column("upper")[run] - runs.column("lower")[run]) / 2,
            Math.abs(runs.column(share > tau ? "upper" : "lower")[run] - tau));
    return allowed > 0
        ? (share - tau) / allowed * Numbers.normalQuantile((1 + Diagnostics.CHECK_CONFIDENCE) / 2)
        : 0;
  }

  private static String sentence(double tau, double place, double share) {
    return MISFIT
        + "where the level "
        + Numbers.show(tau)
        + " is about "
        + Numbers.show(new BigDecimal(place).round(new MathContext(3)).doubleValue())
        + ", "
        + Math.round(100 * share)
        + "% of the rows lie below it"
        + SEE_PLOT;
  }
}
