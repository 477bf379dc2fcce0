package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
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

  /** For each turn, the dense columns' part in the mean of its effects over the rows. */
  private final double[][] throughMeans;

  private final double[] ofMeans;

  /** For each wide term, the mean of its effects over the rows. */
  private final double[] means;

  private final double[] referenceMeans;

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
    means = meansOf(effects);
    referenceMeans = meansOf(reference.effects);
    throughMeans = new double[turns.size()][coefficients.length];
    ofMeans = new double[turns.size()];
    for (int t = 0; t < turns.size(); t++) {
      NewtonStep turn = turns.get(t);
      for (int i = 0; i < turn.gains.length; i++) {
        double share = reference.terms.get(turn.wide).bins.shares[i];
        Numbers.addMultiple(
            throughMeans[t], share * turn.gains[i], turn.products.crossed[turn.wide][i]);
        ofMeans[t] += share * share * turn.gains[i];
      }
    }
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

  /** A linear combination of the intercept and of terms at some values. Mutable. */
  public final class Contrast {
    private final double[] dense = new double[coefficients.length];

    /** For each wide term: one category, its multiple, and that of the mean over the rows. */
    private final int[] places = new int[effects.length];

    private final double[] ofPlace = new double[effects.length];
    private final double[] ofMean = new double[effects.length];

    /** For each term, the error of the places of its jumps. Neighbouring points share it. */
    private final double[] fromJumps = new double[effects.length];

    /** Adds a multiple of {@link Sum#constant}. */
    public Contrast constant(double multiple) {
      dense[0] += multiple;
      Arrays.setAll(ofMean, j -> ofMean[j] + (reference.terms.get(j).isWide ? multiple : 0));
      return this;
    }

    /** Adds a multiple of {@link Sum#part} at x. A wide term may be given only once. */
    public Contrast part(int j, double x, double multiple) {
      Term term = reference.terms.get(j);
      ObjDoubleConsumer<Integer> add =
          (place, weight) -> {
            fromJumps[j] += multiple * weight * Math.sqrt(ofJumps[j][place]);
            for (int k = 0; k < term.columns(); k++) {
              dense[reference.starts[j] + k] += multiple * weight * term.basis[place][k];
            }
          };
      int place = term.bins.placeOf(x);
      if (term.isWide) {
        places[j] = Math.max(place, 0);
        ofPlace[j] = place < 0 ? 0 : multiple;
        ofMean[j] -= place < 0 && Double.isNaN(x) ? 0 : multiple;
      } else {
        term.bins.forKnotsAt(x, add);
      }
      return this;
    }

    /** Adds a multiple of {@link Sum#slope}. */
    public Contrast slope(int j, double multiple) {
      if (reference.terms.get(j).columns() > 0) {
        dense[reference.starts[j]] += multiple;
      }
      return this;
    }

    /** Its value in the fit. */
    public double estimate() {
      return valueIn(coefficients, effects, means);
    }

    /** How much larger it is in the reference. */
    public double shift() {
      return valueIn(reference.coefficients, reference.effects, referenceMeans) - estimate();
    }

    private double valueIn(double[] ofColumns, double[][] ofCategories, double[] ofAll) {
      double sum = Numbers.dot(dense, ofColumns) + Numbers.dot(ofMean, ofAll);
      for (int j = 0; j < places.length; j++) {
        sum += ofPlace[j] == 0 ? 0 : ofPlace[j] * ofCategories[j][places[j]];
      }
      return sum;
    }

    /** In the reference. Each wide category adds what it would add if it were the only one. */
    public double variance() {
      double[] inflated = dense.clone();
      double[] roots = Arrays.stream(reference.designEffects).map(Math::sqrt).toArray();
      inflated[0] *= roots[places.length];
      for (int j = 0; j < places.length; j++) {
        for (int k = reference.starts[j]; k < reference.starts[j + 1]; k++) {
          inflated[k] *= roots[j];
        }
      }
      double without = plain == null ? 0 : plain.solution().variance(inflated);
      double sum = without;
      for (int t = 0; t < turns.size(); t++) {
        NewtonStep turn = turns.get(t);
        int j = turn.wide;
        double[] own = inflated.clone();
        double direct = 0;
        if (j >= 0) {
          double gain = ofPlace[j] * turn.gains[places[j]];
          double share = reference.terms.get(j).bins.shares[places[j]];
          Numbers.addMultiple(own, -roots[j] * gain, turn.products.crossed[j][places[j]]);
          Numbers.addMultiple(own, -roots[j] * ofMean[j], throughMeans[t]);
          direct =
              reference.designEffects[j]
                  * (gain * (ofPlace[j] + 2 * ofMean[j] * share)
                      + ofMean[j] * ofMean[j] * ofMeans[t]);
        }
        sum += Math.max(0, direct + turn.solution().variance(own) - without);
      }
      return variance * sum + Numbers.dot(fromJumps, fromJumps);
    }
  }

  private double[] meansOf(double[][] ofCategories) {
    return Numbers.tabulate(
        ofCategories.length,
        j ->
            ofCategories[j].length == 0
                ? 0
                : Numbers.dot(reference.terms.get(j).bins.shares, ofCategories[j]));
  }

  public Contrast contrast() {
    return new Contrast();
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
