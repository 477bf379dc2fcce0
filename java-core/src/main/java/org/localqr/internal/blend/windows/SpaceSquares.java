package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.run.Job;

/** Least-squares fits in the balls of a tree. */
final class SpaceSquares implements Fitter.ByFold {
  private final SpaceWindows tree;

  /** For each ball, its sums without each fold. */
  private final Gram[][] grams;

  SpaceSquares(SpaceWindows tree, BinnedResponses responses, Job job) {
    this.tree = tree;
    grams = new Gram[tree.size()][];
    job.forEach(
        grams.length, node -> grams[node] = withoutEachFold(tree.nodes.get(node), responses));
  }

  private Gram[] withoutEachFold(SpaceWindows.Node node, BinnedResponses responses) {
    double[] offset = new double[node.center().length];
    double[] features = new double[tree.terms(Quadratics.HIGHEST_DEGREE)];
    Gram[] own = new Gram[Bins.FOLDS];
    Arrays.setAll(own, fold -> new Gram(features.length));
    for (int i = 0; i < node.filled(); i++) {
      int bin = node.members()[i];
      double weight = tree.describe(node, bin, offset, features);
      for (int fold = 0; fold < Bins.FOLDS; fold++) {
        if (responses.precision()[fold][bin] > 0) {
          own[fold].add(
              features,
              weight * responses.precision()[fold][bin],
              weight * responses.weighted()[fold][bin]);
        }
      }
    }
    return Bins.withoutEachFold(own, () -> new Gram(features.length), Gram::add);
  }

  @Override
  public TestableFits fits(int degree, int fold) {
    double[][] fits = new double[grams.length][];
    double[] difference = new double[tree.terms(degree)];
    return new SpaceFits(tree, degree, fold) {
      @Override
      public boolean usable(int index) {
        SpaceWindows.Node node = tree.nodes.get(index);
        return hasBins(node) && node.rows() >= LineSquares.ROWS_PER_TERM * terms;
      }

      @Override
      double[] fit(int node) {
        if (fits[node] == null) {
          fits[node] =
              grams[node][grams[node][fold].totalWeight() > 0 ? fold : Bins.ALL].fit(terms);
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
