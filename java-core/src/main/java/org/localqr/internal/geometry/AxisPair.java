package org.localqr.internal.geometry;

/** Two predictors, by their numbers. */
public record AxisPair(int first, int second) {
  public AxisPair swapped() {
    return new AxisPair(second, first);
  }

  /** Whether it has the same two predictors, in either order. */
  public boolean joinsLike(AxisPair other) {
    return equals(other) || equals(other.swapped());
  }

  public boolean has(int axis) {
    return first == axis || second == axis;
  }
}
