package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Some {@link WindowAverage}s of one tree, mixed, with their windows and weights held fixed. That
 * is a linear map of the responses, and so carries their errors to the curve. To first order, a
 * local quantile is such a map too (Chaudhuri 1991).
 *
 * @param weights of each average at each bin
 * @param precision of the response in each bin
 */
public record LinearSmoother(List<WindowAverage> averages, double[][] weights, double[] precision) {
  /** A window's fit is left out if it has less than this share of the curve at all its bins. */
  private static final double NEGLIGIBLE = 0.002;

  public Draws apply(Draws responses, Job job) {
    WindowTree tree = averages.get(0).tree;
    double[][] sums = new double[precision.length][responses.columns()];
    double[] reached = new double[precision.length];
    double[][] votes = averages.stream().map(WindowAverage::votesInTree).toArray(double[][]::new);
    double[][] shares = new double[votes.length][];
    Arrays.setAll(shares, k -> averages.get(k).perVote(weights[k]));
    double[] share = new double[precision.length];
    for (int node = 0; node < tree.size(); node++) {
      job.checkCancelled();
      int window = node;
      Sums own = null;
      for (int degree = 3; degree >= 0; degree--) {
        int wanted = degree;
        int[] voters =
            IntStream.range(0, votes.length)
                .filter(k -> votes[k][window] > 0 && averages.get(k).degree == wanted)
                .toArray();
        double[] most = new double[1];
        if (voters.length > 0) {
          tree.forEachBin(
              node,
              (bin, taper) -> {
                share[bin] = 0;
                for (int k : voters) {
                  share[bin] += taper * votes[k][window] * shares[k][bin];
                }
                most[0] = Math.max(most[0], share[bin]);
              });
        }
        if (most[0] > NEGLIGIBLE) {
          own = own == null ? new Sums(tree, node, tree.terms(degree), responses) : own;
          own.addFit(tree.terms(degree), share, sums, reached);
        }
      }
    }
    for (int bin = 0; bin < sums.length; bin++) {
      int at = bin;
      int near = tree.bins().nearestWithRows(bin);
      double wanted = Arrays.stream(weights).mapToDouble(own -> own[at]).sum();
      if (near != bin && reached[near] > 0) {
        Numbers.addMultiple(sums[bin], (wanted - reached[bin]) / reached[near], sums[near]);
      }
    }
    return new Draws(sums);
  }

  /** The normal equations of one window, with a right-hand side for each draw. */
  private final class Sums {
    private final WindowTree tree;
    private final int node;
    private final Gram gram;
    private final double[][] right;

    Sums(WindowTree tree, int node, int terms, Draws responses) {
      this.tree = tree;
      this.node = node;
      gram = new Gram(terms);
      right = new double[terms][responses.columns()];
      double[] features = new double[terms];
      tree.forEachWeight(
          node,
          (bin, kernel) -> {
            tree.features(node, bin, features);
            double weight = kernel * precision[bin];
            gram.add(features, weight, 0);
            for (int m = 0; m < terms; m++) {
              Numbers.addMultiple(right[m], weight * features[m], responses.rows()[bin]);
            }
          });
    }

    void addFit(int terms, double[] share, double[][] sums, double[] reached) {
      Gram.Factor factor = gram.factor(terms);
      double[] features = new double[terms];
      // The copies of a row that a period makes have one error, where the draws have several.
      double repeated = Math.sqrt(tree.repetition(node));
      tree.forEachBin(
          node,
          (bin, taper) -> {
            tree.features(node, bin, features);
            factor.solve(features, features);
            for (int m = 0; m < terms; m++) {
              Numbers.addMultiple(sums[bin], repeated * share[bin] * features[m], right[m]);
            }
            reached[bin] += share[bin];
          });
    }
  }
}
