package org.localqr.internal.local;

/** One window of the path at a point, counted from the narrowest, and its fit there. */
public record PathStep(
    int degree, int index, double bandwidth, double estimate, boolean selected, Test test) {
  /** The test of a step, which fails if statistic > criticalValue × scale. */
  public record Test(double statistic, double criticalValue, double scale) {
    public static final Test NONE = new Test(Double.NaN, Double.NaN, Double.NaN);
  }

  public PathStep shifted(double by) {
    return new PathStep(degree, index, bandwidth, by + estimate, selected, test);
  }
}
