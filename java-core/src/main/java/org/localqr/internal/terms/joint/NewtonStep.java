package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * One penalised Newton step of a {@link Sum}, on all dense coefficients and the effects of at most
 * one wide category. Several wide categories take turns, each with all the dense coefficients: the
 * clubbed backfitting of Ghosh, Hastie and Owen (2022).
 */
final class NewtonStep {
  /** What the rows say of the prior of one component, whose columns start at {@code from}. */
  record Evidence(
      Component.Kind kind,
      int from,
      double designEffect,
      double damping,
      ScalePosterior posterior) {
    /** Dependent rows are shrunk as much as the fewer rows that they are worth. */
    void put(double[] own, double[] all) {
      IntStream.range(0, own.length).forEach(k -> all[from + k] = own[k] / designEffect);
    }
  }

  final CrossProducts products;

  /** The number of the wide term, or -1. */
  final int wide;

  /** The posterior variance of each of its effects, given the dense coefficients. */
  final double[] gains;

  private final Sum sum;
  private final double variance;
  private final double[] moves;
  private final NormalEquations equations;
  private NormalEquations.@Nullable Solution solution;

  /**
   * Moves a sum's coefficients, and adds what that changes at each row to {@code change}.
   *
   * @param priors sets the dense prior variances, in the first turn
   * @return the turns, with the widest category first
   */
  static List<NewtonStep> all(
      Sum sum,
      Scores scores,
      double[] pulls,
      double[] change,
      BiConsumer<NewtonStep, Job> priors,
      Job job) {
    int[] wides =
        IntStream.range(0, sum.terms.size())
            .filter(j -> sum.terms.get(j).isWide)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> concentration(sum.terms.get(j).bins)))
            .mapToInt(j -> j)
            .toArray();
    double[] weights = scores.products().weights;
    List<NewtonStep> turns = new ArrayList<>();
    for (int wide : wides.length == 0 ? new int[] {-1} : wides) {
      double[] left =
          turns.isEmpty()
              ? pulls
              : Numbers.tabulate(pulls.length, row -> pulls[row] - weights[row] * change[row]);
      NewtonStep step = new NewtonStep(sum, scores, left, wide, job);
      if (turns.isEmpty()) {
        priors.accept(step, job);
      }
      step.take(change, job);
      turns.add(step);
    }
    return turns;
  }

  /** Smaller with more categories. The rows' order settles ties, and that of the columns cannot. */
  private static double concentration(TermBins bins) {
    double[] marks =
        bins.totals(Numbers.tabulate(bins.nearest.length, row -> 1 + Numbers.scattered(row)));
    return Numbers.dot(marks, marks);
  }

  NewtonStep(Sum sum, Scores scores, double[] pulls, int wide, Job job) {
    this.sum = sum;
    this.wide = wide;
    products = scores.products();
    variance = scores.variance();
    double[] gradient = new double[sum.coefficients.length];
    gradient[0] = Numbers.sum(pulls);
    job.forEach(
        sum.terms.size(),
        j -> {
          Term term = sum.terms.get(j);
          if (term.columns() > 0) {
            double[] own = term.products(term.bins.gather(pulls));
            System.arraycopy(own, 0, gradient, sum.starts[j], own.length);
          }
        });
    NormalEquations dense = new NormalEquations(products.dense, gradient, sum.coefficients.clone());
    if (wide < 0) {
      gains = moves = new double[0];
      equations = dense;
      return;
    }
    double[] totals = products.totals[wide];
    double[] own = sum.terms.get(wide).bins.gather(pulls);
    double[] effects = sum.effects[wide];
    double designEffect = sum.designEffects[wide];
    double[] priors =
        new RandomEffects(
                Numbers.tabulate(
                    own.length, i -> totals[i] > 0 ? effects[i] + own[i] / totals[i] : 0),
                Numbers.tabulate(own.length, i -> designEffect * variance / totals[i]))
            .variances();
    Arrays.setAll(sum.effectVariances[wide], i -> priors[i] / designEffect);
    gains = gains(wide);
    moves =
        Numbers.tabulate(
            own.length, i -> gains[i] * (own[i] + totals[i] * effects[i]) - effects[i]);
    equations = dense.eliminating(products.crossed[wide], gains, moves, job);
  }

  private double[] gains(int j) {
    double[] priors = sum.effectVariances[j];
    return Numbers.tabulate(
        priors.length, i -> priors[i] / (priors[i] * products.totals[j][i] + variance));
  }

  private NormalEquations.Solution solve(Job job) {
    return equations
    .new Solution(Arrays.stream(sum.variances).map(v -> v / variance).toArray(), job);
  }

  /** For every component, given the present priors of all others. */
  List<Evidence> evidence(Job job) {
    NormalEquations.Solution present = solve(job);
    List<List<Evidence>> byTerm =
        job.map(
            sum.terms.size(),
            (j, own) -> {
              List<Evidence> found = new ArrayList<>();
              double designEffect = sum.designEffects[j];
              double unit = 1 / (variance * designEffect);
              int from = sum.starts[j];
              Term term = sum.terms.get(j);
              for (Component component : term.components) {
                double damping = term.damping(found.size());
                ScalePosterior posterior =
                    new ScalePosterior(
                        component,
                        present.likelihood(from, component.size()).times(unit),
                        products.totalWeight() * unit,
                        sum.rows / designEffect);
                found.add(new Evidence(component.kind(), from, designEffect, damping, posterior));
                from += component.size();
              }
              return found;
            });
    return byTerm.stream().flatMap(List::stream).toList();
  }

  /** Solves under the sum's priors, and moves it. */
  void take(double[] change, Job job) {
    NormalEquations.Solution found = solve(job);
    solution = found;
    double[] step = Numbers.tabulate(found.mean.length, k -> found.mean[k] - sum.coefficients[k]);
    double[][] functions = new double[sum.terms.size()][];
    Arrays.setAll(functions, j -> sum.terms.get(j).function(step, sum.starts[j]));
    if (wide >= 0) {
      Arrays.setAll(
          functions[wide], i -> moves[i] - gains[i] * Numbers.dot(products.crossed[wide][i], step));
      Numbers.addMultiple(sum.effects[wide], 1, functions[wide]);
    }
    sum.coefficients = found.mean.clone();
    int[] moved =
        IntStream.range(0, functions.length)
            .filter(j -> Arrays.stream(functions[j]).anyMatch(value -> value != 0))
            .toArray();
    job.forRows(
        change.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            change[row] += step[0];
          }
          for (int j : moved) {
            sum.terms.get(j).bins.addTo(change, functions[j], from, to);
          }
        });
  }

  NormalEquations.Solution solution() {
    return Objects.requireNonNull(solution);
  }

  double freedom() {
    return 1 + IntStream.range(0, sum.terms.size()).mapToDouble(this::freedom).sum();
  }

  double freedom(int j) {
    return sum.terms.get(j).isWide
        ? Numbers.dot(gains(j), products.totals[j])
        : IntStream.range(sum.starts[j], sum.starts[j + 1]).mapToDouble(solution()::freedom).sum();
  }

  /**
   * For a row of weight 1 at each place. Covariances between terms would cost a quadratic form for
   * each row, so each term's own variances are scaled to its degrees of freedom instead.
   */
  double[] leverages(int j) {
    Term term = sum.terms.get(j);
    if (term.isWide) {
      return gains(j);
    }
    int from = sum.starts[j];
    double[][] covariance = new double[term.columns()][];
    Arrays.setAll(
        covariance,
        a -> Numbers.tabulate(covariance.length, b -> solution().covariance(from + a, from + b)));
    double[] own = new double[term.basis.length];
    for (int place = 0; place < own.length; place++) {
      for (int a = 0; a < covariance.length; a++) {
        own[place] +=
            covariance[a][a] == 0
                ? 0
                : term.basis[place][a] * Numbers.dot(covariance[a], term.basis[place]);
      }
    }
    double total = Numbers.dot(own, products.totals[j]);
    double scale = total > 0 ? freedom(j) / total : 0;
    return Arrays.stream(own).map(value -> Math.max(0, value * scale)).toArray();
  }

  double[] conditionalVariances(int j) {
    return Arrays.stream(leverages(j))
        .map(share -> share * variance * sum.designEffects[j])
        .toArray();
  }

  long bytes() {
    return products.bytes() + solution().bytes();
  }
}
