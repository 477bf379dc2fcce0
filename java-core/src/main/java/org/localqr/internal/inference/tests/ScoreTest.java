package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;

/**
 * Tests whether the rows' scores have a mean along some directions. Each scale of a ladder takes
 * the directions up to twice as fine as the last, and gives a chi-squared test. Simes' (1986) rule
 * joins them, so that neither a trend nor a narrow bump is lost among all the others.
 */
public final class ScoreTest {
  /**
   * A scale needs this many rows in the thinner tail for each direction, or its statistic is not
   * chi-squared.
   */
  private static final double TAIL_ROWS = 2;

  /**
   * The design effect of a scale counts as at least this, as chance can take its estimate below 0.
   */
  private static final double LEAST_DESIGN_EFFECT = 0.1;

  /**
   * One score for each row.
   *
   * @param tail the share of the rows that carry most of their variance
   * @param areSigns whether all have one variance, as the signs of residuals do
   */
  record Scores(double[] values, double tail, boolean areSigns) {}

  /**
   * What a test found.
   *
   * @param statistic the chi-squared over its mean, at the scale with the least p-value
   */
  public record Result(double statistic, double pValue) {
    public static final Result NO_EVIDENCE = new Result(0, 1);

    /** No direction is left to look along. */
    public static final Result NONE = new Result(Double.NaN, Double.NaN);
  }

  private final Sieve.Orthogonal directions;
  private final double[] weights;
  private final int size;

  /** Makes the directions orthonormal, coarse ones first. */
  private final Gram.Factor whitening;

  /** The rows block by block, or null if they are independent. */
  private final int @Nullable [] blocks;

  /** That of censoring, which stand-ins do not show. */
  private final double designEffect;

  ScoreTest(
      Sieve.Orthogonal directions, double[] weights, int @Nullable [] blocks, double designEffect) {
    this.designEffect = designEffect;
    this.directions = directions;
    this.weights = weights;
    this.blocks = blocks;
    size = directions.orders().length;
    Gram gram = new Gram(size);
    IntFunction<double[]> reader = directions.readers().get();
    for (int row = 0; row < weights.length; row++) {
      gram.add(reader.apply(row), weights[row] * weights[row], 0);
    }
    whitening = gram.factor(size);
  }

  /** All the scores must have no mean. */
  Result of(List<Scores> all) {
    List<Result> results = new ArrayList<>();
    for (Scores scores : all) {
      Sums sums = new Sums(scores);
      double most = Math.max(1, scores.tail * Numbers.sum(weights) / TAIL_ROWS);
      int[] orders = directions.orders();
      for (int count = 1, limit = size == 0 ? 0 : orders[0]; count <= size; count++) {
        if (count == size || orders[count] > limit) {
          results.add(sums.upTo(count));
          if (count == size || 2 * count > most) {
            break;
          }
          limit = Math.max(2 * limit, orders[count]);
        }
      }
    }
    if (results.isEmpty()) {
      return Result.NONE;
    }
    Result least = Collections.min(results, Comparator.comparingDouble(Result::pValue));
    return new Result(
        least.statistic, simes(results.stream().mapToDouble(Result::pValue).toArray()));
  }

  /** The p-value for all of several hypotheses, from those that have one. */
  public static double simes(double[] each) {
    double[] sorted = Numbers.sorted(Numbers.known(each));
    return IntStream.range(0, sorted.length)
        .mapToDouble(i -> sorted[i] * sorted.length / (i + 1))
        .min()
        .orElse(Double.NaN);
  }

  /** Of the scores times the orthonormal directions. */
  private final class Sums {
    private final double[] total = new double[size];

    /** The variance of each total. */
    private final double[] variances = new double[size];

    /**
     * Of the blocks' own sums; and by the number of directions, the sum of their lengths to the
     * fourth.
     */
    private final Gram products = new Gram(size);

    private final double[] fourths = new double[size];
    private final boolean isPlain;

    Sums(Scores scores) {
      double[] values = scores.values;
      isPlain = blocks == null && scores.areSigns;
      double[][] ofBlocks =
          new double[blocks == null ? 0 : Arrays.stream(blocks).max().orElseThrow() + 1][size];
      IntFunction<double[]> reader = directions.readers().get();
      double[] own = new double[size];
      double squares = 0;
      for (int row = 0; row < values.length; row++) {
        double score = weights[row] * values[row];
        squares += score * score;
        if (isPlain) {
          Numbers.addMultiple(total, score, reader.apply(row));
          continue;
        }
        whitening.whiten(reader.apply(row), own);
        Arrays.setAll(own, k -> score * own[k]);
        if (blocks == null) {
          addBlock(own);
        } else {
          Numbers.addMultiple(ofBlocks[blocks[row]], 1, own);
        }
        // The variance of a sign is known. Its square would be too small in a stretch where no row
        // passes a far level.
        for (int k = 0; k < size && scores.areSigns; k++) {
          variances[k] -= own[k] * own[k];
        }
      }
      Arrays.stream(ofBlocks).forEach(this::addBlock);
      if (isPlain) {
        whitening.whiten(total, total);
      }
      double ofSign = scores.areSigns ? squares / Numbers.dot(weights, weights) : 0;
      Arrays.setAll(
          variances,
          k ->
              whitening.determines(k)
                  ? Math.max(
                      LEAST_DESIGN_EFFECT * ofSign, ofSign + variances[k] + products.product(k, k))
                  : 0);
    }

    private void addBlock(double[] sum) {
      Numbers.addMultiple(total, 1, sum);
      products.add(sum, 1, 0);
      double square = 0;
      for (int k = 0; k < size; k++) {
        square += sum[k] * sum[k];
        fourths[k] += square * square;
      }
    }

    /**
     * With blocks, the statistic is scaled by its design effect, and its degrees of freedom match
     * the variance that it has when the blocks' signs are flipped (Rao and Scott 1984).
     */
    Result upTo(int count) {
      double square = 0;
      double expected = 0;
      double trace = 0;
      double norm = 0;
      for (int a = 0; a < count; a++) {
        square += total[a] * total[a];
        expected += variances[a];
        trace += products.product(a, a);
        for (int b = 0; b <= a; b++) {
          norm += (a == b ? 1 : 2) * Numbers.square(products.product(a, b));
        }
      }
      if (!(expected > 0)) {
        return Result.NO_EVIDENCE;
      }
      double freedom =
          isPlain
              ? count
              : Math.min(
                  count, trace * trace / Math.max(norm - fourths[count - 1], Double.MIN_NORMAL));
      double statistic = square / expected / designEffect;
      return new Result(statistic, Gamma.regularizedGammaQ(freedom / 2, freedom * statistic / 2));
    }
  }
}
