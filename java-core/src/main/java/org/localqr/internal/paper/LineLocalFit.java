package org.localqr.internal.paper;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.LocalSolver;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.run.Job;

/** The fit in a window that moves along x. Its last two positions predict the next fit. */
public final class LineLocalFit implements LocalFit<LineLocalFit> {
  /** An earlier fit is a useful guess within this share of the bandwidth. */
  private static final double NEARBY = 0.3;

  /** The trend of the fits is continued for at most this many times the last step. */
  private static final double LONGEST_LEAP = 2;

  private final Window window;
  final Polynomial fit = new Polynomial();
  private final Polynomial earlier = new Polynomial();
  private final Polynomial difference = new Polynomial();
  private final Polynomial subtracted = new Polynomial();
  private final LineProblem problem;
  private final LocalSolver solver;
  private final int degree;
  private double center = Double.NaN;
  private double earlierCenter = Double.NaN;

  LineLocalFit(LineProblem problem, LocalSolver solver) {
    this.problem = problem;
    this.solver = solver;
    window = problem.window();
    degree = problem.plan().degree();
  }

  @Override
  public void place(double[] point, double bandwidth) {
    window.place(point[0], bandwidth);
  }

  @Override
  public void placeWidened(double[] point, double wanted, boolean automatic, Job job) {
    BandwidthLadder.place(window, point[0], wanted, automatic, problem.plan(), job);
  }

  @Override
  public double bandwidth() {
    return window.bandwidth();
  }

  @Override
  public double derivative(int order, int axis) {
    return fit.derivative(center, order);
  }

  @Override
  public void solve(@Nullable LineLocalFit narrower) {
    double step = window.center() - center;
    boolean nearby = Math.abs(step) < NEARBY * window.bandwidth();
    double leap = step / (center - earlierCenter);
    earlier.rebase(earlier, fit.origin(), fit.scale());
    for (int m = 0; m <= degree; m++) {
      double last = fit.coefficients[m];
      fit.coefficients[m] +=
          leap > 0 && leap <= LONGEST_LEAP ? leap * (last - earlier.coefficients[m]) : 0;
      earlier.coefficients[m] = last;
    }
    earlierCenter = center;
    center = window.center();
    if (nearby) {
      solver.refine(window, degree, fit);
    } else if (narrower != null) {
      fit.copy(narrower.fit);
      solver.refine(window, degree, fit);
    } else {
      solver.solve(window, degree, fit);
    }
  }

  @Override
  public double lossOf(LineLocalFit other) {
    return solver.loss(window, other.fit);
  }

  @Override
  public double excessOf(LineLocalFit other) {
    double[] x = window.sample().x();
    double[] y = window.sample().y();
    LossFunction target = problem.plan().target();
    return IntStream.range(window.from(), window.to())
        .mapToDouble(
            row ->
                window.weight(row)
                    * target.gain(y[row], other.fit.value(x[row]), fit.value(x[row])))
        .sum();
  }

  /** A row's check loss rises by less than the fit moves, so most narrow windows pass unread. */
  @Override
  public double largestRise(LineLocalFit before, LineLocalFit after) {
    double steepest = problem.plan().target().largestScore();
    if (Double.isInfinite(steepest) || problem.sample().weights() != null) {
      return Double.POSITIVE_INFINITY;
    }
    subtracted.rebase(before.fit, window.origin(), window.scale());
    difference.rebase(after.fit, window.origin(), window.scale());
    double move = 0;
    for (int m = 0; m <= degree; m++) {
      move += Math.abs(difference.coefficients[m] - subtracted.coefficients[m]);
    }
    return steepest * move * window.size();
  }
}
