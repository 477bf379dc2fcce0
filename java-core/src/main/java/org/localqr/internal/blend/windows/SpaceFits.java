package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.cells.Cells;

/** Fits over several predictors, whatever their loss. */
abstract class SpaceFits implements LocalFits {
  /** Cells that a ball needs for each coefficient. */
  private static final double CELLS_PER_TERM = 1.5;

  final SpaceWindows tree;
  final int terms;
  final int fold;

  /** Room for one offset from a centre. */
  final double[] offset;

  SpaceFits(SpaceWindows tree, int degree, int fold) {
    this.tree = tree;
    this.fold = fold;
    terms = tree.terms(degree);
    offset = new double[tree.quadratics.predictors()];
  }

  /** The coefficients around a ball's centre. The caller does not change them. */
  abstract double[] fit(int node);

  boolean hasCells(SpaceWindows.Node node) {
    return node.filled() >= CELLS_PER_TERM * terms;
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
  public void addTo(int index, double votes, int[] cells, double[] sums, double[] totals) {
    SpaceWindows.Node node = tree.nodes.get(index);
    double[] fit = fit(index);
    for (int i = 0; i < (fold == Cells.ALL ? node.members().length : node.filled()); i++) {
      int cell = node.members()[i];
      if (isAmong(cell, cells)) {
        double weight =
            votes
                * (SpaceWindows.taper(tree.offset(node, tree.cells.places[cell], offset)) + 1e-12);
        sums[cell] += weight * tree.quadratics.value(fit, offset);
        totals[cell] += weight;
      }
    }
  }

  private boolean[] wanted = new boolean[0];

  /** The cells are the same in every call. */
  private boolean isAmong(int cell, int[] cells) {
    if (wanted.length == 0) {
      wanted = new boolean[tree.cells.size()];
      for (int member : cells) {
        wanted[member] = true;
      }
    }
    return wanted[cell];
  }
}
