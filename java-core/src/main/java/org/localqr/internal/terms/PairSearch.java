package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.List;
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
 * It stands if held-out rows gain by it.
 */
final class PairSearch {
  /** Each round costs about as much as the fit without pairs. */
  private static final int ROUNDS = 3;

  /** A pair that is sought has at most this many categories, or combinations of them. */
  private static final int MOST_CATEGORIES = 64;

  /** A pair with fewer degrees of freedom is empty. */
  private static final double LEAST_FREEDOM = 0.7;

  private LocationScale fit;
  private final TableRows table;
  private final FitSpec spec;
  private final int mains;
  private final List<AxisPair> tried = new ArrayList<>();

  private PairSearch(LocationScale fit, TableRows table, FitSpec spec) {
    this.table = table;
    this.fit = fit;
    this.spec = spec;
    mains = fit.centre.terms().size();
  }

  /** The same pilot if it gets no pair. */
  static LocationScale extended(LocationScale sum, TableRows table, FitSpec spec, Job job) {
    PairSearch search = new PairSearch(sum, table, spec);
    Interactions wanted = spec.get(Option.INTERACTIONS);
    if (!wanted.named().isEmpty()) {
      search.fit = new LocationScale(sum, search.terms(wanted.named(), job), job);
    }
    for (int round = 0; wanted.seeksPairs() && round < ROUNDS; round++) {
      if (!search.goesOn(job.share(round, ROUNDS))) {
        break;
      }
    }
    if (search.fit == sum) {
      return sum;
    }
    search.fit.finish(job.quiet());
    return !wanted.seeksPairs() || PilotContest.isBetter(search.fit, sum, table, job)
        ? search.fit
        : sum;
  }

  /** Takes a round, and says whether it found anything to try. */
  private boolean goesOn(Job job) {
    List<Term> pairs =
        new ArrayList<>(fit.centre.terms().subList(mains, fit.centre.terms().size()));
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
    LocationScale all = new LocationScale(fit, pairs, job);
    List<Term> kept =
        pairs.stream().filter(term -> all.centre.freedom(term::equals) >= LEAST_FREEDOM).toList();
    if (kept.stream().anyMatch(term -> !fit.centre.terms().contains(term))) {
      LocationScale next =
          kept.size() < pairs.size() ? new LocationScale(all, kept, job.quiet()) : all;
      fit = PilotContest.isBetter(next, fit, table, job) ? next : fit;
    }
    return true;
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
