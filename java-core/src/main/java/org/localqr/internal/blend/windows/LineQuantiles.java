package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.solver.CheckLossSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** Exact quantile fits of one degree to all points, in the windows of a line. */
final class LineQuantiles extends LineFits implements LocalFits {
  private final LinePoints points;
  private final int degree;
  private final LinePoints.Weigher weigher;
  private final CheckLossSolver solver;
  private final Polynomial[] fits;
  private final Evidence[] evidence;
  private final Window[] windows;
  private final double[] rival;

  LineQuantiles(LinePoints points, int degree) {
    super(points.tree);
    this.points = points;
    this.degree = degree;
    weigher = points.new Weigher();
    solver = new CheckLossSolver(points.sketch.tau);
    fits = new Polynomial[tree.size()];
    evidence = new Evidence[fits.length];
    windows = new Window[fits.length];
    rival = new double[points.sketch.size()];
  }

  @Override
  public boolean usable(int index) {
    LineWindows.Node node = tree.nodes[index];
    int[] starts = points.sketch.starts;
    return node.to() - node.from() > degree
        && points.problem.determines(
            degree + 1, tree.rows(index), starts[node.to()] - starts[node.from()]);
  }

  @Override
  Polynomial fit(int index) {
    return fits[index] != null ? fits[index] : solve(index);
  }

  private Polynomial solve(int index) {
    int parent = tree.parent(index);
    Polynomial fit = new Polynomial();
    if (parent >= 0) {
      fit.copy(fit(parent));
    }
    Window rows = weigher.cover(index);
    if (parent >= 0) {
      solver.refine(rows, degree, fit);
    } else {
      solver.solve(rows, degree, fit);
    }
    double[] own = new double[rows.size()];
    fit.values(rows, own);
    evidence[index] = new Evidence(points.evidence, rows.from(), weigher.kernel, own);
    windows[index] = rows;
    fits[index] = fit;
    return fit;
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    fit(other).values(windows[index], rival);
    return evidence[index].excess(rival);
  }

  @Override
  public double plateau(int index) {
    return points.plateau(index, fit(index), degree, Cells.ALL);
  }
}
