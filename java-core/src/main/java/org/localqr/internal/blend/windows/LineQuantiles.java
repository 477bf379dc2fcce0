package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.CheckLossSolver;

/** Exact quantile fits of one degree to all points, in the windows of a line. */
final class LineQuantiles extends LineFits implements TestableFits {
  private final LineCoreset points;
  private final int degree;
  private final LineCoreset.Weigher weigher;
  private final CheckLossSolver solver;
  private final Polynomial[] fits;
  private final LikelihoodRatio[] evidence;
  private final Window[] windows;
  private final double[] rival;

  LineQuantiles(LineCoreset points, int degree) {
    super(points.tree);
    this.points = points;
    this.degree = degree;
    weigher = points.new Weigher();
    solver = new CheckLossSolver(points.coreset.tau);
    fits = new Polynomial[tree.size()];
    evidence = new LikelihoodRatio[fits.length];
    windows = new Window[fits.length];
    rival = new double[points.coreset.size()];
  }

  @Override
  public boolean usable(int index) {
    LineWindows.Node node = tree.nodes[index];
    int[] starts = points.coreset.starts;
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
    evidence[index] = new LikelihoodRatio(points.evidence, rows.from(), weigher.kernel, own);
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
  public double atom(int index) {
    return points.atom(index, fit(index), degree, Bins.ALL);
  }
}
