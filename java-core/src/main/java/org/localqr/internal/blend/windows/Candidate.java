package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/**
 * One curve of a blend: the mean of the polynomials of all chosen windows, each a model of its
 * whole window.
 */
public final class Candidate {
  public final WindowTree tree;
  private final Branches branches;
  public final int degree;
  public final WindowRule rule;

  /** The curve at each cell, without each fold. Cells with no rows in a fold are not filled in. */
  public final double[][] values = new double[Cells.ALL + 1][];

  /** Each window's weight before its taper, and each cell's total, for the fit to all folds. */
  private double[] windowWeights = new double[0];

  private double[] cellTotals = new double[0];

  /** See {@link WindowModels#plateau}. */
  private double[] plateaus = new double[0];

  private Candidate(Branches branches, int degree, WindowRule rule) {
    this.branches = branches;
    this.degree = degree;
    this.rule = rule;
    tree = branches.tree;
  }

  /** A candidate for each degree and each rule. */
  public static List<Candidate> all(
      WindowTree tree,
      Fitter fitter,
      IntFunction<int[]> cellsOfFold,
      int[] degrees,
      List<WindowRule> rules,
      Probe probe,
      Job job) {
    int deepest = 0;
    for (WindowRule rule : rules) {
      deepest = Math.max(deepest, rule instanceof WindowRule.AtDepth fixed ? fixed.depth() : 0);
    }
    LocalFits probed = fitter.fits(probe.degree());
    Branches branches = Branches.whole(tree);
    if (probe.prunes(tree)) {
      fitter.prepareProbe(job.quiet());
      branches = probe.pruned(branches, probed, deepest);
    }
    fitter.prepareFolds(branches.nodes, job.quiet());
    List<Candidate> candidates = new ArrayList<>();
    for (int degree : degrees) {
      for (WindowRule rule : rules) {
        candidates.add(new Candidate(branches, degree, rule));
      }
    }
    job.forEach(
        degrees.length,
        task -> {
          int which = degrees.length - 1 - task;
          int degree = degrees[which];
          List<Candidate> alike =
              candidates.subList(which * rules.size(), (which + 1) * rules.size());
          LocalFits whole = degree == probe.degree() ? probed : fitter.fits(degree);
          average(alike, whole, Cells.ALL, cellsOfFold);
          IntFunction<WindowModels> heldOut =
              fitter.heldOut(degree, whole, chosenBy(alike), job.quiet());
          job.share(task, degrees.length)
              .forEach(Cells.FOLDS, fold -> average(alike, heldOut.apply(fold), fold, cellsOfFold));
        });
    return candidates;
  }

  /** The windows that have a vote from all rows. */
  private static int[] chosenBy(List<Candidate> alike) {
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

  /** Candidates of one degree share their fits and their tests. */
  private static void average(
      List<Candidate> alike, WindowModels models, int fold, IntFunction<int[]> cellsOfFold) {
    if (!(models instanceof LocalFits fits)) {
      alike.forEach(one -> one.average(models, one.windowWeights, fold, cellsOfFold.apply(fold)));
      return;
    }
    double laxest = 0;
    for (Candidate one : alike) {
      laxest = Math.max(laxest, one.rule instanceof WindowRule.Tested tested ? tested.laxity() : 0);
    }
    Selection selection = Selection.upTo(laxest, alike.get(0).branches, fits, alike.get(0).degree);
    for (Candidate one : alike) {
      one.average(fits, selection.votes(one.rule), fold, cellsOfFold.apply(fold));
    }
  }

  private void average(WindowModels fits, double[] votes, int fold, int[] members) {
    double[] sums = new double[tree.cells().size()];
    double[] totals = new double[sums.length];
    double[] flat = new double[votes.length];
    boolean hasPlateau = false;
    for (int i = 0; i < votes.length; i++) {
      flat[i] = Double.NaN;
      if (votes[i] > 0) {
        fits.addTo(branches.nodes[i], votes[i], members, sums, totals);
        flat[i] = fits.plateau(branches.nodes[i]);
        hasPlateau |= !Double.isNaN(flat[i]);
      }
    }
    values[fold] = tree.means(sums, totals, members);
    if (hasPlateau) {
      Plateaus.settle(values[fold], visitor -> forEachPlateau(flat, votes, visitor), totals);
    }
    if (fold == Cells.ALL) {
      windowWeights = votes;
      cellTotals = totals;
      plateaus = flat;
    }
  }

  /**
   * The mean, with the weights that made the curve, of something that each window says of a cell.
   */
  private double[] meanOverWindows(IntFunction<IntToDoubleFunction> quantity) {
    double[] sums = new double[cellTotals.length];
    for (int i = 0; i < windowWeights.length; i++) {
      double votes = windowWeights[i];
      int node = branches.nodes[i];
      if (votes > 0) {
        IntToDoubleFunction ofWindow = quantity.apply(node);
        tree.forEachCell(
            node, (cell, taper) -> sums[cell] += votes * taper * ofWindow.applyAsDouble(cell));
      }
    }
    return tree.means(sums, cellTotals, tree.cells().cellsOf(Cells.ALL));
  }

  public double[] logBandwidths() {
    return meanOverWindows(
        node -> {
          double log = Math.log(tree.bandwidth(node));
          return cell -> log;
        });
  }

  /**
   * The mean standard error of the windows' fits, given the precision of each cell. The mean of the
   * fits varies a little less than this.
   */
  public double[] standardErrors(int order, double[] precision) {
    double[] inPlaces =
        meanOverWindows(
            node -> {
              IntToDoubleFunction ifDistinct = tree.standardErrors(node, degree, order, precision);
              double factor = Math.sqrt(tree.repetition(node));
              return cell -> factor * ifDistinct.applyAsDouble(cell);
            });
    if (order > 0 && tree.cells() instanceof LineCells line) {
      double[] stretch = line.derivative(line.places, order);
      Arrays.setAll(inPlaces, cell -> stretch[cell] * inPlaces[cell]);
    }
    return inPlaces;
  }

  /** Visits the flat windows, with their shares of the curve times its weight at each cell. */
  public void forEachPlateau(double[] weights, Plateaus.Visitor visitor) {
    forEachPlateau(
        plateaus,
        windowWeights,
        (cell, value, say) -> visitor.visit(cell, value, weights[cell] * say / cellTotals[cell]));
  }

  private void forEachPlateau(double[] flat, double[] votes, Plateaus.Visitor visitor) {
    for (int node = 0; node < flat.length; node++) {
      double value = flat[node];
      double weight = votes[node];
      if (!Double.isNaN(value)) {
        tree.forEachCell(
            branches.nodes[node], (cell, taper) -> visitor.visit(cell, value, weight * taper));
      }
    }
  }
}
