package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;

/** The tests of one model, on its own rows. */
public final class TermTests {
  private final ScoredRows rows;
  private final FittedEffects effects;
  private final List<LossFunction> losses;
  private final List<AxisPair> pairs;
  private final int predictors;
  private final Sieve sieve;

  /**
   * With {@code hasGroups}, the last column of the rows is their group, which the model has not
   * seen.
   */
  public TermTests(ScoredRows rows, IntPredicate isCategory, boolean hasGroups) {
    this.rows = rows;
    effects = rows.effects;
    losses = rows.losses;
    predictors = rows.x.length;
    pairs = new ArrayList<>(effects.pairs());
    for (int second = 1; second < predictors; second++) {
      for (int first = 0;
          first < second && (effects.areJoint() || (hasGroups && second == predictors - 1));
          first++) {
        pairs.add(new AxisPair(first, second));
      }
    }
    double[] gains = effects.gains();
    double unit = Numbers.median(rows.spreads);
    sieve =
        new Sieve(
            rows.x,
            isCategory,
            pairs,
            Numbers.tabulate(
                gains.length,
                row ->
                    rows.weights[row]
                        * gains[row]
                        * (losses.get(0).isQuadratic() ? 1 : unit / rows.spreads[row])));
  }

  /** For each level, that a term has no effect. */
  public List<ScoreTest.Result> flat(int term) {
    return byLevel(
        test(effects.areJoint() ? withPairs(term) : Set.of(term), List.of()),
        level -> effects.restricted(level, term, false),
        true);
  }

  /** For each level, that it is a line in a predictor. */
  public List<ScoreTest.Result> linear(int axis) {
    return byLevel(
        test(Set.of(axis), sieve.lines(axis)),
        level -> effects.restricted(level, axis, true),
        true);
  }

  /** For each level, that the groups have the same. */
  public List<ScoreTest.Result> equal() {
    return byLevel(test(withPairs(predictors - 1), List.of()), effects::level, false);
  }

  /** That a term is the same at all levels. */
  public ScoreTest.Result parallel(int term) {
    double[][] levels = new double[losses.size()][];
    double[] common = new double[rows.y.length];
    for (int level = 0; level < levels.length; level++) {
      levels[level] = effects.restricted(level, term, false);
      Numbers.addMultiple(common, 1.0 / levels.length, effects.level(level));
      Numbers.addMultiple(common, -1.0 / levels.length, levels[level]);
    }
    Arrays.stream(levels).forEach(level -> Numbers.addMultiple(level, 1, common));
    return test(effects.areJoint() ? withPairs(term) : Set.of(term), List.of())
        .of(rows.scores.between(losses.stream().mapToDouble(LossFunction::tau).toArray(), levels));
  }

  private Set<Integer> withPairs(int axis) {
    Set<Integer> terms = new TreeSet<>(Set.of(axis));
    IntStream.range(0, pairs.size())
        .filter(k -> pairs.get(k).first() == axis || pairs.get(k).second() == axis)
        .forEach(k -> terms.add(predictors + k));
    return terms;
  }

  /**
   * A predictor's own pairs hold only what it cannot, so they take nothing from it. Else one empty
   * cell would hide it.
   */
  private ScoreTest test(Set<Integer> terms, List<Sieve.Direction> allowed) {
    return new ScoreTest(
        sieve.orthogonal(terms, withPairs(Collections.min(terms)), allowed),
        rows.weights,
        rows.blocks);
  }

  private List<ScoreTest.Result> byLevel(
      ScoreTest test, IntFunction<double[]> underNull, boolean isOfFit) {
    return IntStream.range(0, losses.size())
        .mapToObj(
            level -> {
              double[] restricted = underNull.apply(level);
              ScoreTest.Result result =
                  test.of(List.of(rows.scores.of(losses.get(level), restricted)));
              return isOfFit && !Double.isNaN(result.pValue()) && liesInMass(level, restricted)
                  ? ScoreTest.Result.NO_EVIDENCE
                  : result;
            })
        .toList();
  }

  /** A level that stays within one point mass is flat, however the share of that mass changes. */
  private boolean liesInMass(int level, double[] restricted) {
    return Arrays.stream(rows.y).filter(value -> value == restricted[0]).count() > 1
        && Arrays.equals(restricted, effects.level(level));
  }
}
