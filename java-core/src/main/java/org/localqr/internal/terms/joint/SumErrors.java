package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.KnotTable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The errors of a {@link Sum}, from one joint covariance. The best estimate is shrunk, often to 0,
 * so an interval around it would miss a small effect. Intervals are therefore those of a reference
 * fit: one more Newton step, under priors as wide as the data allow. Its posterior covariance
 * includes what bias is left (Nychka 1988; Marra and Wood 2012).
 */
public final class SumErrors {
  /** The reference takes each prior at this quantile of its posterior. */
  private static final double UPPER = 0.9;

  private final Sum reference;
  private final double[] coefficients;
  private final double[][] effects;
  private final double variance;
  private final List<NewtonStep> turns;

  /** Without any wide category, if there are several. */
  private final @Nullable NewtonStep plain;

  /** For each term, at its places: see {@link JumpPlaces}. */
  private final double[][] ofJumps;

  public SumErrors(Sum sum, Scores scores, Job job) {
    coefficients = sum.coefficients;
    effects = sum.effects;
    variance = scores.variance();
    reference = sum.copy();
    double[] pulls = scores.at(sum.values);
    turns = NewtonStep.all(reference, scores, pulls, new double[pulls.length], this::widen, job);
    if (turns.size() > 1) {
      plain = new NewtonStep(reference.copy(), scores, pulls, -1, job);
      plain.take(new double[pulls.length], job);
    } else {
      plain = null;
    }
    ofJumps = new double[effects.length][];
    Arrays.setAll(
        ofJumps,
        j ->
            JumpPlaces.variances(
                sum.terms.get(j),
                sum.part(j),
                Arrays.stream(scores.products().totals[j])
                    .map(weight -> weight / variance / sum.designEffects[j])
                    .toArray()));
  }

  /** Adds the error of details that the {@link DetailSearch} of this sum may have missed. */
  public SumErrors allowForDetails(Sum sum, Scores scores, Job job) {
    double[][] overlooked = DetailSearch.overlooked(sum, scores, job);
    IntStream.range(0, ofJumps.length)
        .forEach(j -> Numbers.addMultiple(ofJumps[j], 1, overlooked[j]));
    return this;
  }

  /** Lines and categories are never taken to be 0, as their effects are what users report. */
  private void widen(NewtonStep step, Job job) {
    double[] wider = new double[coefficients.length];
    for (NewtonStep.Evidence one : step.evidence(job)) {
      double before = one.kind() == Component.Kind.BENDS ? reference.expectation.bends() : 1;
      one.put(one.posterior().upperQuantile(before, UPPER), wider);
    }
    double[] standingIn = Substitutes.variances(reference, step.products);
    Arrays.setAll(
        reference.variances,
        k -> Math.max(reference.variances[k], Math.max(wider[k], standingIn[k])));
  }

  /** Terms past the first few are lines, of which only the slope is kept. */
  public SumPosterior posterior(int whole) {
    double[] shifts = reference.coefficients.clone();
    Numbers.addMultiple(shifts, -1, coefficients);
    double[] roots = new double[coefficients.length];
    roots[0] = Math.sqrt(reference.overallDesignEffect());
    List<SumPosterior.Part> parts = new ArrayList<>();
    for (int j = 0; j < effects.length; j++) {
      Arrays.fill(
          roots,
          reference.starts[j],
          reference.starts[j + 1],
          Math.sqrt(reference.designEffects[j]));
      parts.add(j < whole ? part(j, shifts) : slope(j, shifts));
    }
    return new SumPosterior(
        new double[] {coefficients[0], shifts[0]},
        parts,
        roots,
        turns.stream().map(this::turn).toList(),
        plain == null ? new double[0][] : covariance(plain));
  }

  private SumPosterior.Part part(int j, double[] shifts) {
    Term term = reference.terms.get(j);
    int size = term.bins.size();
    double[] estimates =
        term.isWide ? effects[j].clone() : term.function(coefficients, reference.starts[j]);
    double[] shift =
        term.isWide
            ? Numbers.tabulate(size, place -> reference.effects[j][place] - effects[j][place])
            : term.function(shifts, reference.starts[j]);
    double[][] columns = new double[1 + term.columns()][];
    Arrays.setAll(
        columns, k -> k == 0 ? shift : Numbers.tabulate(size, place -> term.basis[place][k - 1]));
    return new SumPosterior.Part(
        term.bins.places(),
        estimates,
        KnotTable.whole(columns),
        KnotTable.whole(
            term.isWide ? new double[size] : Arrays.stream(ofJumps[j]).map(Math::sqrt).toArray()),
        term.isWide
            ? new double[] {
              Numbers.dot(term.bins.shares, estimates), Numbers.dot(term.bins.shares, shift)
            }
            : new double[0]);
  }

  /** As a term with a single knot, and no gap. */
  private SumPosterior.Part slope(int j, double[] shifts) {
    int column = reference.starts[j];
    boolean isFlat = reference.terms.get(j).columns() == 0;
    return new SumPosterior.Part(
        new TermPlaces(new double[1], false, 0, false),
        new double[] {isFlat ? 0 : coefficients[column], 0},
        isFlat
            ? KnotTable.whole(new double[2])
            : KnotTable.whole(new double[] {shifts[column], 0}, new double[] {1, 0}),
        KnotTable.whole(new double[2]),
        new double[0]);
  }

  private SumPosterior.Turn turn(NewtonStep step) {
    int j = step.wide;
    double designEffect = j < 0 ? 1 : reference.designEffects[j];
    double[][] crossed = new double[step.gains.length][coefficients.length];
    for (int i = 0; i < crossed.length; i++) {
      Numbers.addMultiple(
          crossed[i], Math.sqrt(designEffect) * step.gains[i], step.products.crossed[j][i]);
    }
    return new SumPosterior.Turn(
        j,
        covariance(step),
        Arrays.stream(step.gains).map(gain -> variance * designEffect * gain).toArray(),
        j < 0 ? new double[0] : reference.terms.get(j).bins.shares,
        crossed);
  }

  /** Exactly symmetric, so that half of it can be saved. */
  private double[][] covariance(NewtonStep step) {
    double[][] matrix = new double[coefficients.length][];
    Arrays.setAll(
        matrix,
        a ->
            Numbers.tabulate(
                matrix.length,
                b -> variance * step.solution().covariance(Math.max(a, b), Math.min(a, b))));
    return matrix;
  }

  /** The mean over the rows of the covariance of two terms' errors. It is 0 for wide terms. */
  public double meanCovariance(int first, int second) {
    NewtonStep turn = turns.get(0);
    double[][] products = turn.products.dense;
    double total = turn.products.totalWeight();
    double sum = 0;
    for (int a = reference.starts[first]; a < reference.starts[first + 1]; a++) {
      for (int b = reference.starts[second]; b < reference.starts[second + 1]; b++) {
        sum +=
            (products[a][b] - products[0][a] * products[0][b] / total)
                * turn.solution().covariance(a, b);
      }
    }
    return variance * sum / total;
  }

  public long bytes() {
    return reference.bytes() + turns.stream().mapToLong(NewtonStep::bytes).sum();
  }
}
