package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * An intercept and some {@link Term}s, fitted together by penalised Newton steps. Each step first
 * learns the prior variances from the marginal likelihood, all at once, so that no term goes first
 * and the order of the columns changes nothing. Mutable.
 */
public final class Sum {
  /**
   * The variances are learnt twice in a step, and averaged: two terms that explain the same would
   * else each leave it to the other, and then both take it.
   */
  private static final int LEARNING_ROUNDS = 2;

  /** A step may pass the minimum of the loss by this factor. */
  private static final double OVERSHOOT = 1.2;

  private static final int MOST_CUTS = 30;

  /** At each row. */
  public final double[] values;

  final Expectation expectation;

  /** How many independent rows the weights are worth. */
  final double rows;

  List<Term> terms;
  int[] starts;

  /** The intercept, and then the columns of all terms. */
  double[] coefficients;

  /** Their prior variances, in the units of the sum, and times the term's design effect. */
  double[] variances;

  /** For each wide term, the effect and the prior variance of each category. */
  final double[][] effects;

  final double[][] effectVariances;

  /** For each term, and last for the intercept: how many rows are worth one independent row. */
  final double[] designEffects;

  private final Map<Component.Kind, Double> chances = new EnumMap<>(Component.Kind.class);
  private @Nullable NewtonStep last;

  public Sum(List<Term> terms, Expectation expectation, double rows, double start) {
    this.terms = terms;
    this.expectation = expectation;
    this.rows = rows;
    starts = CrossProducts.starts(terms);
    coefficients = new double[starts[terms.size()]];
    coefficients[0] = start;
    variances = new double[coefficients.length];
    variances[0] = Double.POSITIVE_INFINITY;
    effects =
        terms.stream().map(t -> new double[t.isWide ? t.bins.size() : 0]).toArray(double[][]::new);
    effectVariances = Stream.of(effects).map(double[]::clone).toArray(double[][]::new);
    designEffects = Numbers.filled(terms.size() + 1, 1);
    values = Numbers.filled(terms.get(0).bins.nearest.length, start);
    Stream.of(Component.Kind.values()).forEach(kind -> chances.put(kind, expectation.of(kind)));
  }

  /** A copy, whose further steps leave this one alone. */
  Sum copy() {
    Sum copy = new Sum(terms, expectation, rows, 0);
    copy.coefficients = coefficients.clone();
    copy.variances = variances.clone();
    Arrays.setAll(copy.effects, j -> effects[j].clone());
    Arrays.setAll(copy.effectVariances, j -> effectVariances[j].clone());
    copy.dependLike(this);
    return copy;
  }

  /** A sum of other terms, which starts from the fit of those that this one has too. */
  public Sum with(List<Term> others) {
    Sum next = new Sum(others, expectation, rows, coefficients[0]);
    next.chances.putAll(chances);
    next.designEffects[others.size()] = overallDesignEffect();
    for (int j = 0; j < others.size(); j++) {
      Term term = others.get(j);
      int old = terms.indexOf(term);
      if (old >= 0) {
        System.arraycopy(
            coefficients, starts[old], next.coefficients, next.starts[j], term.columns());
        System.arraycopy(variances, starts[old], next.variances, next.starts[j], term.columns());
        next.effects[j] = effects[old].clone();
        next.effectVariances[j] = effectVariances[old].clone();
        next.designEffects[j] = designEffects[old];
        term.bins.addTo(next.values, term.isWide ? effects[old] : part(old), 0, values.length);
      }
    }
    next.setDesignEffectsOfPairs();
    return next;
  }

  public List<Term> terms() {
    return terms;
  }

  /**
   * One that was taken.
   *
   * @param length squared, in standard errors
   * @param pulls the {@link Scores} where it ended
   */
  public record Step(double length, double[] pulls) {}

  public Step step(Scores scores, Job job) {
    double[] pulls = scores.at(values);
    double[] before = coefficients.clone();
    double[][] earlier = Stream.of(effects).map(double[]::clone).toArray(double[][]::new);
    double[] change = new double[values.length];
    last = NewtonStep.all(this, scores, pulls, change, this::learn, job).get(0);
    double[] weights = scores.products().weights;
    double expected = 0;
    for (int row = 0; row < values.length; row++) {
      expected += weights[row] * change[row] * change[row];
    }
    // Where the loss curves more than its weights say, a step is cut, until its slope along the
    // step has fallen no further than they expect for a whole one.
    double slope = Numbers.dot(pulls, change);
    double[] start = values.clone();
    double cut = 1;
    for (int cuts = 0; ; cuts++) {
      Numbers.addMultiple(values, cut, change);
      pulls = scores.at(values);
      double fall = slope - Numbers.dot(pulls, change);
      if (fall <= OVERSHOOT * expected || cuts == MOST_CUTS) {
        break;
      }
      cut *= expected / fall;
      System.arraycopy(start, 0, values, 0, start.length);
    }
    double share = cut;
    Arrays.setAll(coefficients, k -> before[k] + share * (coefficients[k] - before[k]));
    for (int j = 0; j < effects.length; j++) {
      double[] own = effects[j];
      double[] old = earlier[j];
      Arrays.setAll(own, place -> old[place] + share * (own[place] - old[place]));
    }
    return new Step(share * share * expected / scores.variance(), pulls);
  }

