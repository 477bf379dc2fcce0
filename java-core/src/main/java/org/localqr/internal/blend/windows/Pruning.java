package org.localqr.internal.blend.windows;

/**
 * A first test on the whole tree, with all rows and one degree, which shows how far down the other
 * folds and degrees need to look. Most windows are small, and where the curve is smooth they could
 * only stop a selection by chance.
 *
 * @param degree of the fits that are tested
 * @param margin how many scales of a line are kept below the widest window that passes
 */
public record Pruning(int degree, int margin) {
  boolean prunes(WindowTree tree) {
    return tree.widening() >= 0 && tree.pruningFactor() > 0;
  }

  /** The windows that are worth testing, and all down to some depth. */
  PrunedTree pruned(PrunedTree whole, TestableFits fits, int leastDepth) {
    int[] steps = TreeSelection.stepsPassed(whole.tree.pruningFactor(), whole, fits, degree);
    long scales = Math.round(margin * Math.log(WindowTree.GROWTH) / Math.log(whole.tree.growth()));
    boolean[] isTested = new boolean[whole.size];
    for (int leaf = 0; leaf < whole.size; leaf++) {
      if (whole.voters[leaf] > 0) {
        int node = leaf;
        for (int step = steps[leaf]; step > scales; step--) {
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
