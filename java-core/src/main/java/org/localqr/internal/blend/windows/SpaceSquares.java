package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Gram;
import org.localqr.internal.window.Quadratics;

/** Least-squares fits in the balls of a tree. */
final class SpaceSquares implements Fitter.ByFold {
  private final SpaceWindows tree;

  /** For each ball, its sums without each fold. */
  private final Gram[][] grams;

  SpaceSquares(SpaceWindows tree, Responses responses, Job job) {
    this.tree = tree;
    grams = new Gram[tree.size()][];
    job.forEach(
        grams.length, node -> grams[node] = withoutEachFold(tree.nodes.get(node), responses));
  }

  private Gram[] withoutEachFold(SpaceWindows.Node node, Responses responses) {
    double[] offset = new double[node.center().length];
    double[] features = new double[tree.terms(Quadratics.HIGHEST_DEGREE)];
    Gram[] own = new Gram[Cells.FOLDS];
    Arrays.setAll(own, fold -> new Gram(features.length));
    for (int i = 0; i < node.filled(); i++) {
      int cell = node.members()[i];
      double weight = tree.describe(node, cell, offset, features);
      for (int fold = 0; fold < Cells.FOLDS; fold++) {
        if (responses.precision()[fold][cell] > 0) {
          own[fold].add(
              features,
              weight * responses.precision()[fold][cell],
              weight * responses.weighted()[fold][cell]);
        }
      }
    }
    return Cells.withoutEachFold(own, () -> new Gram(features.length), Gram::add);
  }

  @Override
  public LocalFits fits(int degree, int fold) {
    double[][] fits = new double[grams.length][];
    double[] difference = new double[tree.terms(degree)];
    return new SpaceFits(tree, degree, fold) {
      @Override
      public boolean usable(int index) {
        SpaceWindows.Node node = tree.nodes.get(index);
        return hasCells(node) && node.rows() >= LineSquares.ROWS_PER_TERM * terms;
      }

      @Override
      double[] fit(int node) {
        if (fits[node] == null) {
          fits[node] =
              grams[node][grams[node][fold].totalWeight() > 0 ? fold : Cells.ALL].fit(terms);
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
        return grams[node][fold].sumOfSquares(difference, terms) / 2;
      }
    };
  }
}
