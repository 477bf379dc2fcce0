package org.localqr.internal.numeric;

/** The sums behind a weighted least-squares polynomial in a variable t. */
public final class Moments {

  /** A term with less than this share of its size left by the lower terms is undetermined. */
  private static final double SINGULAR = 1e-9;

  /** The weighted sums of the powers of t, and of the response times those. */
  private double m0;

  private double m1;
  private double m2;
  private double m3;
  private double m4;
  private double m5;
  private double m6;
  private double r0;
  private double r1;
  private double r2;
  private double r3;

  public void add(double t, double weight, double weightedResponse) {
    double square = t * t;
    double cube = square * t;
    m0 += weight;
    m1 += weight * t;
    m2 += weight * square;
    m3 += weight * cube;
    m4 += weight * square * square;
    m5 += weight * square * cube;
    m6 += weight * cube * cube;
    r0 += weightedResponse;
    r1 += weightedResponse * t;
    r2 += weightedResponse * square;
    r3 += weightedResponse * cube;
  }

  public void add(Moments other) {
    m0 += other.m0;
    m1 += other.m1;
    m2 += other.m2;
    m3 += other.m3;
    m4 += other.m4;
    m5 += other.m5;
    m6 += other.m6;
    r0 += other.r0;
    r1 += other.r1;
    r2 += other.r2;
    r3 += other.r3;
  }

  public double totalWeight() {
    return m0;
  }

  /** The weighted sum of squares of the polynomial with these four coefficients. */
  public double sumOfSquares(double c0, double c1, double c2, double c3) {
    return c0 * (c0 * m0 + 2 * (c1 * m1 + c2 * m2 + c3 * m3))
        + c1 * (c1 * m2 + 2 * (c2 * m3 + c3 * m4))
        + c2 * (c2 * m4 + 2 * c3 * m5)
        + c3 * c3 * m6;
  }

  /** Writes the least-squares coefficients, leaving zero those that the points do not determine. */
  public void fit(int degree, double[] coefficients) {
    solve(degree, r0, r1, r2, r3, coefficients);
  }

  /** Writes the polynomial whose product with the weights gives each point's share in fit(t). */
  public void equivalentKernel(int degree, double t, double[] coefficients) {
    solve(degree, 1, t, t * t, t * t * t, coefficients);
  }

  /** Solves the normal equations by an unrolled LDL' factorisation, dropping singular terms. */
  public void solve(int degree, double b0, double b1, double b2, double b3, double[] out) {
    double inverse0 = m0 > 0 ? 1 / m0 : 0;
    double l10 = m1 * inverse0;
    double l20 = m2 * inverse0;
    double l30 = m3 * inverse0;
    double d1 = m2 - l10 * m1;
    double inverse1 = degree >= 1 && d1 > SINGULAR * m2 ? 1 / d1 : 0;
    double u21 = m3 - l20 * m1;
    double u31 = m4 - l30 * m1;
    double l21 = u21 * inverse1;
    double l31 = u31 * inverse1;
    double d2 = m4 - l20 * m2 - l21 * u21;
    double inverse2 = degree >= 2 && inverse1 > 0 && d2 > SINGULAR * m4 ? 1 / d2 : 0;
    double u32 = m5 - l30 * m2 - l31 * u21;
    double l32 = u32 * inverse2;
    double d3 = m6 - l30 * m3 - l31 * u31 - l32 * u32;
    double inverse3 = degree >= 3 && inverse2 > 0 && d3 > SINGULAR * m6 ? 1 / d3 : 0;
    double y1 = b1 - l10 * b0;
    double y2 = b2 - l20 * b0 - l21 * y1;
    out[3] = (b3 - l30 * b0 - l31 * y1 - l32 * y2) * inverse3;
    out[2] = y2 * inverse2 - l32 * out[3];
    out[1] = y1 * inverse1 - l21 * out[2] - l31 * out[3];
    out[0] = b0 * inverse0 - l10 * out[1] - l20 * out[2] - l30 * out[3];
  }
}
