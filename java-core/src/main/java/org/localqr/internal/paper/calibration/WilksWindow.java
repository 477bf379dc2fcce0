package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;

/**
 * A window with so many rows that, by the paper's Wilks theorem, its fit is linear in the scores
 * and its loss is nearly quadratic around that fit.
 */
final class WilksWindow {
  /** Far from the fit the loss turns linear; this many points measure by how much. */
  private static final int PROBES = 8;

  /** Below this excess per row, the loss is quadratic to a fraction of a percent. */
  private static final double QUADRATIC = 1e-3;

  /**
   * The rows between a quantile fit and the truth change sides at random, which the linear form
   * misses (the Bahadur remainder). This share of their variance differs from window to window; it
   * is set so that the propagation condition holds on exact fits.
   */
  private static final double REMAINDER = 0.2;

  private final CalibrationNoise noise;
  private final boolean hasRemainder;
  private final double curvature;
  private final int terms;
  private final int[] groups;

  /** For each term, its value in each group times the group's kernel weight. */
  private final double[][] weighted;

  private final Gram information;
  private final Gram.Factor factor;
  private final double[][] probes = new double[PROBES][];

  WilksWindow(SimulatedDesign design, double bandwidth, Plan plan, CalibrationNoise noise) {
    this.noise = noise;
    hasRemainder = !plan.target().isQuadratic();
    curvature = plan.target().curvature();
    terms = plan.terms();
    double[][] offsets = design.groups();
    groups =
        IntStream.range(0, offsets.length)
            .filter(g -> Numbers.length(offsets[g]) < bandwidth * Kernels.support(plan.kernel()))
            .toArray();
    weighted = new double[terms][groups.length];
    information = new Gram(terms);
    double[] cumulative = new double[groups.length];
    for (int i = 0; i < groups.length; i++) {
      double[] features = SimulatedDesign.features(offsets[groups[i]], plan);
      double weight = Kernels.weight(plan.kernel(), Numbers.length(offsets[groups[i]]) / bandwidth);
      information.add(features, curvature * weight * design.groupRows()[groups[i]], 0);
      cumulative[i] = information.totalWeight();
      for (int m = 0; m < terms; m++) {
        weighted[m][i] = weight * features[m];
      }
    }
    factor = information.factor(terms);
    Arrays.setAll(
        probes,
        i ->
            groups.length == 0
                ? new double[terms]
                : SimulatedDesign.features(
                    offsets[
                        groups[
                            Numbers.firstAtLeast(
                                cumulative, (i + 0.5) / PROBES * information.totalWeight())]],
                    plan));
  }

  /** Fits the window, given the sum of the scores in each group of the design. */
  void fit(double[] scores, SplittableRandom random, double[] fit, double[] scratch) {
    for (int m = 0; m < terms; m++) {
      double sum = 0;
      for (int i = 0; i < groups.length; i++) {
        sum += weighted[m][i] * scores[groups[i]];
      }
      scratch[m] = sum;
    }
    factor.solve(scratch, fit);
    for (int i = 0; i < PROBES && hasRemainder; i++) {
      double crossed = information.totalWeight() / PROBES * Math.abs(Numbers.dot(fit, probes[i]));
      double remainder = Math.sqrt(REMAINDER * crossed) * random.nextGaussian();
      for (int m = 0; m < terms; m++) {
        scratch[m] += remainder * probes[i][m];
      }
    }
    factor.solve(scratch, fit);
  }

  /**
   * How much larger the loss of {@code other} is than that of the own fit. Both are by term and
   * sample.
   */
  double[] excess(double[][] fit, double[][] other) {
    double[][] moves = new double[terms][];
    for (int m = 0; m < terms; m++) {
      moves[m] = other[m].clone();
      Numbers.addMultiple(moves[m], -1, fit[m]);
    }
    double[] quadratic = new double[moves[0].length];
    double[] errors = new double[quadratic.length];
    for (int a = 0; a < terms; a++) {
      Arrays.fill(errors, 0);
      for (int b = 0; b <= a; b++) {
        Numbers.addMultiple(errors, information.product(a, b) * (b < a ? 1 : 0.5), moves[b]);
      }
      addProducts(quadratic, errors, moves[a]);
    }
    double limit = QUADRATIC * information.totalWeight();
    if (hasRemainder && anyAbove(quadratic, limit)) {
      double[] actual = new double[quadratic.length];
      double[] squares = new double[quadratic.length];
      for (double[] probe : probes) {
        Arrays.fill(errors, 0);
        for (int m = 0; m < terms; m++) {
          Numbers.addMultiple(errors, probe[m], moves[m]);
        }
        noise.addExpectedExcess(errors, actual);
        addProducts(squares, errors, errors);
      }
      flatten(quadratic, limit, actual, squares);
    }
    return quadratic;
  }

  private static boolean anyAbove(double[] values, double limit) {
    for (double value : values) {
      if (value > limit) {
        return true;
      }
    }
    return false;
  }

  private void flatten(double[] quadratic, double limit, double[] actual, double[] squares) {
    for (int i = 0; i < quadratic.length; i++) {
      if (quadratic[i] > limit && squares[i] > 0) {
        quadratic[i] *= 2 * actual[i] / (curvature * squares[i]);
      }
    }
  }

  private static void addProducts(double[] sums, double[] first, double[] second) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += first[i] * second[i];
    }
  }
}
