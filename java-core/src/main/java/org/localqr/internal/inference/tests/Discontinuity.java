package org.localqr.internal.inference.tests;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;

/**
 * The size of a jump or a kink, by local polynomials on its two sides, with the robust bias
 * correction of Calonico, Cattaneo and Titiunik (2014). A curve's own ends would say less, as it
 * does not choose its windows for their difference.
 *
 * <p>Each row's response is its term plus a Newton step from its residual, so that a level is a
 * least-squares problem, and the estimate a weighted sum of the rows.
 */
public final class Discontinuity {
  /** The bandwidths that are tried fall by this factor. */
  private static final double STEP = 1.25;

  /**
   * An estimated bias counts with this many times its variance, as it may be near 0 by chance
   * (Imbens and Kalyanaraman 2012).
   */
  private static final double CAUTION = 3;

  /**
   * A bandwidth weighs as its squared error to minus this power. Past HOPELESS times the least,
   * that is little.
   */
  private static final double SELECTIVITY = 2;

  private static final double HOPELESS = 4;

  /** A window has this many rows in the thinner tail on each side, for each coefficient. */
  private static final double TAIL_ROWS = 2;

  /** Each stage takes its bias from one more degree. The last fits all rows of a side. */
  private static final int STAGES = 3;

  /** The rows between the neighbouring breaks. Their distances are at most 1. */
  private final int[] rows;

  private final double[] distances;
  private final double[] weights;
  private final double[] responses;
  private final double[] steps;
  private final double[] variances;
  private final double reach;
  private final double tail;
  private final double rounding;
  private final ScoredRows all;

  /** {@code distanceOf} gives that of an x from the break, or NaN if another lies between them. */
  public Discontinuity(ScoredRows all, int level, int axis, DoubleUnaryOperator distanceOf) {
    this.all = all;
    double[] x = all.x[axis];
    rows =
        IntStream.range(0, x.length)
            .filter(row -> !Double.isNaN(distanceOf.applyAsDouble(x[row])))
            .toArray();
    double[] apart = Numbers.tabulate(rows.length, i -> distanceOf.applyAsDouble(x[rows[i]]));
    reach = Arrays.stream(apart).map(Math::abs).max().orElse(1);
    distances = Arrays.stream(apart).map(distance -> distance / reach).toArray();
    weights = Numbers.tabulate(rows.length, i -> all.weights[rows[i]]);
    LossFunction loss = all.losses.get(level);
    tail = loss.tail();
    double[] fitted = all.effects.level(level);
    rounding =
        all.masses.roundingVariance(
            fitted[rows[Numbers.ascending(Arrays.stream(distances).map(Math::abs).toArray())[0]]]);
    double[] without = all.effects.restricted(level, axis, false);
    double[] gains = all.effects.gains();
    double[] scores = all.scores.steps(loss, fitted);
    double pooled =
        Numbers.dot(all.weights, Arrays.stream(scores).map(Numbers::square).toArray())
            / Numbers.sum(all.weights);
    IntToDoubleFunction size = row -> all.spreads[row] / gains[row];
    steps = Numbers.tabulate(rows.length, i -> scores[rows[i]] * size.applyAsDouble(rows[i]));
    responses =
        Numbers.tabulate(
            rows.length, i -> (fitted[rows[i]] - without[rows[i]]) / gains[rows[i]] + steps[i]);
    variances =
        Numbers.tabulate(
            rows.length,
            i ->
                loss.isQuadratic()
                    ? steps[i] * steps[i]
                    : pooled * Numbers.square(size.applyAsDouble(rows[i])));
  }

  /** The change of the level (order 0), or of its slope. */
  public ReferenceEstimate size(int order) {
    double[][] pilot =
        coefficient(order + 1 + STAGES, order + 1 + STAGES, Double.POSITIVE_INFINITY);
    double[] shares = new double[0];
    for (int degree = order + STAGES; degree > order; degree--) {
      double[][] own = best(degree, degree == order + 1 ? order : degree, pilot);
      shares = difference(own);
      Numbers.addMultiple(shares, -1, bias(own, degree, pilot));
      pilot = own;
    }
    double unit = order == 0 ? 1 : 1 / reach;

    return estimate(Arrays.stream(shares).map(share -> unit * share).toArray())
        .plus(0, order == 0 ? 2 * rounding : 0);
  }

  /** Whether each side has the distinct x that its polynomial needs, with a bias and its check. */
  public boolean hasPlacesFor(int order) {
    return IntStream.range(0, 2)
        .allMatch(
            side ->
                IntStream.range(0, rows.length)
                        .filter(i -> sideOf(i) == side)
                        .mapToDouble(i -> distances[i])
                        .distinct()
                        .limit(order + STAGES + 1)
                        .count()
                    > order + STAGES);
  }

  /** How many rows the thinner tail of the smaller side is expected to hold. */
  public double tailRows() {
    return tail
        * Math.min(
            rowsWithin(0, Double.POSITIVE_INFINITY), rowsWithin(1, Double.POSITIVE_INFINITY));
  }

  private int sideOf(int i) {
    return distances[i] < 0 ? 0 : 1;
  }

  private double rowsWithin(int side, double bandwidth) {
    return IntStream.range(0, rows.length)
        .filter(i -> sideOf(i) == side && Math.abs(distances[i]) < bandwidth)
        .mapToDouble(i -> weights[i])
        .sum();
  }

