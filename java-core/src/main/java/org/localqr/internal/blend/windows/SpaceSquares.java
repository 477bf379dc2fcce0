package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.QuadraticSums;
import org.localqr.internal.run.Job;

/** Least-squares fits in the balls of a tree. */
final class SpaceSquares implements Fitter.ByFold {
  private static final int TASKS = 16;

  private final SpaceWindows tree;

  private final QuadraticSums layout;

  /** For each ball, the sums of each fold that has any response. */
  private final double[][][] sums;

  /** Those folds. */
  private final int[] folds;

  SpaceSquares(SpaceWindows tree, BinnedResponses responses, int degree, Job job) {
    this.tree = tree;
    layout = new QuadraticSums(tree.quadratics, degree);
    folds =
        IntStream.range(0, Bins.FOLDS)
            .filter(fold -> Numbers.sum(responses.precision()[fold]) > 0)
            .toArray();
    sums = new double[tree.size()][folds.length][];
    // Wide balls come first, so each task takes an even share of every scale.
    job.forEach(
        TASKS,
        task -> {
          QuadraticSums.Adder adder = layout.new Adder();
          for (int node = task; node < sums.length; node += TASKS) {
            for (int i = 0; i < folds.length; i++) {
              sums[node][i] = sum(tree.nodes.get(node), responses, folds[i], adder);
            }
          }
        });
  }

  private double[] sum(
      SpaceWindows.Node node, BinnedResponses responses, int fold, QuadraticSums.Adder adder) {
    double[] precision = responses.precision()[fold];
    double[] weighted = responses.weighted()[fold];
    for (int i = 0; i < node.filled(); i++) {
      int bin = node.members()[i];
      if (precision[bin] > 0) {
        double weight = node.weights()[i];
        adder.add(
            tree.bins.places[bin], node.center(), weight * precision[bin], weight * weighted[bin]);
      }
    }
    return adder.take();
  }

  /** Subtracting a fold from the total would lose digits. */
  private Gram without(int fold, int node, int terms, double[] room) {
    Arrays.fill(room, 0);
    for (int i = 0; i < folds.length; i++) {
      if (folds[i] != fold) {
        Numbers.addMultiple(room, 1, sums[node][i]);
      }
    }
    return layout.gram(room, terms);
  }

  @Override
  public TestableFits fits(int degree, int fold) {
    double[][] fits = new double[sums.length][];
    double[] difference = new double[tree.terms(degree)];
    double[] room = new double[layout.size()];
    return new SpaceFits(tree, degree, fold) {
      /** A ball is tested against all its ancestors in a row, so the last one's sums are kept. */
      private int last = -1;

      private Gram ofLast = new Gram(0);

      private Gram gram(int node) {
        if (node != last) {
          ofLast = without(fold, node, terms, room);
          last = node;
        }
        return ofLast;
      }

      @Override
      public boolean usable(int index) {
        SpaceWindows.Node node = tree.nodes.get(index);
        return hasBins(node) && node.rows() >= LineSquares.ROWS_PER_TERM * terms;
      }

      @Override
      double[] fit(int node) {
        if (fits[node] == null) {
          fits[node] =
              (gram(node).totalWeight() > 0 ? gram(node) : without(Bins.ALL, node, terms, room))
                  .fit(terms);
        }
        return fits[node];
      }

      @Override
      public double excess(int node, int other) {
        recentre(other, node, difference);
        double[] own = fit(node);
        for (int m = 0; m < terms; m++) {
          difference[m] -= own[m];
        }
        return gram(node).sumOfSquares(difference, terms) / 2;
      }
    };
  }
}