  private void learn(NewtonStep step, Job job) {
    double[] mean = new double[variances.length];
    for (int round = 0; round < LEARNING_ROUNDS; round++) {
      List<NewtonStep.Evidence> evidence = step.evidence(job);
      for (Component.Kind kind : List.of(Component.Kind.PLAIN, Component.Kind.BENDS)) {
        double[] each =
            evidence.stream()
                .filter(one -> one.kind() == kind)
                .mapToDouble(one -> one.posterior().chance(chance(kind)))
                .toArray();
        chances.put(kind, expectation.revised(kind, each));
      }
      for (NewtonStep.Evidence one : evidence) {
        double[] own = one.posterior().averaged(chance(one.kind()));
        one.put(Arrays.stream(own).map(variance -> one.damping() * variance).toArray(), variances);
      }
      Numbers.addMultiple(mean, 1.0 / LEARNING_ROUNDS, variances);
    }
    variances = mean;
  }

  private double chance(Component.Kind kind) {
    return Objects.requireNonNull(chances.get(kind));
  }

  /** Puts another term in the place of one. The next step makes up for any difference. */
  void replace(int j, Term term, double[] own, double[] ownVariances, double constant) {
    double[] old = terms.get(j).function(coefficients, starts[j]);
    terms
        .get(j)
        .bins
        .addTo(values, Numbers.tabulate(old.length, i -> constant - old[i]), 0, values.length);
    term.bins.addTo(values, term.function(own, 0), 0, values.length);
    coefficients = spliced(coefficients, j, own);
    coefficients[0] += constant;
    variances = spliced(variances, j, ownVariances);
    List<Term> others = new ArrayList<>(terms);
    others.set(j, term);
    terms = List.copyOf(others);
    starts = CrossProducts.starts(terms);
    last = null;
  }

  /** Puts a term with other values of x in the place of one, and keeps its coefficients. */
  public void rebase(int j, Term term) {
    Function<double[], double[]> own =
        all -> Arrays.copyOf(Arrays.copyOfRange(all, starts[j], starts[j + 1]), term.columns());
    replace(j, term, own.apply(coefficients), own.apply(variances), 0);
  }

  private double[] spliced(double[] all, int j, double[] own) {
    return Numbers.joined(
        Arrays.copyOf(all, starts[j]), own, Arrays.copyOfRange(all, starts[j + 1], all.length));
  }

  /**
   * Learns how far the rows of a block repeat each other in each term.
   *
   * @param freedom the degrees of freedom that have been fitted to these rows
   */
  public void allowFor(int[] blocks, Scores scores, double freedom, Job job) {
    TermDesignEffect found =
        new TermDesignEffect(blocks, scores.at(values), scores.products().weights, freedom);
    job.forEach(terms.size(), j -> designEffects[j] = found.along(terms.get(j).bins));
    designEffects[terms.size()] = found.overall();
    setDesignEffectsOfPairs();
  }

  private void setDesignEffectsOfPairs() {
    for (int j = 0; j < terms.size(); j++) {
      if (terms.get(j).bins instanceof PairBins pair) {
        designEffects[j] = Math.max(designEffects[j], designEffect(pair.grid.axes()));
      }
    }
  }

  /** Rows repeat each other in a pair at least as much as in either of its main terms. */
  double designEffect(AxisPair axes) {
    return Math.max(designEffects[axes.first()], designEffects[axes.second()]);
  }

  /** Takes the design effects of another sum with the same terms. */
  public void dependLike(Sum other) {
    Arrays.setAll(designEffects, j -> other.designEffects[j]);
  }

  /** One term at its places, with mean 0 over the rows. */
  public double[] part(int j) {
    if (!terms.get(j).isWide) {
      return terms.get(j).function(coefficients, starts[j]);
    }
    double mean = Numbers.dot(terms.get(j).bins.shares, effects[j]);
    return Arrays.stream(effects[j]).map(effect -> effect - mean).toArray();
  }

  /** Of a term that is a {@linkplain Term#ofLine line}. */
  public double slope(int j) {
    return terms.get(j).columns() == 0 ? 0 : coefficients[starts[j]];
  }

  /** What the parts must be added to. */
  public double constant() {
    return coefficients[0]
        + IntStream.range(0, terms.size())
            .filter(j -> terms.get(j).isWide)
            .mapToDouble(j -> Numbers.dot(terms.get(j).bins.shares, effects[j]))
            .sum();
  }

  /** Of the last step. */
  public double freedom() {
    return last == null ? 1 : last.freedom();
  }

  /** Of some terms, in the last step. */
  public double freedom(Predicate<Term> of) {
    NewtonStep step = last;
    return step == null
        ? 0
        : IntStream.range(0, terms.size())
            .filter(j -> of.test(terms.get(j)))
            .mapToDouble(step::freedom)
            .sum();
  }

  /** The posterior variance of one term at its places, given all others, after the last step. */
  public double[] conditionalVariances(int j) {
    return Objects.requireNonNull(last).conditionalVariances(j);
  }

  /** The share of its own fit that each row sets through some terms, after the last step. */
  public double[] leverages(Predicate<Term> through, Job job) {
    double[] sums = new double[values.length];
    NewtonStep step = last;
    if (step == null) {
      return sums;
    }
    int[] used =
        IntStream.range(0, terms.size())
            .filter(j -> through.test(terms.get(j)) && step.freedom(j) > 0)
            .toArray();
    List<double[]> functions = Arrays.stream(used).mapToObj(step::leverages).toList();
    double[] weights = step.products.weights;
    job.quiet()
        .forRows(
            sums.length,
            (from, to) -> {
              for (int i = 0; i < used.length; i++) {
                terms.get(used[i]).bins.addTo(sums, functions.get(i), from, to);
              }
              for (int row = from; row < to; row++) {
                sums[row] *= weights[row];
              }
            });
    return sums;
  }

  public long bytes() {
    NewtonStep step = last;
    return 16L * values.length
        + terms.stream().mapToLong(Term::bytes).sum()
        + (step == null ? 0 : step.bytes());
  }

  /** For the mean of all rows. */
  public double overallDesignEffect() {
    return designEffects[terms.size()];
  }
}
