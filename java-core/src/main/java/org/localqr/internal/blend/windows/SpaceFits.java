package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Quadratics;

/** Fits over several predictors, whatever their loss. */
abstract class SpaceFits implements TestableFits {
  /** Bins that a ball needs for each coefficient. */
  private static final double BINS_PER_TERM = 1.5;

  final SpaceWindows tree;
  final int terms;
  final int fold;

  /** Room for one offset from a centre. */
  final double[] offset;

  /** See {@link Quadratics#values}. */
  private final double[][] room;

  SpaceFits(SpaceWindows tree, int degree, int fold) {
    room = new double[tree.quadratics.predictors() + 1][fold == Bins.ALL ? tree.bins.size() : 0];
    this.tree = tree;
    this.fold = fold;
    terms = tree.terms(degree);
    offset = new double[tree.quadratics.predictors()];
  }

  /** The coefficients around a ball's centre. The caller does not change them. */
  abstract double[] fit(int node);

  boolean hasBins(SpaceWindows.Node node) {
    return node.filled() >= BINS_PER_TERM * terms;
  }

  /** Writes the coefficients of one ball's fit around the centre of another. */
  void recentre(int node, int around, double[] coefficients) {
    double[] fit = fit(node);
    tree.offset(tree.nodes.get(node), tree.nodes.get(around).center(), offset);
    tree.quadratics.recentre(fit, offset, coefficients);
  }

  @Override
  public double value(int node, double[] point) {
    double[] fit = fit(node);
    tree.offset(tree.nodes.get(node), point, offset);
    return tree.quadratics.value(fit, offset);
  }

  @Override
  public void addTo(int index, double votes, int[] bins, double[] sums, double[] totals) {
    SpaceWindows.Node node = tree.nodes.get(index);
    double[] fit = fit(index);
    int[] members = node.members();
    double[] tapers = node.tapers();
    if (fold == Bins.ALL) {
      double[] values =
          tree.quadratics.values(fit, tree.bins.coordinates, node.center(), members, room);
      for (int i = 0; i < members.length; i++) {
        double weight = votes * (tapers[i] + 1e-12);
        sums[members[i]] += weight * values[i];
        totals[members[i]] += weight;
      }
      return;
    }
    for (int i = 0; i < node.filled(); i++) {
      if (isAmong(members[i], bins)) {
        double weight = votes * (tapers[i] + 1e-12);
        sums[members[i]] += weight * value(index, tree.bins.places[members[i]]);
        totals[members[i]] += weight;
      }
    }
  }

  private boolean[] wanted = new boolean[0];

  /** The bins are the same in every call. */
  private boolean isAmong(int bin, int[] bins) {
    if (wanted.length == 0) {
      wanted = new boolean[tree.bins.size()];
      for (int member : bins) {
        wanted[member] = true;
      }
    }
    return wanted[bin];
  }
}
