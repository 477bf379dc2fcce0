package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.Objects;
import org.localqr.internal.data.Numbers;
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
  private final CheckLossSolver solver;
  private final Polynomial[] fits;

  /** The fits to all folds, where there are any. */
  private final Polynomial[] guesses;

  private final Evidence[] evidence;

  /** The points of the other folds. Those of a window are a range of them. */
  private final Members training;

  private final Window[] windows;
  private final double[] scratch;

  /** Points of the sketch. The weights of their rows are those of the window last fitted. */
  private record Members(int[] points, SortedRows rows, Evidence.Points evidence) {}

  LineQuantiles(LineWindows tree, QuantileProblem problem, int degree, int fold) {
    this(tree, problem, degree, fold, new Polynomial[tree.size()]);
  }

  /** No more of these fits may be made while that one works. */
  LineQuantiles without(int fold) {
    return new LineQuantiles(tree, problem, degree, fold, fits);
  }

  private LineQuantiles(
      LineWindows tree, QuantileProblem problem, int degree, int fold, Polynomial[] guesses) {
    super(tree);
    this.guesses = guesses;
    this.problem = problem;
    this.degree = degree;
    sketch = problem.sketch();
    solver = new CheckLossSolver(sketch.tau);
    fits = new Polynomial[tree.size()];
    evidence = new Evidence[fits.length];
    training = members(pointsOutside(fold));
    windows = new Window[fits.length];
    scratch = new double[sketch.size()];
  }

  private int[] pointsOutside(int fold) {
    int[] points = new int[sketch.size()];
    int count = 0;
    for (int point = 0; point < points.length; point++) {
      points[count] = point;
      count += sketch.folds[point] == fold ? 0 : 1;
    }
    return Arrays.copyOf(points, count);
  }

  private Members members(int[] points) {
    double[] x = tree.cells.sample.x();
    double[] places =
        Numbers.tabulate(
            points.length,
            i -> tree.cells.placeOf(x[sketch.rows[points[i]]], sketch.cellOf[points[i]]));
    Evidence.Points seen = Evidence.Points.of(problem, points);
    return new Members(points, new SortedRows(places, seen.y(), new double[points.length]), seen);
  }

  @Override
  public boolean usable(int index) {
    LineWindows.Node node = tree.nodes[index];
    return node.to() - node.from() > degree
        && problem.determines(
            degree + 1, tree.rows(index), sketch.starts[node.to()] - sketch.starts[node.from()]);
  }

  @Override
  Polynomial fit(int index) {
    if (fits[index] == null) {
      int parent = tree.parent(index);
      Polynomial fit = new Polynomial();
      Polynomial guess = guesses[index] != null ? guesses[index] : parent < 0 ? fit : fit(parent);
      Members held = cover(index);
      Window rows = windows[index];
      if (guess == fit) {
        solver.solve(rows, degree, fit);
      } else {
        fit.copy(guess);
        solver.refine(rows, degree, fit);
      }
      double[] own = new double[rows.size()];
      fit.values(rows, own);
      evidence[index] = new Evidence(held.evidence, rows.from(), scratch, own);
      fits[index] = fit;
    }
    return fits[index];
  }

  /** Weighs the points of a window, and leaves their kernel weights in the scratch space. */
  private Members cover(int index) {
    LineWindows.Node node = tree.nodes[index];
    int first = sketch.starts[node.from()];
    Members held = training;
    int from = firstFrom(first);
    int to = firstFrom(sketch.starts[node.to()]);
    if (from == to) {
      // A window in a sparse stretch may lie within one fold, or between two points.
      held = members(new int[] {Math.min(first, sketch.size() - 1)});
      from = 0;
      to = 1;
    }
    double[] weights = Objects.requireNonNull(held.rows.weights());
    for (int i = from; i < to; i++) {
      int point = held.points[i];
      int cell = Math.max(node.from(), Math.min(node.to() - 1, sketch.cellOf[point]));
      scratch[i - from] = tree.weight(node, cell);
      weights[i] = sketch.weights[point] * scratch[i - from];
    }
    windows[index] = new Window(held.rows, KernelShape.UNIFORM, 0);
    windows[index].cover(from, to);
    return held;
  }

  private int firstFrom(int point) {
    int found = Arrays.binarySearch(training.points, point);
    return found < 0 ? -found - 1 : found;
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    fit(other).values(windows[index], scratch);
    return evidence[index].excess(scratch);
  }

  @Override
  public double plateau(int index) {
    double[] c = fit(index).coefficients;
    return c[1] == 0 && c[2] == 0 && c[3] == 0
        ? evidence[index].pointMass(c[0], degree + 1)
        : Double.NaN;
  }
}
