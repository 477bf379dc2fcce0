package org.localqr.internal.local.solver;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;

/**
 * The exact local polynomial quantile fit in a window. One thread owns each solver, which reuses
 * its buffers.
 *
 * <p>In a wide window, rows further than a margin from a guess are aggregated into sums (Portnoy
 * and Koenker 1997). If the solution then stays within that margin of the guess throughout the
 * window, no aggregated row has changed sides, so it is exact. If not, it is the next guess.
 */
public final class CheckLossSolver implements LocalSolver {
  /** Below this many rows, aggregating saves less than it costs. */
  private static final int LEAST_AGGREGATED_ROWS = 128;

  /** Rows kept near the guess, per square root of the window's rows and of the terms. */
  private static final double NEAR_ROWS = 1.8;

  /** A solution further than this many margins from its guess is not trusted as the next guess. */
  private static final double TRUST = 4;

  private final PolynomialSimplex simplex = new PolynomialSimplex();

  private final RowBlock block = new RowBlock();
  private final AggregationMargin margins = new AggregationMargin();
  private final double[] solution = new double[Polynomial.MOST_TERMS];
  private final double tau;
  private final @Nullable Loops chosenLoops;

  public CheckLossSolver(double tau) {
    this(tau, null);
  }

  /** Uses the given loops for every window, or a {@link LoopChoice} if null. */
  public CheckLossSolver(double tau, @Nullable Loops loops) {
    this.tau = tau;
    chosenLoops = loops;
  }

  private Loops loops(Window window) {
    return chosenLoops != null ? chosenLoops : LoopChoice.OF_PROCESS.forPass(window);
  }

  @Override
  public double loss(Window window, Polynomial fit) {
    Loops loops = loops(window);
    double sum = 0;
    for (int from = window.from(); from < window.to(); from += RowBlock.CAPACITY) {
      sum += loops.loss(block.cover(window, from, loops), fit, tau);
    }
    return sum;
  }

  @Override
  public void solve(Window window, int degree, Polynomial fit) {
    fit.clear(window.origin(), window.scale());
    if (window.size() > LEAST_AGGREGATED_ROWS) {
      guessFromSubsample(window, degree, fit);
    }
    refine(window, degree, fit);
  }

  @Override
  public void refine(Window window, int degree, Polynomial fit) {
    fit.rebase(fit, window.origin(), window.scale());
    double[] guess = fit.coefficients;
    Arrays.fill(guess, degree + 1, guess.length, 0);
    if (!Double.isFinite(Numbers.sum(guess))) {
      Arrays.fill(guess, 0);
    }
    double centerT = Numbers.clamp((window.center() - fit.origin()) / fit.scale(), -1, 1);
    double share = NEAR_ROWS * Math.sqrt((degree + 1.0) / window.size());
    for (int attempt = 0; ; attempt++) {
      double margin =
          window.size() > LEAST_AGGREGATED_ROWS
              ? margins.holding(share, window, fit)
              : Double.POSITIVE_INFINITY;
      gather(window, fit, margin);
      boolean holdsAll = simplex.rows() == window.size();
      boolean started = simplex.start(degree, guess) == degree || holdsAll;
      if (started && simplex.descend(tau, centerT, holdsAll)) {
        simplex.coefficients(solution);
        double move = AggregationMargin.move(guess, solution);
        if (holdsAll || AggregationMargin.holds(margin, move)) {
          System.arraycopy(solution, 0, guess, 0, guess.length);
          return;
        }
        double step = move > TRUST * margin ? TRUST * margin / move : 1;
        for (int m = 0; m <= degree; m++) {
          guess[m] += step * (solution[m] - guess[m]);
        }
        share *= attempt == 0 && step == 1 ? 1 : 2;
      } else {
        share *= 3;
      }
    }
  }

  private void guessFromSubsample(Window window, int degree, Polynomial fit) {
    int stride = (int) Math.cbrt(window.size() / 2.0);
    simplex.clear(window.sample(), fit);
    for (int row = window.from(); row < window.to(); row += stride) {
      double weight = window.weight(row);
      simplex.aggregated[Polynomial.MOST_TERMS] += weight;
      simplex.add(row, weight);
    }
    simplex.start(degree, fit.coefficients);
    simplex.descend(tau, 0, true);
    simplex.coefficients(fit.coefficients);
  }

  private void gather(Window window, Polynomial guess, double margin) {
    Loops loops = loops(window);
    simplex.clear(window.sample(), guess);
    for (int from = window.from(); from < window.to(); from += RowBlock.CAPACITY) {
      block.cover(window, from, loops);
      if (margin == Double.POSITIVE_INFINITY) {
        for (int i = 0; i < block.length; i++) {
          simplex.aggregated[Polynomial.MOST_TERMS] += block.weights[i];
          simplex.add(from + i, block.weights[i]);
        }
      } else {
        int count = loops.aggregate(block, guess, tau, margin, simplex.aggregated);
        for (int k = 0; k < count; k++) {
          simplex.add(from + block.near[k], block.weights[block.near[k]]);
        }
      }
    }
  }
}
