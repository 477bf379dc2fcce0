package org.localqr.internal.blend.windows;

import java.util.function.IntConsumer;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.numeric.Moments;
import org.localqr.internal.run.Job;

/** Least-squares fits in the windows of a tree. */
final class LineSquares implements Fitter.ByFold {
  /** Rows that a window needs for each coefficient. */
  static final double ROWS_PER_TERM = 2.5;

  /** Sums over fewer bins than this are not worth a thread. */
  private static final int BINS_PER_TASK = 128;

  private final LineWindows tree;
  private final BinnedResponses responses;

  /** For each fold and window, the sums without that fold. */
  private final Moments[][] moments;

  LineSquares(LineWindows tree, BinnedResponses responses) {
    this.tree = tree;
    this.responses = responses;
    moments = new Moments[Bins.ALL + 1][tree.size()];
  }

  @Override
  public void preparePruning(Job job) {
    inTurns(tree.size(), job, node -> moments[Bins.ALL][node] = sums(tree.nodes[node], Bins.ALL));
  }

  /** Wide windows come first, so each task takes an even share of every scale. */
  private void inTurns(int count, Job job, IntConsumer work) {
    int tasks = tree.bins.size() / BINS_PER_TASK + 1;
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
    Moments[] own = new Moments[Bins.FOLDS];
    for (int fold = 0; fold < Bins.FOLDS; fold++) {
      own[fold] = sums(tree.nodes[node], fold);
    }
    Moments[] without = Bins.withoutEachFold(own, Moments::new, Moments::add);
    for (int fold = 0; fold <= Bins.ALL; fold++) {
      moments[fold][node] = without[fold];
    }
  }

  private Moments sums(LineWindows.Node node, int fold) {
    double origin = tree.origin(node);
    double perScale = 1 / tree.scale(node);
    double[] places = tree.bins.places;
    double[] precision = responses.precision()[fold];
    double[] weighted = responses.weighted()[fold];
    int[] bins = tree.bins.binsOf(fold);
    // Local, so that the compiler keeps it in registers.
    Moments running = new Moments();
    for (int i = node.firstAmong(bins); i < bins.length && bins[i] < node.to(); i++) {
      int bin = bins[i];
      double weight = tree.weight(node, bin);
      running.add(
          (places[bin] - origin) * perScale, weight * precision[bin], weight * weighted[bin]);
    }
    Moments sums = new Moments();
    sums.add(running);
    return sums;
  }

  @Override
  public TestableFits fits(int degree, int fold) {
    return new Fits(degree, moments[fold]);
  }

  private final class Fits extends LineFits implements TestableFits {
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
        (training[index].totalWeight() > 0 ? training : moments[Bins.ALL])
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
