package org.localqr.internal.blend.windows;

import java.util.function.IntConsumer;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

/** Least-squares fits in the windows of a tree. */
final class LineSquares implements Fitter.ByFold {
  /** Rows that a window needs for each coefficient. */
  static final double ROWS_PER_TERM = 2.5;

  /** Sums over fewer cells than this are not worth a thread. */
  private static final int CELLS_PER_TASK = 128;

  private final LineWindows tree;
  private final Responses responses;

  /** For each fold and window, the sums without that fold. */
  private final Moments[][] moments;

  LineSquares(LineWindows tree, Responses responses) {
    this.tree = tree;
    this.responses = responses;
    moments = new Moments[Cells.ALL + 1][tree.size()];
  }

  @Override
  public void prepareProbe(Job job) {
    inTurns(tree.size(), job, node -> moments[Cells.ALL][node] = sums(tree.nodes[node], Cells.ALL));
  }

  /** Wide windows come first, so each task takes an even share of every scale. */
  private void inTurns(int count, Job job, IntConsumer work) {
    int tasks = tree.cells.size() / CELLS_PER_TASK + 1;
    job.forEach(
        tasks,
        task -> {
          for (int i = task; i < count; i += tasks) {
            work.accept(i);
          }
        });
  }

  @Override
  public void prepareFolds(int[] nodes, Job job) {
    inTurns(nodes.length, job, i -> leaveOutEachFold(nodes[i]));
  }

  private void leaveOutEachFold(int node) {
    Moments[] own = new Moments[Cells.FOLDS];
    for (int fold = 0; fold < Cells.FOLDS; fold++) {
      own[fold] = sums(tree.nodes[node], fold);
    }
    Moments[] without = Cells.withoutEachFold(own, Moments::new, Moments::add);
    for (int fold = 0; fold <= Cells.ALL; fold++) {
      moments[fold][node] = without[fold];
    }
  }

  private Moments sums(LineWindows.Node node, int fold) {
    double origin = tree.origin(node);
    double perScale = 1 / tree.scale(node);
    double[] places = tree.cells.places;
    double[] precision = responses.precision()[fold];
    double[] weighted = responses.weighted()[fold];
    int[] cells = tree.cells.cellsOf(fold);
    // Local, so that the compiler keeps it in registers.
    Moments running = new Moments();
    for (int i = node.firstAmong(cells); i < cells.length && cells[i] < node.to(); i++) {
      int cell = cells[i];
      double weight = tree.weight(node, cell);
      running.add(
          (places[cell] - origin) * perScale, weight * precision[cell], weight * weighted[cell]);
    }
    Moments sums = new Moments();
    sums.add(running);
    return sums;
  }

  @Override
  public LocalFits fits(int degree, int fold) {
    return new Fits(degree, moments[fold]);
  }

  private final class Fits extends LineFits implements LocalFits {
    private final int degree;
    private final Moments[] training;
    private final Polynomial[] fits = new Polynomial[tree.size()];
    private final Polynomial rebased = new Polynomial();

    Fits(int degree, Moments[] training) {
      super(LineSquares.this.tree);
      this.degree = degree;
      this.training = training;
    }

    @Override
    public boolean usable(int index) {
      LineWindows.Node node = tree.nodes[index];
      return node.to() - node.from() > degree && tree.rows(index) >= ROWS_PER_TERM * (degree + 1);
    }

    @Override
    Polynomial fit(int index) {
      if (fits[index] == null) {
        LineWindows.Node node = tree.nodes[index];
        fits[index] = new Polynomial();
        fits[index].clear(tree.origin(node), tree.scale(node));
        (training[index].totalWeight() > 0 ? training : moments[Cells.ALL])
            [index].fit(degree, fits[index].coefficients);
      }
      return fits[index];
    }

    @Override
    public double excess(int index, int other) {
      Polynomial own = fit(index);
      rebased.rebase(fit(other), own.origin(), own.scale());
      double[] a = own.coefficients;
      double[] b = rebased.coefficients;
      return training[index].sumOfSquares(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]) / 2;
    }
  }
}
