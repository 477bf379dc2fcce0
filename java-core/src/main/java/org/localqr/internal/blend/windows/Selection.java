package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.data.Numbers;

/**
 * The paper's consistency test on a tree of windows. From each smallest window it climbs through
 * the parents, testing each against all the windows below it on the way.
 */
public final class Selection {
  /** The critical values have the form of the paper's bound: linear in terms and steps left. */
  private static final double BASE = 0.5;

  private static final double PER_TERM = 0.4;
  private static final double PER_LOG_WIDTH = 0.8;

  /** A window passes wholly below (1 - SOFTNESS) critical values, and not above (1 + SOFTNESS). */
  private static final double SOFTNESS = 0.5;

  private final WindowTree tree;
  private final LocalFits fits;
  private final int degree;
  private final double hopeless;
  private final boolean[] usable;

  /** For a window and each ancestor, the worst ratio of statistic to critical value on the way. */
  private final double[][] worst;

  public Selection(WindowTree tree, LocalFits fits, int degree, double laxest) {
    this.tree = tree;
    this.fits = fits;
    this.degree = degree;
    hopeless = laxest * (1 + SOFTNESS);
    worst = new double[tree.size()][];
    usable = new boolean[worst.length];
    for (int node = 0; node < worst.length; node++) {
      worst[node] = testAncestors(node);
    }
  }

  private double[] testAncestors(int index) {
    if (tree.parent(index) < 0) {
      return new double[1];
    }
    double[] inherited = worst[tree.parent(index)];
    double[] ratios = new double[inherited.length + 1];
    usable[index] = fits.usable(index);
    double critical =
        BASE
            + PER_TERM * tree.terms(degree)
            + PER_LOG_WIDTH * Math.log(Math.max(1, 1 / tree.share(index)));
    double perCritical = 1 / critical;
    int ancestor = tree.parent(index);
    for (int step = 1; step < ratios.length; step++) {
      double ratio = usable[index] ? fits.excess(index, ancestor) * perCritical : 0;
      ratio = ratio > inherited[step - 1] ? ratio : inherited[step - 1];
      ratios[step] = ratio > ratios[step - 1] ? ratio : ratios[step - 1];
      if (!(ratios[step] < hopeless)) {
        return Arrays.copyOf(ratios, step);
      }
      ancestor = tree.parent(ancestor);
    }
    return ratios;
  }

  /** The votes that each window collects. In a test, each smallest window has one to give. */
  double[] votes(WindowRule rule) {
    double[] votes = new double[worst.length];
    if (rule instanceof WindowRule.AtDepth fixed) {
      int[] depths = new int[votes.length];
      Arrays.setAll(depths, node -> tree.parent(node) < 0 ? 0 : depths[tree.parent(node)] + 1);
      int depth = Math.min(fixed.depth(), depths[depths.length - 1]);
      Arrays.setAll(votes, node -> depths[node] == depth ? 1 : 0);
    } else if (rule instanceof WindowRule.Tested tested) {
      for (int node = 0; node < votes.length; node++) {
        if (tree.isLeaf(node)) {
          vote(node, tested.laxity(), votes);
        }
      }
    }
    return votes;
  }

  /** Adds the vote of one smallest window, shared among it and its ancestors. */
  public void vote(int leaf, double laxity, double[] votes) {
    double[] ratios = worst[leaf];
    double left = 1;
    int previous = -1;
    for (int step = 0, node = leaf; left > 0; step++) {
      int parent = tree.parent(node);
      if (parent < 0) {
        votes[node] += left;
        return;
      }
      if (usable[node]) {
        double passing =
            step + 1 < ratios.length
                ? Numbers.clamp(0.5 + (1 - ratios[step + 1] / laxity) / (2 * SOFTNESS), 0, left)
                : 0;
        // The widest window that passes is the most biased, so its vote goes one step back.
        votes[previous < 0 ? node : previous] += left - passing;
        left = passing;
        previous = node;
      }
      node = parent;
    }
  }
}
