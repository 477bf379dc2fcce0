package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * One smoother: the weighted mean of the polynomials of all windows that a {@link WindowRule}
 * selects, each used across its whole window. Averaging them removes the jitter of the paper's
 * pointwise selection, as the overlapping estimates of Katkovnik, Foi, Egiazarian and Astola (2010)
 * do.
 */
public final class WindowAverage {
  public final WindowTree tree;
  private final PrunedTree branches;
  public final int degree;
  public final WindowRule rule;

  /** The curve at each bin, without each fold. Bins with no rows in a fold are not filled in. */
  public final double[][] values = new double[Bins.ALL + 1][];

  /** The curve of all folds before any {@linkplain WindowTree#widening widening}. */
  public double[] chosen = new double[0];

  /** Each window's weight before its taper, and each bin's total, for the fit to all folds. */
  private double[] windowWeights = new double[0];

  private double[] binTotals = new double[0];

  /** See {@link WindowModels#atom}. */
  private double[] atoms = new double[0];

  private WindowAverage(PrunedTree branches, int degree, WindowRule rule) {
    this.branches = branches;
    this.degree = degree;
    this.rule = rule;
    tree = branches.tree;
  }

  /** An average for each degree and each rule. */
  public static List<WindowAverage> all(
      WindowTree tree,
      Fitter fitter,
      IntFunction<int[]> binsOfFold,
      int[] degrees,
      List<WindowRule> rules,
      Pruning pruning,
      Job job) {
    int deepest = 0;
    for (WindowRule rule : rules) {
      deepest = Math.max(deepest, rule instanceof WindowRule.AtDepth fixed ? fixed.depth() : 0);
    }
    TestableFits probed = fitter.fits(pruning.degree());
    PrunedTree branches = PrunedTree.whole(tree);
    if (pruning.prunes(tree)) {
      fitter.preparePruning(job.quiet());
      branches = pruning.pruned(branches, probed, deepest);
    }
    fitter.prepareFolds(branches.nodes, job.quiet());
    List<WindowAverage> candidates = new ArrayList<>();
    for (int degree : degrees) {
      for (WindowRule rule : rules) {
        candidates.add(new WindowAverage(branches, degree, rule));
      }
    }
    job.forEach(
        degrees.length,
        task -> {
          int which = degrees.length - 1 - task;
          int degree = degrees[which];
          List<WindowAverage> alike =
              candidates.subList(which * rules.size(), (which + 1) * rules.size());
          TestableFits whole = degree == pruning.degree() ? probed : fitter.fits(degree);
          Job own = job.share(task, degrees.length);
          // Folds that choose their own windows need not wait for all rows, which take longest.
          boolean waits = !(fitter instanceof Fitter.ByFold);
          if (waits) {
            average(alike, whole, Bins.ALL, 0, binsOfFold);
          }
          IntFunction<WindowModels> heldOut =
              fitter.heldOut(degree, whole, waits ? chosenBy(alike) : new int[0], job.quiet());
          int first = waits ? Bins.FOLDS - 1 : Bins.ALL;
          own.forEach(
              first + 1,
              turn -> {
                int fold = first - turn;
                average(alike, fold == Bins.ALL ? whole : heldOut.apply(fold), fold, 0, binsOfFold);
              });
          alike.forEach(one -> one.chosen = one.values[Bins.ALL]);
          if (tree.widening() != 0) {
            average(alike, whole, Bins.ALL, tree.widening(), binsOfFold);
          }
        });
    return candidates;
  }

  /** One average of all rows, without pruning. */
  public static double[] of(WindowTree tree, TestableFits fits, int degree, WindowRule rule) {
    WindowAverage one = new WindowAverage(PrunedTree.whole(tree), degree, rule);
    average(List.of(one), fits, Bins.ALL, 0, tree.bins()::binsOf);
    return one.values[Bins.ALL];
  }

