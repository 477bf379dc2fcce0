package org.localqr.internal.blend.windows;

/** Some windows of a tree with all their ancestors, numbered anew. Parents come first. */
public final class PrunedTree {
  final WindowTree tree;
  final int size;

  /** The number of each in the tree. */
  final int[] nodes;

  final int[] parents;
  final int[] depths;

  /** How many of the tree's smallest windows start their selection at each. */
  final int[] voters;

  /** Whether any selection passes through each. */
  final boolean[] isTested;

  /** log(all bins / each window's half-width in bins), and at least 0. */
  final double[] logWidths;

  private PrunedTree(WindowTree tree, int size) {
    this.tree = tree;
    this.size = size;

    nodes = new int[size];
    parents = new int[size];
    depths = new int[size];
    voters = new int[size];
    isTested = new boolean[size];
    logWidths = new double[size];
  }

  /** All windows, with the numbers that they have in the tree. */
  public static PrunedTree whole(WindowTree tree) {
    PrunedTree all = new PrunedTree(tree, tree.size());
    for (int node = 0; node < all.size; node++) {
      all.take(node);
    }
    return all;
  }

  private void take(int node) {
    nodes[node] = node;
    parents[node] = tree.parent(node);
    depths[node] = parents[node] < 0 ? 0 : depths[parents[node]] + 1;
    voters[node] = tree.isLeaf(node) ? 1 : 0;
    isTested[node] = true;
    logWidths[node] = Math.log(Math.max(1, 1 / tree.halfShare(node)));
  }

  /** Those that are marked or lie within some depth. Other voters move up to a marked window. */
  PrunedTree only(boolean[] isMarked, int leastDepth) {
    int[] places = new int[size];
    int count = 0;
    for (int i = 0; i < size; i++) {
      places[i] = isMarked[i] || depths[i] <= leastDepth ? count++ : -1;
    }
    PrunedTree kept = new PrunedTree(tree, count);
    int[] starts = new int[size];
    for (int i = 0; i < size; i++) {
      int place = places[i];
      if (place >= 0) {
        kept.nodes[place] = nodes[i];
        kept.parents[place] = parents[i] < 0 ? -1 : places[parents[i]];
        kept.depths[place] = depths[i];
        kept.isTested[place] = isMarked[i];
        kept.logWidths[place] = logWidths[i];
      }
      starts[i] = isMarked[i] || parents[i] < 0 ? place : starts[parents[i]];
      kept.voters[starts[i]] += voters[i];
    }
    return kept;
  }
}
