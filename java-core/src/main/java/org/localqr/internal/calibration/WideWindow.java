package org.localqr.internal.calibration;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.window.Kernels;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

/**
 * A window with so many rows that, by the paper's Wilks theorem, its fit is linear in the scores
 * and its loss is nearly quadratic around that fit.
 */
final class WideWindow {
  /** Far from the fit the loss turns linear; this many points measure by how much. */
  private static final int PROBES = 8;

  /** Below this excess per row, the loss is quadratic to a fraction of a percent. */
  private static final double QUADRATIC = 1e-3;

  /**
   * The rows between a quantile fit and the truth change sides at random, which the linear form
   * misses (the Bahadur remainder). This share of their variance differs from window to window; it
   * is set so that the propagation condition holds on exact fits.
   */
  private static final double REMAINDER = 0.1;

  private final boolean quantile;
  private final NoiseModel noise;
  private final int degree;
  private final double scale;
  private final int[] groups;
  private final double[] t;
  private final double[] weights;
  private final Moments information = new Moments();
  private final double[] probeT = new double[PROBES];

  WideWindow(Design design, double bandwidth, Plan plan, NoiseModel noise) {
    this.noise = noise;
    degree = plan.degree();
    quantile = !plan.target().isMean();
    double[] x = design.groupX();
    double reach = bandwidth * Kernels.reach(plan.kernel());
    groups = IntStream.range(0, x.length).filter(g -> Math.abs(x[g]) < reach).toArray();
    scale = bandwidth;
    t = Numbers.tabulate(groups.length, i -> x[groups[i]] / scale);
    weights = Numbers.tabulate(groups.length, i -> Kernels.weight(plan.kernel(), t[i]));
    double[] cumulative = new double[groups.length];
    for (int i = 0; i < groups.length; i++) {
      information.add(t[i], noise.curvature() * weights[i] * design.groupRows()[groups[i]], 0);
      cumulative[i] = information.totalWeight();
    }
    for (int i = 0; i < PROBES && groups.length > 0; i++) {
      probeT[i] =
          t[Numbers.firstAtLeast(cumulative, (i + 0.5) / PROBES * information.totalWeight())];
    }
  }

  /** Fits the window, given the sum of the scores in each group of the design. */
  void fit(double[] scores, SplittableRandom random, Polynomial fit) {
    double b0 = 0;
    double b1 = 0;
    double b2 = 0;
    double b3 = 0;
    for (int i = 0; i < groups.length; i++) {
      double term = weights[i] * scores[groups[i]];
      b0 += term;
      b1 += term * t[i];
      b2 += term * t[i] * t[i];
      b3 += term * t[i] * t[i] * t[i];
    }
    fit.clear(0, scale);
    information.solve(degree, b0, b1, b2, b3, fit.coefficients);
    for (int i = 0; i < PROBES && quantile; i++) {
      double at = probeT[i];
      double crossed = information.totalWeight() / PROBES * Math.abs(fit.value(at * scale));
      double term = Math.sqrt(REMAINDER * crossed) * random.nextGaussian();
      b0 += term;
      b1 += term * at;
      b2 += term * at * at;
      b3 += term * at * at * at;
    }
    information.solve(degree, b0, b1, b2, b3, fit.coefficients);
  }

  /** How much larger the loss of {@code other} is than that of the window's own fit. */
  double excess(Polynomial fit, Polynomial other, Polynomial scratch) {
    scratch.rebase(other, 0, scale);
    double[] c = scratch.coefficients;
    for (int m = 0; m <= degree; m++) {
      c[m] -= fit.coefficients[m];
    }
    double quadratic = information.sumOfSquares(c[0], c[1], c[2], c[3]) / 2;
    if (quadratic <= QUADRATIC * information.totalWeight()) {
      return quadratic;
    }
    double actual = 0;
    double ifQuadratic = 0;
    for (double at : probeT) {
      double error = c[0] + at * (c[1] + at * (c[2] + at * c[3]));
      actual += noise.expectedExcess(error);
      ifQuadratic += noise.curvature() * error * error / 2;
    }
    return ifQuadratic > 0 ? quadratic * actual / ifQuadratic : quadratic;
  }
}