  /**
   * One coefficient, near the bandwidth with the least squared error of its change. {@code pilot}
   * estimates the next one. Bandwidths are averaged, since choosing one would add a variance that
   * the interval does not know.
   */
  private double[][] best(int degree, int wanted, double[][] pilot) {
    double[][] sums = new double[2][rows.length];
    double total = 0;
    double first = Double.NaN;
    double least = Double.POSITIVE_INFINITY;
    for (double bandwidth = 2;
        Math.min(rowsWithin(0, bandwidth), rowsWithin(1, bandwidth)) * tail
            >= TAIL_ROWS * (degree + 1);
        bandwidth /= STEP) {
      double[][] own = coefficient(degree, wanted, bandwidth);
      double noise = variance(difference(own));
      // With too few distinct x, a window cannot tell the coefficient.
      if (noise > HOPELESS * least || !isDetermined(own, wanted, degree)) {
        break;
      }
      double[] bias = bias(own, degree, pilot);
      double error =
          Math.max(
              Double.MIN_NORMAL,
              noise + Numbers.square(Numbers.dot(bias, responses)) + CAUTION * variance(bias));
      first = total == 0 ? error : first;
      least = Math.min(least, error);
      double weight = Math.pow(Math.min(first / error, 1e30), SELECTIVITY);
      IntStream.range(0, 2).forEach(side -> Numbers.addMultiple(sums[side], weight, own[side]));
      total += weight;
    }
    double sum = total;
    return sum == 0
        ? coefficient(degree, wanted, Double.POSITIVE_INFINITY)
        : Stream.of(sums)
            .map(side -> Arrays.stream(side).map(share -> share / sum).toArray())
            .toArray(double[][]::new);
  }

  private boolean isDetermined(double[][] shares, int wanted, int degree) {
    return Stream.of(shares)
        .allMatch(
            side ->
                Arrays.stream(side).filter(share -> share != 0).count() > degree
                    && Math.abs(moment(side, wanted) - 1) < 1e-6
                    && (wanted == degree || Math.abs(moment(side, degree)) < 1e-9));
  }

  /**
   * For each side, each row's share in one coefficient of a polynomial, under a triangular kernel.
   */
  private double[][] coefficient(int degree, int wanted, double bandwidth) {
    double unit = Math.min(1, bandwidth);
    double[] powers = new double[degree + 1];
    Gram[] sides = {new Gram(powers.length), new Gram(powers.length)};
    double[] kernel =
        Numbers.tabulate(
            rows.length, i -> weights[i] * Math.max(0, 1 - Math.abs(distances[i]) / bandwidth));
    for (int i = 0; i < rows.length; i++) {
      if (kernel[i] > 0) {
        sides[sideOf(i)].add(powers(distances[i] / unit, powers), kernel[i], 0);
      }
    }
    double[][] shares = new double[2][rows.length];
    for (int side = 0; side < 2; side++) {
      double[] row =
          Numbers.tabulate(powers.length, k -> k == wanted ? Math.pow(unit, -wanted) : 0);
      sides[side].factor(powers.length).solve(row, row);
      for (int i = 0; i < rows.length; i++) {
        shares[side][i] =
            sideOf(i) == side && kernel[i] > 0
                ? kernel[i] * Numbers.dot(row, powers(distances[i] / unit, powers))
                : 0;
      }
    }
    return shares;
  }

  private static double[] powers(double x, double[] into) {
    into[0] = 1;
    for (int k = 1; k < into.length; k++) {
      into[k] = x * into[k - 1];
    }
    return into;
  }

  private double moment(double[] shares, int power) {
    double[] powers = new double[power + 1];
    return IntStream.range(0, rows.length)
        .filter(i -> shares[i] != 0)
        .mapToDouble(i -> shares[i] * powers(distances[i], powers)[power])
        .sum();
  }

  private static double[] difference(double[][] sides) {
    return Numbers.tabulate(sides[0].length, i -> sides[1][i] - sides[0][i]);
  }

  /**
   * Each row's share in the bias of a change, which comes from the first power that its polynomials
   * lack.
   */
  private double[] bias(double[][] sides, int degree, double[][] pilot) {
    double[] shares = new double[rows.length];
    IntStream.range(0, 2)
        .forEach(
            side ->
                Numbers.addMultiple(
                    shares, (2 * side - 1) * moment(sides[side], degree + 1), pilot[side]));
    return shares;
  }

  /** For independent rows. */
  private double variance(double[] shares) {
    return IntStream.range(0, rows.length)
        .mapToDouble(i -> shares[i] * shares[i] * variances[i])
        .sum();
  }

  /**
   * Blocks add the products of their rows. The degrees of freedom are those of their squares (Bell
   * and McCaffrey 2002).
   */
  private ReferenceEstimate estimate(double[] shares) {
    int[] blocks = all.blocks;
    Map<Integer, double[]> sums = new TreeMap<>();
    double squares = 0;
    for (int i = 0; i < rows.length; i++) {
      double[] own =
          sums.computeIfAbsent(blocks == null ? i : blocks[rows[i]], block -> new double[2]);
      own[0] += shares[i] * steps[i];
      own[1] += shares[i] * shares[i] * variances[i];
      squares += Numbers.square(shares[i] * steps[i]);
    }
    double plain = variance(shares);
    double within = sums.values().stream().mapToDouble(own -> own[0] * own[0]).sum() - squares;
    double freedom =
        1 / sums.values().stream().mapToDouble(own -> Numbers.square(own[1] / plain)).sum();
    return new ReferenceEstimate(
        Numbers.dot(shares, responses),
        plain + Math.max(0, within),
        0,
        plain > 0 ? Math.max(Numbers.LEAST_FREEDOM, freedom) : Double.POSITIVE_INFINITY);
  }
}
