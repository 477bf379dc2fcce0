package org.localqr.internal.blend.windows;

import org.localqr.internal.window.Polynomial;

/** Fits along one predictor, whatever their loss. */
abstract class LineFits implements WindowModels {
  final LineWindows tree;

  LineFits(LineWindows tree) {
    this.tree = tree;
  }

  /** The fit in a window. The caller does not change it. */
  abstract Polynomial fit(int node);

  /** See {@link LocalFits#value}. */
  public double value(int node, double[] point) {
    return fit(node).value(point[0]);
  }

  @Override
  public void addTo(int index, double votes, int[] cells, double[] sums, double[] totals) {
    LineWindows.Node node = tree.nodes[index];
    double[] x = tree.cells.places;
    Polynomial fit = fit(index);
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    double c0 = fit.coefficients[0];
    double c1 = fit.coefficients[1];
    double c2 = fit.coefficients[2];
    double c3 = fit.coefficients[3];
    if (cells.length == x.length) {
      // Without the list of cells, this becomes vector code.
      for (int cell = node.from(), to = node.to(); cell < to; cell++) {
        double weight = votes * node.taper(x[cell]);
        double t = (x[cell] - origin) * perScale;
        sums[cell] += weight * (c0 + t * (c1 + t * (c2 + t * c3)));
        totals[cell] += weight;
      }
      return;
    }
    for (int i = node.firstAmong(cells); i < cells.length && cells[i] < node.to(); i++) {
      int cell = cells[i];
      double weight = votes * node.taper(x[cell]);
      double t = (x[cell] - origin) * perScale;
      sums[cell] += weight * (c0 + t * (c1 + t * (c2 + t * c3)));
      totals[cell] += weight;
    }
  }
}
