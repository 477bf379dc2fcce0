package org.localqr.internal.window;

/** One window of the path at a point, counted from the narrowest, and its fit there. */
public record Step(int degree, int index, double bandwidth, double estimate, boolean selected) {
  public Step inUnitsOf(double length) {
    return new Step(degree, index, bandwidth / length, estimate, selected);
  }

  public Step shifted(double by) {
    return new Step(degree, index, bandwidth, by + estimate, selected);
  }
}
