package org.localqr.internal.numeric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The sums behind least-squares fits of {@link Quadratics}. Products of two terms that are the same
 * monomial are summed once: 70 of the 120 with four predictors. {@link Moments} does this for one.
 */
public final class QuadraticSums {
  /** Points are summed in blocks that stay in the first-level cache. */
  private static final int BLOCK = 96;

  /** This many sums share a pass over a block, so that none waits for its last addition. */
  private static final int LANES = 4;

  /** Above any power of one offset. */
  private static final int RADIX = 2 * Quadratics.HIGHEST_DEGREE + 1;

  private final int predictors;
  private final int terms;

  /** For each pass, its left factor and then its right ones. The response is the last factor. */
  private final int[][] passes;

  /** For each two factors, the place of their sum. */
  private final int[][] places;

  public QuadraticSums(Quadratics quadratics, int degree) {
    predictors = quadratics.predictors();
    terms = quadratics.terms(degree);
    int[] powers = powers();
    places = new int[terms + 1][terms];
    Map<Integer, Integer> known = new HashMap<>();
    List<int[]> found = new ArrayList<>();
    for (int left = 0; left <= terms; left++) {
      for (int right = 0, lane = 0; right < terms; right++) {
        int monomial = left == terms ? -1 - right : powers[left] + powers[right];
        if (!known.containsKey(monomial)) {
          if (lane == 0) {
            found.add(Arrays.copyOf(new int[] {left}, 1 + LANES));
          }
          found.get(found.size() - 1)[1 + lane] = right;
          known.put(monomial, (found.size() - 1) * LANES + lane);
          lane = (lane + 1) % LANES;
        }
        places[left][right] = known.getOrDefault(monomial, 0);
      }
    }
    passes = found.toArray(int[][]::new);
  }

  /** For each term, the powers of the offsets as the digits of one number. */
  private int[] powers() {
    int[] powers = new int[terms];
    for (int a = 0, m = 1 + predictors; a < predictors && terms > 1; a++) {
      powers[1 + a] = (int) Math.pow(RADIX, a);
      for (int b = a; b < predictors && m < terms; b++) {
        powers[m++] = (int) (Math.pow(RADIX, a) + Math.pow(RADIX, b));
      }
    }
    return powers;
  }

  /** The length of an array of sums. Those of two sets of points add up. */
  public int size() {
    return passes.length * LANES;
  }

  /** Of the first terms. */
  public Gram gram(double[] sums, int used) {
    double[] packed = new double[used * (used + 3) / 2];
    for (int left = 0, k = 0; left <= used; left++) {
      int[] own = places[left == used ? terms : left];
      for (int right = 0; right <= left && right < used; right++) {
        packed[k++] = sums[own[right]];
      }
    }
    return new Gram(used, packed);
  }

  /** Sums points. One thread owns each. */
  public final class Adder {
    private final double[][] factors = new double[terms][BLOCK];
    private final double[] weights = new double[BLOCK];
    private final double[] responses = new double[BLOCK];
    private final double[] weighted = new double[BLOCK];
    private final int[] held = new int[BLOCK];
    private double[] sums = {};
    private int count;

    public Adder() {
      Arrays.fill(factors[0], 1);
    }

    /**
     * The sums of some places, around a centre.
     *
     * @param coordinates of all places, by axis
     * @param kernel for each of the places given, a factor on its weight
     * @param precisions the weights of all places
     * @param weightedResponses of all places
     */
    public double[] sum(
        double[][] coordinates,
        double[] center,
        int[] places,
        double[] kernel,
        double[] precisions,
        double[] weightedResponses) {
      sums = new double[size()];
      for (int i = 0; i < places.length; ) {
        for (count = 0; i < places.length && count < BLOCK; i++) {
          held[count] = places[i];
          weights[count] = kernel[i] * precisions[places[i]];
          responses[count] = kernel[i] * weightedResponses[places[i]];
          count += precisions[places[i]] > 0 ? 1 : 0;
        }
        for (int axis = 0; axis < predictors && terms > 1; axis++) {
          gather(coordinates[axis], center[axis], factors[1 + axis]);
        }
        flush();
      }
      return sums;
    }

    private void gather(double[] coordinates, double origin, double[] offsets) {
      for (int i = 0; i < count; i++) {
        offsets[i] = coordinates[held[i]] - origin;
      }
    }

    private void flush() {
      for (int a = 0, m = 1 + predictors; a < predictors; a++) {
        for (int b = a; b < predictors && m < terms; b++) {
          multiply(factors[1 + a], factors[1 + b], factors[m++]);
        }
      }
      for (int pass = 0, left = -1; pass < passes.length; pass++) {
        if (passes[pass][0] != left) {
          left = passes[pass][0];
          multiply(left == terms ? responses : weights, factors[left % terms], weighted);
        }
        sum(passes[pass], pass * LANES);
      }
    }

    private void multiply(double[] first, double[] second, double[] products) {
      for (int i = 0; i < count; i++) {
        products[i] = first[i] * second[i];
      }
    }

    private void sum(int[] pass, int at) {
      double[] first = factors[pass[1]];
      double[] second = factors[pass[2]];
      double[] third = factors[pass[3]];
      double[] fourth = factors[pass[4]];
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int i = 0; i < count; i++) {
        s0 += weighted[i] * first[i];
        s1 += weighted[i] * second[i];
        s2 += weighted[i] * third[i];
        s3 += weighted[i] * fourth[i];
      }
      sums[at] += s0;
      sums[at + 1] += s1;
      sums[at + 2] += s2;
      sums[at + 3] += s3;
    }
  }
}
