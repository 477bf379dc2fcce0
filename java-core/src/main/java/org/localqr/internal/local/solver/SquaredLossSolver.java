package org.localqr.internal.local.solver;

import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Moments;
import org.localqr.internal.numeric.Numbers;

/** The local polynomial mean. Its loss is half the squared residual. */
final class SquaredLossSolver implements LocalSolver {
  @Override
  public double loss(Window window, Polynomial fit) {
    SortedRows sample = window.sample();
    double sum = 0;
    for (int row = window.from(); row < window.to(); row++) {
      sum += window.weight(row) * Numbers.square(sample.y()[row] - fit.value(sample.x()[row]));
    }
    return sum / 2;
  }

  @Override
  public void solve(Window window, int degree, Polynomial fit) {
    SortedRows sample = window.sample();
    fit.clear(window.origin(), window.scale());
    double offset = sample.y()[window.from()];
    Moments moments = new Moments();
    for (int row = window.from(); row < window.to(); row++) {
      double weight = window.weight(row);
      moments.add(
          (sample.x()[row] - fit.origin()) / fit.scale(),
          weight,
          weight * (sample.y()[row] - offset));
    }
    moments.fit(degree, fit.coefficients);
    fit.coefficients[0] += offset;
  }

  @Override
  public void refine(Window window, int degree, Polynomial fit) {
    solve(window, degree, fit);
  }
}
