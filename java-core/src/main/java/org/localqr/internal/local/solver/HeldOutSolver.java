package org.localqr.internal.local.solver;

import java.util.Arrays;
import java.util.Objects;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/**
 * The exact quantile fits in a window without each fold of its rows, for one thread.
 *
 * <p>They all lie near the fit to every row. So one pass serves them all: it sums the rows beyond a
 * margin, fold by fold, and lists the others. As in {@link CheckLossSolver}, a fit that stays
 * within the margin is exact, and for any other the margin grows.
 */
public final class HeldOutSolver {
  /** Rows kept near the fit, per square root of the window's rows and of the terms. */
  private static final double NEAR_ROWS = 1.8;

  /** The share of the rows that are kept grows by this factor after each failure. */
  private static final double WIDENING = 2.5;

  /** For each fold: its part of the gradient, and then the weight of all its rows. */
  private static final int SUMS = Polynomial.MOST_TERMS + 1;

  private final double tau;
  private final int[] foldOf;
  private final int folds;
  private final PolynomialSimplex simplex = new PolynomialSimplex();
  private final AggregationMargin margins = new AggregationMargin();
  private final double[] sums;
  private final int[] near;
  private int nearCount;

  /** {@code foldOf} has the fold of each row of the sample. */
  public HeldOutSolver(double tau, int[] foldOf, int folds) {
    this.tau = tau;
    this.foldOf = foldOf;
    this.folds = folds;
    sums = new double[folds * SUMS];
    near = new int[foldOf.length];
  }

  /**
   * The rows count by the weights of their sample alone. {@code whole} is in the window's variable,
   * and also stands for a fold without which no row is left.
   */
  public Polynomial[] solve(Window window, int degree, Polynomial whole) {
    Polynomial[] fits = new Polynomial[folds];
    double share = NEAR_ROWS * Math.sqrt((degree + 1.0) / window.size());
    for (int left = folds; left > 0; share *= WIDENING) {
      double margin = margins.holding(share, window, whole);
      split(window, whole, margin);
      for (int fold = 0; fold < folds; fold++) {
        if (fits[fold] == null && descend(window, degree, whole, fold, margin, fits)) {
          left--;
        }
      }
    }
    return fits;
  }

  private void split(Window window, Polynomial whole, double margin) {
    double[] x = window.sample().x();
    double[] y = window.sample().y();
    double[] weights = Objects.requireNonNull(window.sample().weights());
    double[] c = whole.coefficients;
    double origin = whole.origin();
    double perScale = 1 / whole.scale();
    int count = 0;
    Arrays.fill(sums, 0);
    for (int row = window.from(), to = window.to(); row < to; row++) {
      double t = (x[row] - origin) * perScale;
      double residual = (y[row] - c[0]) - t * (c[1] + t * (c[2] + t * c[3]));
      int first = foldOf[row] * SUMS;
      sums[first + 4] += weights[row];
      if (Math.abs(residual) > margin) {
        double pull = weights[row] * (tau - ScalarLoops.isNegative(residual));
        sums[first] += pull;
        sums[first + 1] += pull * t;
        sums[first + 2] += pull * t * t;
        sums[first + 3] += pull * t * t * t;
      } else {
        near[count++] = row;
      }
    }
    nearCount = count;
  }

  /** Stores the fit without a fold and returns true, unless it leaves the margin. */
  private boolean descend(
      Window window, int degree, Polynomial whole, int fold, double margin, Polynomial[] fits) {
    gather(window, whole, fold);
    boolean holdsAll = nearCount == window.size();
    Polynomial fit = new Polynomial();
    fit.copy(whole);
    if (simplex.rows() > 0 || !holdsAll) {
      boolean started = simplex.start(degree, whole.coefficients) == degree || holdsAll;
      if (!started || !simplex.descend(tau, 0, holdsAll)) {
        return false;
      }
      simplex.coefficients(fit.coefficients);
      if (!holdsAll
          && !AggregationMargin.holds(
              margin, AggregationMargin.move(whole.coefficients, fit.coefficients))) {
        return false;
      }
    }
    fits[fold] = fit;
    return true;
  }

  private void gather(Window window, Polynomial whole, int fold) {
    double[] weights = Objects.requireNonNull(window.sample().weights());
    simplex.clear(window.sample(), whole);
    for (int other = 0; other < folds; other++) {
      for (int m = 0; m < SUMS && other != fold; m++) {
        simplex.aggregated[m] += sums[other * SUMS + m];
      }
    }
    for (int k = 0; k < nearCount; k++) {
      if (foldOf[near[k]] != fold) {
        simplex.add(near[k], weights[near[k]]);
      }
    }
  }
}
