package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.censoring.Unseen;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;

/** The tests of one model, on its own rows. */
public final class TermTests {
  /** Fewer rows that can be seen could show no effect, however large. */
  private static final double LEAST_SEEN_ROWS = 10;

  private final ScoredRows rows;
  private final FittedEffects effects;
  private final List<LossFunction> losses;
  private final List<AxisPair> pairs;
  private final int predictors;
  private final IntPredicate isCategory;
  private final boolean hasGroups;

  private final FollowUp followUp;
  private final Job job;

  /** Without censoring, all tests share these. */
  private final Once<Weighted> whole;

  /** The rows, each weighted by the chance that a level would be seen there. */
  private final class Weighted {
    final double[] weights;
    final double designEffect;
    final NullScores scores;
    final Sieve sieve;

    Weighted(double[] shares) {
      weights = Numbers.tabulate(shares.length, row -> rows.weights[row] * shares[row]);
      // Stand-ins repeat what their model has seen of a term, and it has not seen the groups.
      designEffect =
          hasGroups ? 1 : Numbers.dot(weights, rows.weights) / Numbers.dot(weights, weights);
      scores = rows.scores.with(weights);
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
                      weights[row]
                          * gains[row]
                          * (losses.get(0).isQuadratic() ? 1 : unit / rows.spreads[row])));
    }

    /**
     * A predictor's own pairs hold only what it cannot, so they take nothing from it. Else one
     * empty cell would hide it.
     */
    ScoreTest test(Set<Integer> terms, boolean allowsLine) {
      int first = Collections.min(terms);
      return new ScoreTest(
          sieve.orthogonal(terms, withPairs(first), allowsLine ? sieve.lines(first) : List.of()),
          weights,
          rows.blocks,
          designEffect);
    }

    /** Whether censoring leaves too little to test. */
    boolean isEmpty() {
      return !followUp.isComplete() && Numbers.sum(weights) < LEAST_SEEN_ROWS;
    }
  }

  /**
   * With {@code hasGroups}, the last column of the rows is their group, which the model has not
   * seen. The follow-up has the model's predictors.
   */
  public TermTests(
      ScoredRows rows, IntPredicate isCategory, boolean hasGroups, FollowUp followUp, Job job) {
    this.isCategory = isCategory;
    this.hasGroups = hasGroups;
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
    this.followUp = followUp;
    this.job = job;
    whole = new Once<>(any -> new Weighted(Numbers.filled(rows.y.length, 1)));
  }

  /**
   * For a null hypothesis about some levels. A row that censoring hides from one of them is left
   * out.
   */
  private Weighted weighted(int[] levels, double[][] underNull) {
    if (followUp.isComplete()) {
      return whole.get();
    }
    Points points = new Points(rows.x);
    double[][] moved = new double[levels.length][];
    Arrays.setAll(moved, k -> rows.scores.centred(losses.get(levels[k]).tau(), underNull[k]));
    Unseen.of(
            followUp,
            points,
            Arrays.stream(levels).mapToDouble(level -> losses.get(level).tau()).toArray(),
            moved)
        .warn(points.size(), "rows", "and a test leaves them out", job);
    return new Weighted(
        Numbers.tabulate(
            points.size(),
            row -> {
              FollowUp.Reach reach = followUp.at(points.get(row));
              return Stream.of(moved)
                  .mapToDouble(level -> reach.share(level[row]))
                  .min()
                  .orElseThrow();
            }));
  }

  /** For each level, that a term has no effect. */
  public List<ScoreTest.Result> flat(int term) {
    return byLevel(
        effects.areJoint() ? withPairs(term) : Set.of(term),
        false,
        level -> effects.restricted(level, term, false),
        true);
  }

  /** For each level, that it is a line in a predictor. */
  public List<ScoreTest.Result> linear(int axis) {
    return byLevel(Set.of(axis), true, level -> effects.restricted(level, axis, true), true);
  }

  /** For each level, that the groups have the same. */
  public List<ScoreTest.Result> equal() {
    return byLevel(withPairs(predictors - 1), false, effects::level, false);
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
    for (double[] level : levels) {
      // A level stays on a floor or a ceiling, or it would put the rows there in an order.
      Arrays.setAll(
          level,
          row ->
              level[row] == rows.masses.floor() || level[row] == rows.masses.ceiling()
                  ? level[row]
                  : level[row] + common[row]);
    }
    Weighted own = weighted(Numbers.upTo(levels.length), levels);
    return own.isEmpty()
        ? ScoreTest.Result.NONE
        : own.test(effects.areJoint() ? withPairs(term) : Set.of(term), false)
            .of(
                own.scores.between(
                    losses.stream().mapToDouble(LossFunction::tau).toArray(), levels));
  }

  private Set<Integer> withPairs(int axis) {
    Set<Integer> terms = new TreeSet<>(Set.of(axis));
    IntStream.range(0, pairs.size())
        .filter(k -> pairs.get(k).first() == axis || pairs.get(k).second() == axis)
        .forEach(k -> terms.add(predictors + k));
    return terms;
  }

  private List<ScoreTest.Result> byLevel(
      Set<Integer> terms, boolean allowsLine, IntFunction<double[]> underNull, boolean isOfFit) {
    Map<Weighted, ScoreTest> tests = new HashMap<>();
    return IntStream.range(0, losses.size())
        .mapToObj(
            level -> {
              double[] restricted = underNull.apply(level);
              Weighted own = weighted(new int[] {level}, new double[][] {restricted});
              if (own.isEmpty()) {
                return ScoreTest.Result.NONE;
              }
              ScoreTest.Result result =
                  tests
                      .computeIfAbsent(own, key -> own.test(terms, allowsLine))
                      .of(List.of(own.scores.of(losses.get(level), restricted)));
              return isOfFit && !Double.isNaN(result.pValue()) && liesInMass(effects.level(level))
                  ? ScoreTest.Result.NO_EVIDENCE
                  : result;
            })
        .toList();
  }

  /** A level that stays within one point mass is flat, however the share of that mass changes. */
  private boolean liesInMass(double[] level) {
    return Arrays.stream(level).allMatch(value -> value == level[0])
        && Arrays.stream(rows.y).filter(value -> value == level[0]).count() > 1;
  }
}
