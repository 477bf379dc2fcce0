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
  private double[][] room;

  SpaceFits(SpaceWindows tree, int degree, int fold) {
    room = new double[tree.quadratics.predictors() + 1][0];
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

  /** Of a ball's fit at the first of some places. The next call overwrites them. */
  double[] values(int node, double[][] coordinates, int[] places, int count) {
    double[] fit = fit(node);
    if (room[0].length < count) {
      room = new double[room.length][Math.max(count, 2 * room[0].length)];
    }
    return tree.quadratics.values(
        fit, coordinates, tree.nodes.get(node).center(), places, count, room);
  }

  /** Without a fold, it adds to all bins that have rows, as that is quicker than to choose. */
  @Override
  public void addTo(int index, double votes, int[] bins, double[] sums, double[] totals) {
    SpaceWindows.Node node = tree.nodes.get(index);
    addTo(index, votes, node.members(), sums, totals);
    if (fold == Bins.ALL) {
      addTo(index, votes, node.empty().get(), sums, totals);
    }
  }

  private void addTo(
      int index, double votes, SpaceWindows.Reach reach, double[] sums, double[] totals) {
    int[] members = reach.bins();
    double[] tapers = reach.tapers();
    double[] values = values(index, tree.bins.coordinates, members, members.length);
    for (int i = 0; i < members.length; i++) {
      double weight = votes * (tapers[i] + 1e-12);
      sums[members[i]] += weight * values[i];
      totals[members[i]] += weight;
    }
  }

  @Override
  public double misfit(int index, double[] curve, double[] precision) {
    SpaceWindows.Node node = tree.nodes.get(index);
    int[] members = node.members().bins();
    double[] values = values(index, tree.bins.coordinates, members, node.filled());
    double sum = 0;
    for (int i = 0; i < node.filled(); i++) {
      double error = values[i] - curve[members[i]];
      sum += precision[members[i]] * node.members().tapers()[i] * error * error;
    }
    return sum;
  }
}
