package org.localqr.internal.blend.windows;

import java.util.function.IntFunction;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The points of a quantile problem in the windows of a line. Those of a window are a range. */
final class LineCoreset implements Fitter {
  final LineWindows tree;
  final QuantileProblem problem;
  final Coreset coreset;
  final LikelihoodRatio.Points evidence;
  private final double[] places;

  LineCoreset(LineWindows tree, QuantileProblem problem) {
    this.tree = tree;
    this.problem = problem;
    coreset = problem.coreset();
    evidence = LikelihoodRatio.Points.of(problem, Numbers.upTo(coreset.size()));
    double[] x = tree.bins.sample.x();
    places =
        Numbers.tabulate(
            coreset.size(), i -> tree.bins.placeOf(x[coreset.rows[i]], coreset.binOf[i]));
  }

  @Override
  public TestableFits fits(int degree) {
    return new LineQuantiles(this, degree);
  }

  @Override
  public IntFunction<WindowModels> heldOut(int degree, TestableFits whole, int[] chosen, Job job) {
    return new HeldOutQuantiles(this, degree, (LineQuantiles) whole, chosen, job)::without;
  }

  /** A window in a sparse stretch may lie between two points, and then gets the next. */
  private int from(LineWindows.Node node) {
    return Math.min(coreset.starts[node.from()], coreset.size() - 1);
  }

  private int to(LineWindows.Node node) {
    return Math.max(coreset.starts[node.to()], from(node) + 1);
  }

  /** The height of a flat fit if more points share it than the fit must pass through, or NaN. */
  double atom(int index, Polynomial fit, int degree, int leftOut) {
    double[] c = fit.coefficients;
    if (c[1] != 0 || c[2] != 0 || c[3] != 0) {
      return Double.NaN;
    }
    double[] y = problem.responses();
    int count = 0;
    for (int i = from(tree.nodes[index]), to = to(tree.nodes[index]); i < to; i++) {
      if (y[i] == c[0] && coreset.folds[i] != leftOut) {
        count++;
      }
    }
    return count > degree + 1 ? c[0] : Double.NaN;
  }

  /** Weighs the points of one window at a time, for one thread. */
  final class Weigher {
    /** From the window's first point on. */
    final double[] kernel = new double[coreset.size()];

    private final double[] weights = new double[coreset.size()];
    private final SortedRows rows = new SortedRows(places, problem.responses(), weights);

    /** The weights of its rows hold until the next call. */
    Window cover(int index) {
      LineWindows.Node node = tree.nodes[index];
      int from = from(node);
      int to = to(node);
      if (coreset.starts[node.from()] == coreset.starts[node.to()]) {
        kernel[0] = tree.weight(node, node.to() - 1);
        weights[from] = coreset.weights[from] * kernel[0];
      } else {
        weigh(node, from, to);
      }
      Window window = new Window(rows, Kernel.UNIFORM, 0);
      window.cover(from, to);
      return window;
    }

    private void weigh(LineWindows.Node node, int from, int to) {
      for (int i = from; i < to; i++) {
        kernel[i - from] = tree.weight(node, coreset.binOf[i]);
        weights[i] = coreset.weights[i] * kernel[i - from];
      }
    }
  }
}
