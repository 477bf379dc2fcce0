package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Numbers;

/**
 * Overlapping windows at every scale. Each has a parent at the next scale, which comes before it.
 */
public interface WindowTree {
  /**
   * Along a line, the ratio between successive scales. The average over windows makes up for steps
   * coarser than the paper's.
   */
  double GROWTH = 1.6;

  /**
   * Receives a bin with the weight that a window has there, which falls to 0 at the window's edge.
   */
  interface TaperVisitor {
    void visit(int bin, double taper);
  }

  Bins bins();

  /** The multiple of the critical values at which a {@link Pruning} stops, or 0 for none. */
  double pruningFactor();

  /** By how many scales the user wants every chosen window to be wider. */
  double widening();

  /** The ratio between the rows of successive scales. */
  default double growth() {
    return GROWTH;
  }

  int size();

  /** The parent of a window, or -1. */
  int parent(int node);

  /** Whether a window is one of the smallest, which have the votes. */
  boolean isLeaf(int node);

  int rows(int node);

  /** Half the share of the bins that a window spans. */
  double halfShare(int node);

  /** The bandwidth at which the kernel has the width of a window. */
  double bandwidth(int node);

  /** The number of coefficients of a fit. */
  int terms(int degree);

  /**
   * Whether a polynomial through a window's bins also holds between them. Along a line, a window
   * with few bins just loses its highest terms.
   */
  default boolean interpolates(int node, int degree) {
    return true;
  }

  /** The smallest window whose centre is nearest to a bin. */
  int leafNear(int bin);

  void forEachBin(int node, TaperVisitor visitor);

  /** Visits the bins with rows, each with its kernel weight in a window's fit. */
  void forEachWeight(int node, TaperVisitor visitor);

  /** For fits of at most some degree. */
  Fitter leastSquares(BinnedResponses responses, int degree);

  Fitter quantiles(QuantileProblem problem);

  /** Writes the first terms of a window's polynomial at a bin. */
  void features(int node, int bin, double[] terms);

  /** How often a window holds each of its rows, on average: above 1 if it exceeds a period. */
  default double repetition(int node) {
    return Numbers.clamp(2 * halfShare(node) * bins().copies, 1, bins().copies);
  }

  /**
   * The number of first bins that fits without a fold reach. A surface has many more without rows.
   */
  default int binsReached(int fold) {
    return bins().size();
  }

  /** Turns weighted sums into means, at least at some bins. It may overwrite the sums. */
  default double[] means(double[] sums, double[] totals, int[] bins) {
    for (int bin : bins) {
      sums[bin] = totals[bin] > 0 ? sums[bin] / totals[bin] : 0;
    }
    return sums;
  }
}
