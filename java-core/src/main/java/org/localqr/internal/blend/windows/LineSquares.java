package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

/** Least-squares fits in the windows of a tree. */
final class LineSquares {
  /** Rows that a window needs for each coefficient. */
  static final double ROWS_PER_TERM = 2.5;

  private static final int NODES_PER_TASK = 32;

  private final LineWindows tree;
  private final Moments[][] moments;

  LineSquares(LineWindows tree, Responses responses, Job job) {
    this.tree = tree;
    moments = new Moments[tree.nodes.size()][];
    int tasks = moments.length / NODES_PER_TASK + 1;
    // Wide windows come first, so each task takes an even share of every scale.
    job.forEach(
        tasks,
        task -> {
          for (int node = task; node < moments.length; node += tasks) {
            moments[node] = withoutEachFold(tree.nodes.get(node), responses);
          }
        });
  }

  private Moments[] withoutEachFold(LineWindows.Node node, Responses responses) {
    Moments[] own = new Moments[Cells.FOLDS];
    double origin = tree.origin(node);
    double perScale = 1 / tree.scale(node);
    Arrays.setAll(own, fold -> new Moments());
    for (int cell = node.from(); cell < node.to(); cell++) {
      double t = (tree.cells.places[cell] - origin) * perScale;
      double weight = tree.weight(node, cell);
      for (int fold = 0; fold < Cells.FOLDS; fold++) {
        double precision = responses.precision()[fold][cell];
        if (precision > 0) {
          own[fold].add(t, weight * precision, weight * responses.weighted()[fold][cell]);
        }
      }
    }
    return Cells.withoutEachFold(own, Moments::new, Moments::add);
  }

  LocalFits fits(int degree, int fold) {
    Polynomial[] fits = new Polynomial[moments.length];
    Polynomial rebased = new Polynomial();
    return new LineFits(tree) {
      @Override
      public boolean usable(int index) {
        LineWindows.Node node = tree.nodes.get(index);
        return node.to() - node.from() > degree && tree.rows(index) >= ROWS_PER_TERM * (degree + 1);
      }

      @Override
      Polynomial fit(int index) {
        if (fits[index] == null) {
          LineWindows.Node node = tree.nodes.get(index);
          fits[index] = new Polynomial();
          fits[index].clear(tree.origin(node), tree.scale(node));
          Moments training = moments[index][fold];
          (training.totalWeight() > 0 ? training : moments[index][Cells.ALL])
              .fit(degree, fits[index].coefficients);
        }
        return fits[index];
      }

      @Override
      public double excess(int index, int other) {
        Polynomial own = fit(index);
        rebased.rebase(fit(other), own.origin(), own.scale());
        double[] a = own.coefficients;
        double[] b = rebased.coefficients;
        return moments[index][fold].sumOfSquares(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3])
            / 2;
      }
    };
  }
}