  /** The windows that have a vote from all rows. */
  private static int[] chosenBy(List<WindowAverage> alike) {
    int[] nodes = alike.get(0).branches.nodes;
    double[] votes = new double[nodes.length];
    alike.forEach(one -> Numbers.addMultiple(votes, 1, one.windowWeights));
    int[] chosen = new int[nodes.length];
    int count = 0;
    for (int i = 0; i < nodes.length; i++) {
      chosen[count] = nodes[i];
      count += votes[i] > 0 ? 1 : 0;
    }
    return Arrays.copyOf(chosen, count);
  }

  /** Averages of one degree share their fits and their tests. */
  private static void average(
      List<WindowAverage> alike,
      WindowModels models,
      int fold,
      double widening,
      IntFunction<int[]> binsOfFold) {
    if (!(models instanceof TestableFits fits)) {
      alike.forEach(one -> one.average(models, one.windowWeights, fold, binsOfFold.apply(fold)));
      return;
    }
    double laxest = 0;
    for (WindowAverage one : alike) {
      laxest =
          Math.max(
              laxest, one.rule instanceof WindowRule.Tested tested ? tested.criticalFactor() : 0);
    }
    TreeSelection selection =
        TreeSelection.upTo(laxest, alike.get(0).branches, fits, alike.get(0).degree);
    for (WindowAverage one : alike) {
      one.average(fits, selection.votes(one.rule, widening), fold, binsOfFold.apply(fold));
    }
  }

  private void average(WindowModels fits, double[] votes, int fold, int[] members) {
    double[] sums = new double[tree.binsReached(fold)];
    double[] totals = new double[sums.length];
    double[] flat = new double[votes.length];
    boolean hasAtom = false;
    for (int i = 0; i < votes.length; i++) {
      flat[i] = Double.NaN;
      if (votes[i] > 0) {
        fits.addTo(branches.nodes[i], votes[i], members, sums, totals);
        flat[i] = fits.atom(branches.nodes[i]);
        hasAtom |= !Double.isNaN(flat[i]);
      }
    }
    values[fold] = tree.means(sums, totals, members);
    if (hasAtom) {
      // Windows visit all their bins.
      int all = tree.bins().size();
      values[fold] = Arrays.copyOf(values[fold], all);
      AtomSnapping.settle(
          values[fold], visitor -> forEachAtom(flat, votes, visitor), Arrays.copyOf(totals, all));
    }
    if (fold == Bins.ALL) {
      windowWeights = votes;
      binTotals = totals;
      atoms = flat;
    }
  }

  /** Their mean at each bin, with the weights that made the curve. */
  public double[] logBandwidths() {
    double[] sums = new double[binTotals.length];
    for (int i = 0; i < windowWeights.length; i++) {
      if (windowWeights[i] > 0) {
        double part = windowWeights[i] * Math.log(tree.bandwidth(branches.nodes[i]));
        tree.forEachBin(branches.nodes[i], (bin, taper) -> sums[bin] += taper * part);
      }
    }
    return tree.means(sums, binTotals, tree.bins().binsOf(Bins.ALL));
  }

  /** The votes of every window of the tree. */
  double[] votesInTree() {
    double[] votes = new double[tree.size()];
    for (int i = 0; i < windowWeights.length; i++) {
      votes[branches.nodes[i]] = windowWeights[i];
    }
    return votes;
  }

  /** At each bin, the share of some weight that a vote with a taper of 1 has. */
  double[] perVote(double[] weights) {
    return tree.means(weights.clone(), binTotals, tree.bins().binsOf(Bins.ALL));
  }

  /** Visits the flat windows, with their shares of the curve times its weight at each bin. */
  public void forEachAtom(double[] weights, AtomSnapping.Visitor visitor) {
    forEachAtom(
        atoms,
        windowWeights,
        (bin, value, own) -> visitor.visit(bin, value, weights[bin] * own / binTotals[bin]));
  }

  private void forEachAtom(double[] flat, double[] votes, AtomSnapping.Visitor visitor) {
    for (int node = 0; node < flat.length; node++) {
      double value = flat[node];
      double weight = votes[node];
      if (!Double.isNaN(value)) {
        tree.forEachBin(
            branches.nodes[node], (bin, taper) -> visitor.visit(bin, value, weight * taper));
      }
    }
  }
}
