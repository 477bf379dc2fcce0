package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.localqr.internal.numeric.Numbers;

/**
 * One curve fitted alone to the working residuals at its knots, with the bends as smooth as the
 * marginal likelihood has them. {@link DetailSearch} compares such fits.
 */
final class CurveFit {
  /** The bends' variance is tried in steps of this factor. */
  private static final double STEP = 4;

  /** The search for it ends once the log-likelihood has fallen by this much. */
  private static final double NEGLIGIBLE = 10;

  /** The precision and the precision times the response, at each place. */
  record Residuals(TermBins bins, double[] precisions, double[] sums) {}

  final Residuals residuals;
  final CurveBasis curve;
  final Term term;

  /** The prior variance of each detail's first column. */
  final double[] sizes;

  /** Of the term's columns, and last the constant. */
  final Likelihood likelihood;

  /** The best prior variances, and their log-likelihood. */
  double[] variances;

  double evidence;

  /** {@code vague} is the prior variance of the lines and the constant. */
  CurveFit(Residuals residuals, CurveBasis curve, Term term, double[] sizes, double vague) {
    this.residuals = residuals;
    this.curve = curve;
    this.term = term;
    this.sizes = sizes;
    int size = term.columns();
    double precision = Numbers.sum(residuals.precisions);
    double[] withConstant =
        Numbers.joined(term.products(residuals.precisions), new double[] {precision});
    double[][] products = Arrays.copyOf(term.crossProducts(residuals.precisions), size + 1);
    Arrays.setAll(
        products,
        k ->
            k == size ? withConstant : Numbers.joined(products[k], new double[] {withConstant[k]}));
    likelihood =
        new Likelihood(
            products,
            Numbers.joined(
                term.products(residuals.sums), new double[] {Numbers.sum(residuals.sums)}));
    variances = fixedVariances(vague);
    double[] spline = term.components.get(0).spectra().get(0);
    Arrays.setAll(variances, k -> k < spline.length ? spline[k] / precision / STEP : variances[k]);
    evidence = likelihood.logBayesFactor(variances);
    for (double[] spectrum : term.components.get(0).spectra()) {
      double best = Double.NEGATIVE_INFINITY;
      double found = best;
      for (double scale = STEP / precision;
          found >= best - NEGLIGIBLE && scale < vague * 1e4;
          scale *= STEP) {
        double[] tried = variances.clone();
        for (int k = 0; k < spectrum.length; k++) {
          tried[k] = scale * spectrum[k];
        }
        found = likelihood.logBayesFactor(tried);
        best = Math.max(best, found);
        if (found > evidence) {
          evidence = found;
          variances = tried;
        }
      }
    }
  }

  private double[] fixedVariances(double vague) {
    List<double[]> parts = new ArrayList<>();
    int firstDetail = term.components.size() - sizes.length;
    for (int c = 0; c < term.components.size(); c++) {
      double[] spectrum = term.components.get(c).spectra().get(0);
      double scale = c < firstDetail ? vague : sizes[c - firstDetail] / spectrum[0];
      parts.add(Arrays.stream(spectrum).map(share -> share * scale).toArray());
    }
    parts.add(new double[] {vague});
    return Numbers.joined(parts.toArray(double[][]::new));
  }

  /** The posterior mean at each place. */
  double[] fitted() {
    double[] mean = likelihood.posteriorMean(variances);
    return Arrays.stream(term.function(mean, 0))
        .map(value -> value + mean[mean.length - 1])
        .toArray();
  }

  /** The best variances, with those of the bends divided by a factor. */
  double[] stiffer(double factor) {
    return Numbers.tabulate(variances.length, k -> variances[k] / (k < curve.waves() ? factor : 1));
  }
}
