package org.localqr.internal.terms.forest;

/**
 * How a {@link Grove} is grown.
 *
 * @param trees a power of two
 * @param bag the share of the blocks that a tree has. The others are out of its bag
 * @param leafRows the fewest rows of a leaf
 * @param features the share of the features that is tried at each split
 * @param cuts the number of random cuts that is tried in each
 * @param values a tree keeps about this many values. With more rows, they are pooled
 * @param pooled each is the mean of at least this many rows
 */
public record Growth(
    int trees, double bag, int leafRows, double features, int cuts, int values, int pooled) {
  /** A tree has at most one leaf for this many of the values that it may keep. */
  private static final int VALUES_PER_LEAF = 5;

  /** With leaves large enough for some rows, and then times a factor. */
  public Growth forRows(int rows, double factor) {
    double least = Math.max(leafRows, bag * rows * VALUES_PER_LEAF / values / 2);
    return new Growth(
        trees, bag, (int) Math.max(1, Math.round(factor * least)), features, cuts, values, pooled);
  }
}
