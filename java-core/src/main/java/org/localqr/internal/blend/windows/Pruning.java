package org.localqr.internal.blend.windows;

/**
 * A first test on the whole tree, with all rows and one degree, which shows how far down the other
 * folds and degrees need to look. Most windows are small, and where the curve is smooth they could
 * only stop a selection by chance.
 *
 * @param degree of the fits that are tested
 * @param margin how many scales are kept below the widest window that passes
 */
public record Pruning(int degree, int margin) {
  /** It stops at this multiple of the critical values, which noise rarely reaches. */
  private static final double CRITICAL_FACTOR = 2;

  boolean prunes(WindowTree tree) {
    return tree.widening() >= 0 && tree.isWorthPruning();
  }

  /** The windows that are worth testing, and all down to some depth. */
  PrunedTree pruned(PrunedTree whole, TestableFits fits, int leastDepth) {
    int[] steps = TreeSelection.stepsPassed(CRITICAL_FACTOR, whole, fits, degree);
    boolean[] isTested = new boolean[whole.size];
    for (int leaf = 0; leaf < whole.size; leaf++) {
      if (whole.voters[leaf] > 0) {
        int node = leaf;
        for (int step = steps[leaf]; step > margin; step--) {
          node = whole.parents[node];
        }
        for (; node >= 0 && !isTested[node]; node = whole.parents[node]) {
          isTested[node] = true;
        }
      }
    }
    return whole.only(isTested, leastDepth);
  }
}
