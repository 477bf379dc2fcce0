package org.localqr.internal.blend;

import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.solver.CheckLossSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** Exact quantile fits of one degree in the windows of a tree, leaving out one fold. */
final class CheckLoss extends LineFits {
  /** Rows that a window needs beyond the quantile, for each coefficient. */
  static final double TAIL_ROWS_PER_TERM = 2;

  private final double[] response;
  private final double[] weight;
  private final double tau;
  private final int degree;
  private final int fold;
  private final CheckLossSolver solver;
  private final Polynomial[] fits;
  private final Window[] windows;
  private final double[] losses;

  /** The weight of each row must include the inverse of its noise scale. */
  CheckLoss(
      LineWindows tree, double[] response, double[] weight, double tau, int degree, int fold) {
    super(tree);
    this.response = response;
    this.weight = weight;
    this.tau = tau;
    solver = new CheckLossSolver(tau);
    this.degree = degree;
    this.fold = fold;
    fits = new Polynomial[tree.nodes.size()];
    windows = new Window[fits.length];
    losses = new double[fits.length];
  }

  @Override
  public boolean usable(int index) {
    LineWindows.Node node = tree.nodes.get(index);
    return node.to() - node.from() > degree
        && tree.cells.rows(node.from(), node.to()) * Numbers.tail(tau)
            >= TAIL_ROWS_PER_TERM * (degree + 1);
  }

  @Override
  Polynomial fit(int index) {
    if (fits[index] == null) {
      LineWindows.Node node = tree.nodes.get(index);
      Polynomial fit = new Polynomial();
      windows[index] = window(node);
      if (node.parent() < 0) {
        solver.solve(windows[index], degree, fit);
      } else {
        fit.copy(fit(node.parent()));
        solver.refine(windows[index], degree, fit);
      }
      losses[index] = solver.loss(windows[index], fit);
      fits[index] = fit;
    }
    return fits[index];
  }

  private Window window(LineWindows.Node node) {
    LineCells cells = tree.cells;
    int rows = cells.rows(node.from(), node.to());
    double[] x = new double[rows];
    double[] y = new double[rows];
    double[] w = new double[rows];
    int size = 0;
    for (int cell = node.from(); cell < node.to(); cell++) {
      double kernelWeight = tree.weight(node, cell);
      for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
        if (Cells.fold(row) != fold || rows == 1) {
          x[size] = cells.x[cell];
          y[size] = response[row];
          w[size++] = kernelWeight * weight[row];
        }
      }
    }
    Window window = new Window(new Sample(x, y, w), Kernel.UNIFORM, 0);
    window.cover(0, size);
    return window;
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    return solver.loss(windows[index], fit(other)) - losses[index];
  }
}
