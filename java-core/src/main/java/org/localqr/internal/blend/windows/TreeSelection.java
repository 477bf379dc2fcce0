package org.localqr.internal.blend.windows;

import org.localqr.internal.numeric.Numbers;

/**
 * Lepski's selection, with the paper's consistency test, on a tree of windows. From each smallest
 * window it goes up through the parents, and tests each against all the windows below it on the
 * way. A window near its critical value passes in part, so that the result is continuous in the
 * data.
 */
public final class TreeSelection {
  /**
   * The critical value is BASE + PER_TERM × terms + PER_LOG_WIDTH × log(all bins / the window's
   * half-width in bins). Like the paper's bound on z_l, it grows linearly in log(1 / width). The
   * three were tuned on simulations.
   */
  private static final double BASE = 0.5;

  /** Under the null, T is half a chi-squared variable, whose mean grows by 1/2 with each term. */
  private static final double PER_TERM = 0.4;

  /** Smaller windows face more tests, and so need more evidence. */
  private static final double PER_LOG_WIDTH = 0.8;

  /** A window passes wholly below (1 - SOFTNESS) critical values, and not above (1 + SOFTNESS). */
  private static final double SOFTNESS = 0.5;

  private final PrunedTree branches;
  private final TestableFits fits;
  private final double leastCritical;
  private final double rejectingRatio;
  private final boolean[] usable;

  /** For a window and each ancestor, the worst ratio of statistic to critical value on the way. */
  private final double[][] worst;

  /** How many of those steps stay below the ratio that rejects under every rule. */
  private final int[] steps;

  private TreeSelection(PrunedTree branches, TestableFits fits, int degree, double rejectingRatio) {
    this.branches = branches;
    this.fits = fits;
    this.rejectingRatio = rejectingRatio;
    leastCritical = BASE + PER_TERM * branches.tree.terms(degree);
    worst = new double[branches.size][];
    usable = new boolean[worst.length];
    steps = new int[worst.length];
    for (int node = 0; node < worst.length; node++) {
      if (branches.isTested[node]) {
        testAncestors(node);
      }
    }
  }

  /** For votes at any multiple of the critical values up to the given one. */
  public static TreeSelection upTo(
      double criticalFactor, PrunedTree branches, TestableFits fits, int degree) {
    return new TreeSelection(branches, fits, degree, criticalFactor * (1 + SOFTNESS));
  }

  /** How many ancestors of each window pass a test without softness. */
  static int[] stepsPassed(
      double criticalFactor, PrunedTree branches, TestableFits fits, int degree) {
    return new TreeSelection(branches, fits, degree, criticalFactor).steps;
  }

  private void testAncestors(int index) {
    int parent = branches.parents[index];
    if (parent < 0) {
      worst[index] = new double[1];
      return;
    }
    int node = branches.nodes[index];
    double[] inherited = worst[parent];
    double[] ratios = new double[steps[parent] + 2];
    usable[index] = fits.usable(node);
    double perCritical = 1 / (leastCritical + PER_LOG_WIDTH * branches.logWidths[index]);
    int step = 1;
    for (int ancestor = parent; step < ratios.length; step++) {
      double ratio = usable[index] ? fits.excess(node, branches.nodes[ancestor]) * perCritical : 0;
      ratio = ratio > inherited[step - 1] ? ratio : inherited[step - 1];
      ratios[step] = ratio > ratios[step - 1] ? ratio : ratios[step - 1];
      if (!(ratios[step] < rejectingRatio)) {
        break;
      }
      ancestor = branches.parents[ancestor];
    }
    worst[index] = ratios;
    steps[index] = step - 1;
  }

  /**
   * The votes that each window collects. In a test, each smallest window has one to give.
   *
   * @param widening each vote then moves up by this many scales, or in part to the two nearest
   */
  double[] votes(WindowRule rule, double widening) {
    double[] votes = new double[worst.length];
    int whole = (int) Math.floor(widening);
    for (int shift = whole; shift < widening + 1; shift++) {
      double share = 1 - Math.abs(shift - widening);
      for (int node = 0; node < votes.length; node++) {
        if (rule instanceof WindowRule.AtDepth fixed) {
          int beyond = Math.max(0, fixed.depth() - shift) - branches.depths[node];
          votes[node] +=
              beyond == 0 || (beyond > 0 && branches.tree.isLeaf(branches.nodes[node])) ? share : 0;
        } else if (rule instanceof WindowRule.Tested tested && branches.voters[node] > 0) {
          vote(node, tested.criticalFactor(), share, shift, votes);
        }
      }
    }
    return votes;
  }

  /** The ancestor of a window some scales above another one, but never one that is too small. */
  private int shifted(int start, int chosen, int shift) {
    int node = shift < 0 ? start : chosen;
    while (branches.parents[node] >= 0
        && (!usable[node] || branches.depths[node] > branches.depths[chosen] - shift)) {
      node = branches.parents[node];
    }
    return node;
  }

  /** Adds the votes that start at one window, shared among it and its ancestors. */
  public void vote(int start, double criticalFactor, double share, int shift, double[] votes) {
    double[] ratios = worst[start];
    double voters = share * branches.voters[start];
    double left = 1;
    int previous = -1;
    for (int step = 0, node = start; left > 0; step++) {
      int parent = branches.parents[node];
      if (parent < 0) {
        votes[shifted(start, node, shift)] += voters * left;
        return;
      }
      if (usable[node]) {
        double passing =
            step < steps[start]
                ? Numbers.clamp(
                    0.5 + (1 - ratios[step + 1] / criticalFactor) / (2 * SOFTNESS), 0, left)
                : 0;
        // The widest window that passes is the most biased, so its vote goes one step back.
        votes[shifted(start, previous < 0 ? node : previous, shift)] += voters * (left - passing);
        left = passing;
        previous = node;
      }
      node = parent;
    }
  }
}
