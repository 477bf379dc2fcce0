package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Interactions;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.PairBasis;
import org.localqr.internal.terms.joint.PairScreen;
import org.localqr.internal.terms.joint.Term;

/**
 * Adds pairs to a pilot: those that the user named, or else by forward selection. Each round
 * screens the residuals, adds the strongest pairs, and drops those that the joint fit leaves empty.
 */
final class PairSearch {
  /** Each round costs about as much as the fit without pairs. */
  private static final int ROUNDS = 3;

  /** A pair that is sought has at most this many categories, or combinations of them. */
  private static final int MOST_CATEGORIES = 64;

  /** A pair with fewer degrees of freedom is empty. */
  private static final double LEAST_FREEDOM = 0.7;

  private final LocationScale fit;
  private final FitSpec spec;
  private final int mains;
  private final List<AxisPair> tried = new ArrayList<>();

  private PairSearch(LocationScale fit, FitSpec spec) {
    this.fit = fit;
    this.spec = spec;
    mains = fit.centre.terms().size();
  }

  /** Says whether the pilot then has any. */
  static boolean extend(LocationScale fit, FitSpec spec, Job job) {
    PairSearch search = new PairSearch(fit, spec);
    Interactions wanted = spec.get(Option.INTERACTIONS);
    if (!wanted.named().isEmpty()) {
      fit.setPairs(search.terms(wanted.named(), job), job);
    }
    for (int round = 0; wanted.seeksPairs() && round < ROUNDS; round++) {
      if (!search.grows(job.share(round, ROUNDS))) {
        break;
      }
    }
    return fit.centre.terms().size() > search.mains;
  }

  private boolean grows(Job job) {
    List<Term> pairs = new ArrayList<>(pairs(j -> true));
    List<AxisPair> chosen = new ArrayList<>();
    for (PairScreen.Finding found :
        pairs.size() == Interactions.MOST_SOUGHT
            ? List.<PairScreen.Finding>of()
            : PairScreen.of(
                fit.centre,
                mains,
                this::isAllowed,
                fit.centreLoss(false, job),
                fit.rows.weights(),
                job.quiet())) {
      AxisPair axes = found.axes();
      // A true pair makes others pass whose predictors go with its own, so those wait for a round.
      if (pairs.size() + chosen.size() < Interactions.MOST_SOUGHT
          && chosen.stream()
              .noneMatch(other -> other.has(axes.first()) || other.has(axes.second()))) {
        chosen.add(axes);
      }
    }
    if (chosen.isEmpty()) {
      return false;
    }
    tried.addAll(chosen);
    pairs.addAll(terms(chosen, job));
    fit.setPairs(pairs, job);
    List<Term> kept = pairs(term -> fit.centre.freedom(term::equals) >= LEAST_FREEDOM);
    if (kept.size() < pairs.size()) {
      fit.setPairs(kept, job.quiet());
    }
    return true;
  }

  private List<Term> pairs(Predicate<Term> isKept) {
    return fit.centre.terms().stream().skip(mains).filter(isKept).toList();
  }

  /** A shape could not hold across a pair. */
  private boolean isAllowed(AxisPair axes) {
    List<Term> terms = fit.centre.terms();
    return !tried.contains(axes)
        && IntStream.of(axes.first(), axes.second())
            .allMatch(axis -> spec.shape().get(axis).isFree())
        && PairBasis.leastColumns(terms.get(axes.first()), terms.get(axes.second()))
            <= MOST_CATEGORIES;
  }

  /** A number comes before a category, as it does on the axes of a plot. */
  private List<Term> terms(List<AxisPair> pairs, Job job) {
    List<Term> terms = fit.centre.terms();
    return job.quiet()
        .map(
            pairs.size(),
            (i, own) -> {
              AxisPair axes = pairs.get(i);
              boolean swaps =
                  terms.get(axes.first()).isCategory() && !terms.get(axes.second()).isCategory();
              return PairBasis.term(terms, swaps ? axes.swapped() : axes, fit.rows.weights());
            });
  }
}
