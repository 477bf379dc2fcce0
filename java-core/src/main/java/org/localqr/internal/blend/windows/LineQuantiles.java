package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.solver.CheckLossSolver;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** Exact quantile fits of one degree in the windows of a line, leaving out one fold. */
final class LineQuantiles extends LineFits {

  private final QuantileProblem problem;
  private final Sketch sketch;
  private final int degree;
  private final int fold;
  private final CheckLossSolver solver;
  private final Polynomial[] fits;
  private final QuantileProblem.Evidence[] evidence;
  private final double[][] places;
  private final double[] rival;

  LineQuantiles(LineWindows tree, QuantileProblem problem, int degree, int fold) {
    super(tree);
    this.problem = problem;
    this.degree = degree;
    this.fold = fold;
    sketch = problem.sketch();
    solver = new CheckLossSolver(sketch.tau);
    fits = new Polynomial[tree.size()];
    evidence = new QuantileProblem.Evidence[fits.length];
    places = new double[fits.length][];
    rival = new double[sketch.size()];
  }

  @Override
  public boolean usable(int index) {
    LineWindows.Node node = tree.nodes.get(index);
    return node.to() - node.from() > degree
        && problem.determines(
            degree + 1, tree.rows(index), sketch.starts[node.to()] - sketch.starts[node.from()]);
  }

  @Override
  Polynomial fit(int index) {
    if (fits[index] == null) {
      int parent = tree.parent(index);
      Window rows = new Window(gather(index), KernelShape.UNIFORM, 0);
      rows.cover(0, places[index].length);
      Polynomial fit = new Polynomial();
      if (parent < 0) {
        solver.solve(rows, degree, fit);
      } else {
        fit.copy(fit(parent));
        solver.refine(rows, degree, fit);
      }
      fit.values(places[index], evidence[index].own);
      fits[index] = fit;
    }
    return fits[index];
  }

  private SortedRows gather(int index) {
    LineWindows.Node node = tree.nodes.get(index);
    int from = sketch.starts[node.from()];
    int to = sketch.starts[node.to()];
    int[] points = new int[to - from];
    int size = 0;
    for (int point = from; point < to; point++) {
      points[size] = point;
      size += sketch.folds[point] == fold ? 0 : 1;
    }
    if (size == 0) {
      // A window in a sparse stretch may lie within one fold, or between two points.
      points = new int[] {Math.min(from, sketch.size() - 1)};
      size = 1;
    }
    double[] x = new double[size];
    double[] weights = new double[size];

    for (int i = 0; i < size; i++) {
      int point = points[i];
      x[i] = tree.cells.placeOf(tree.cells.sample.x()[sketch.rows[point]], sketch.cellOf[point]);
      int cell = Math.max(node.from(), Math.min(node.to() - 1, sketch.cellOf[point]));
      weights[i] = sketch.weights[point] * tree.weight(node, cell);
    }
    places[index] = x;
    evidence[index] = problem.new Evidence(Arrays.copyOf(points, size), weights);
    return new SortedRows(x, evidence[index].y, weights);
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    fit(other).values(places[index], rival);
    return evidence[index].excess(rival);
  }

  @Override
  public double plateau(int index) {
    double[] c = fit(index).coefficients;
    return c[1] == 0 && c[2] == 0 && c[3] == 0
        ? evidence[index].pointMass(c[0], degree + 1)
        : Double.NaN;
  }
}
