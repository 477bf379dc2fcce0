package org.localqr.internal.local;

/** One window of the path at a point, counted from the narrowest, and its fit there. */
public record PathStep(int degree, int index, double bandwidth, double estimate, boolean selected) {

  public PathStep shifted(double by) {
    return new PathStep(degree, index, bandwidth, by + estimate, selected);
  }
}
