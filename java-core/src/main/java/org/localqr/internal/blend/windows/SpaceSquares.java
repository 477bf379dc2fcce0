package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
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

  private final BinnedResponses responses;

  /** For each ball that is fitted without folds, the sums of each. */
  private final double[][][] ofFolds;

  /** For each ball, the sums of all rows, if the tree is pruned. */
  private final double[][] ofAll;

  SpaceSquares(SpaceWindows tree, BinnedResponses responses, int degree) {
    this.tree = tree;
    this.responses = responses;
    layout = new QuadraticSums(tree.quadratics, degree);
    ofFolds = new double[tree.size()][0][];
    ofAll = new double[tree.size()][];
  }

  @Override
  public void preparePruning(Job job) {
    inTurns(tree.size(), job, (adder, node) -> ofAll[node] = sum(node, Bins.ALL, adder));
  }

  @Override
  public void prepareFolds(int[] nodes, Job job) {
    inTurns(
        nodes.length,
        job,
        (adder, i) -> {
          ofFolds[nodes[i]] = new double[Bins.FOLDS][];
          for (int fold = 0; fold < Bins.FOLDS; fold++) {
            ofFolds[nodes[i]][fold] = sum(nodes[i], fold, adder);
          }
        });
  }

  /** Wide balls come first, so each task takes an even share of every scale. */
  private void inTurns(int count, Job job, ObjIntConsumer<QuadraticSums.Adder> work) {
    job.forEach(
        TASKS,
        task -> {
          QuadraticSums.Adder adder = layout.new Adder();
          for (int i = task; i < count; i += TASKS) {
            work.accept(adder, i);
          }
        });
  }

  private double[] sum(int index, int fold, QuadraticSums.Adder adder) {
    SpaceWindows.Node node = tree.nodes.get(index);
    return adder.sum(
        tree.bins.coordinates,
        node.center(),
        node.members().bins(),
        node.weights(),
        responses.precision()[fold],
        responses.weighted()[fold]);
  }

  /** Subtracting a fold from the total would lose digits. */
  private Gram without(int fold, int node, int terms, double[] room) {
    if (fold == Bins.ALL && ofAll[node] != null) {
      return layout.gram(ofAll[node], terms);
    }
    Arrays.fill(room, 0);
    for (int other = 0; other < Bins.FOLDS; other++) {
      if (other != fold) {
        Numbers.addMultiple(room, 1, ofFolds[node][other]);
      }
    }
    return layout.gram(room, terms);
  }

  @Override
  public TestableFits fits(int degree, int fold) {
    double[][] fits = new double[tree.size()][];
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
