package org.localqr.internal.blend.windows;

import org.localqr.internal.local.Polynomial;

/** Fits along one predictor, whatever their loss. */
abstract class LineFits implements WindowModels {
  final LineWindows tree;

  LineFits(LineWindows tree) {
    this.tree = tree;
  }

  /** The fit in a window. The caller does not change it. */
  abstract Polynomial fit(int node);

  /** See {@link TestableFits#value}. */
  public double value(int node, double[] point) {
    return fit(node).value(point[0]);
  }

  @Override
  public void addTo(int index, double votes, int[] bins, double[] sums, double[] totals) {
    LineWindows.Node node = tree.nodes[index];
    double[] x = tree.bins.places;
    Polynomial fit = fit(index);
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    double c0 = fit.coefficients[0];
    double c1 = fit.coefficients[1];
    double c2 = fit.coefficients[2];
    double c3 = fit.coefficients[3];
    if (bins.length == x.length) {
      // Without the list of bins, this becomes vector code.
      for (int bin = node.from(), to = node.to(); bin < to; bin++) {
        double weight = votes * node.taper(x[bin]);
        double t = (x[bin] - origin) * perScale;
        sums[bin] += weight * (c0 + t * (c1 + t * (c2 + t * c3)));
        totals[bin] += weight;
      }
      return;
    }
    for (int i = node.firstAmong(bins); i < bins.length && bins[i] < node.to(); i++) {
      int bin = bins[i];
      double weight = votes * node.taper(x[bin]);
      double t = (x[bin] - origin) * perScale;
      sums[bin] += weight * (c0 + t * (c1 + t * (c2 + t * c3)));
      totals[bin] += weight;
    }
  }

  @Override
  public double misfit(int index, double[] curve, double[] precision) {
    LineWindows.Node node = tree.nodes[index];
    double[] x = tree.bins.places;
    Polynomial fit = fit(index);
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    double[] c = fit.coefficients;
    double sum = 0;
    for (int bin = node.from(), to = node.to(); bin < to; bin++) {
      double t = (x[bin] - origin) * perScale;
      double error = c[0] + t * (c[1] + t * (c[2] + t * c[3])) - curve[bin];
      sum += precision[bin] * node.taper(x[bin]) * error * error;
    }
    return sum;
  }
}
