package org.localqr.internal.window;

/** The sums behind a weighted least-squares polynomial in a variable t. */
public final class Moments {
  private static final int TERMS = Polynomial.MOST_TERMS;
  private static final int POWERS = 2 * TERMS - 1;

  /** A term with less than this share of its size left by the lower terms is undetermined. */
  private static final double SINGULAR = 1e-9;

  private final double[] sums = new double[POWERS + TERMS];

  public void add(double t, double weight, double weightedResponse) {
    double square = t * t;
    double cube = square * t;
    sums[0] += weight;
    sums[1] += weight * t;
    sums[2] += weight * square;
    sums[3] += weight * cube;
    sums[4] += weight * square * square;
    sums[5] += weight * square * cube;
    sums[6] += weight * cube * cube;
    sums[POWERS] += weightedResponse;
    sums[POWERS + 1] += weightedResponse * t;
    sums[POWERS + 2] += weightedResponse * square;
    sums[POWERS + 3] += weightedResponse * cube;
  }

  public void add(Moments other) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += other.sums[i];
    }
  }

  public double totalWeight() {
    return sums[0];
  }

  /** The weighted sum of squares of the polynomial with these four coefficients. */
  public double sumOfSquares(double c0, double c1, double c2, double c3) {
    double[] m = sums;
    return c0 * (c0 * m[0] + 2 * (c1 * m[1] + c2 * m[2] + c3 * m[3]))
        + c1 * (c1 * m[2] + 2 * (c2 * m[3] + c3 * m[4]))
        + c2 * (c2 * m[4] + 2 * c3 * m[5])
        + c3 * c3 * m[6];
  }

  /** Writes the least-squares coefficients, leaving zero those that the points do not determine. */
  public void fit(int degree, double[] coefficients) {
    solve(degree, sums[POWERS], sums[POWERS + 1], sums[POWERS + 2], sums[POWERS + 3], coefficients);
  }

  /** Writes the polynomial whose product with the weights gives each point's share in fit(t). */
  public void equivalentKernel(int degree, double t, double[] coefficients) {
    solve(degree, 1, t, t * t, t * t * t, coefficients);
  }

  /** Solves the normal equations by an unrolled LDL' factorisation, dropping singular terms. */
  public void solve(int degree, double b0, double b1, double b2, double b3, double[] out) {
    double[] m = sums;
    double inverse0 = m[0] > 0 ? 1 / m[0] : 0;
    double l10 = m[1] * inverse0;
    double l20 = m[2] * inverse0;
    double l30 = m[3] * inverse0;
    double d1 = m[2] - l10 * m[1];
    double inverse1 = degree >= 1 && d1 > SINGULAR * m[2] ? 1 / d1 : 0;
    double u21 = m[3] - l20 * m[1];
    double u31 = m[4] - l30 * m[1];
    double l21 = u21 * inverse1;
    double l31 = u31 * inverse1;
    double d2 = m[4] - l20 * m[2] - l21 * u21;
    double inverse2 = degree >= 2 && inverse1 > 0 && d2 > SINGULAR * m[4] ? 1 / d2 : 0;
    double u32 = m[5] - l30 * m[2] - l31 * u21;
    double l32 = u32 * inverse2;
    double d3 = m[6] - l30 * m[3] - l31 * u31 - l32 * u32;
    double inverse3 = degree >= 3 && inverse2 > 0 && d3 > SINGULAR * m[6] ? 1 / d3 : 0;
    double y1 = b1 - l10 * b0;
    double y2 = b2 - l20 * b0 - l21 * y1;
    out[3] = (b3 - l30 * b0 - l31 * y1 - l32 * y2) * inverse3;
    out[2] = y2 * inverse2 - l32 * out[3];
    out[1] = y1 * inverse1 - l21 * out[2] - l31 * out[3];
    out[0] = b0 * inverse0 - l10 * out[1] - l20 * out[2] - l30 * out[3];
  }
}
