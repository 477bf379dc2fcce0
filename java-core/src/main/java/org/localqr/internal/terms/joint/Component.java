package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.localqr.internal.numeric.Numbers;

/**
 * Basis functions whose coefficients share one prior: normal, with an unknown scale that may be 0.
 *
 * @param columns each a function on the term's {@link TermBins}, with mean 0 over the rows
 * @param spectra the rival priors, each with a variance for every column. They are scaled so that
 *     the component's expected mean square is 1
 */
record Component(Kind kind, List<double[]> columns, List<double[]> spectra) {
  enum Kind {
    /** A line, the first harmonic of a period, or the effects of categories. */
    PLAIN,
    /** The smooth bends of a curve. */
    BENDS,
    /** A jump, a kink or a bump that a test has found. */
    DETAIL
  }

  static Component of(Kind kind, TermBins bins, List<double[]> columns, List<double[]> spectra) {
    double[] squares = columns.stream().mapToDouble(c -> bins.meanProduct(c, c)).toArray();
    List<double[]> scaled = new ArrayList<>();
    for (double[] spectrum : spectra) {
      double total = Math.max(Numbers.dot(spectrum, squares), Double.MIN_NORMAL);
      scaled.add(Arrays.stream(spectrum).map(variance -> variance / total).toArray());
    }
    return new Component(kind, columns, scaled);
  }

  /** With independent coefficients of equal variance. */
  static Component exchangeable(TermBins bins, List<double[]> columns) {
    return of(Kind.PLAIN, bins, columns, List.of(Numbers.filled(columns.size(), 1)));
  }

  int size() {
    return columns.size();
  }
}
