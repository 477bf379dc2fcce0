package org.localqr.internal.blend.windows;

import org.localqr.internal.window.Polynomial;

/** Fits along one predictor, whatever their loss. */
abstract class LineFits implements LocalFits {
  final LineWindows tree;

  LineFits(LineWindows tree) {
    this.tree = tree;
  }

  /** The fit in a window. The caller does not change it. */
  abstract Polynomial fit(int node);

  @Override
  public double value(int node, double[] point) {
    return fit(node).value(point[0]);
  }

  @Override
  public void addTo(int index, double votes, int[] cells, double[] sums, double[] totals) {
    LineWindows.Node node = tree.nodes[index];
    double[] x = tree.cells.places;
    Polynomial fit = fit(index);
    double[] c = fit.coefficients;
    double perScale = 1 / fit.scale();
    for (int i = node.firstAmong(cells); i < cells.length && cells[i] < node.to(); i++) {
      int cell = cells[i];
      double weight = votes * node.taper(x[cell]);
      double t = (x[cell] - fit.origin()) * perScale;
      sums[cell] += weight * (c[0] + t * (c[1] + t * (c[2] + t * c[3])));
      totals[cell] += weight;
    }
  }
}
