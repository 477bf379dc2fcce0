package org.localqr.internal.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.run.Job;

/**
 * One curve of a blend: the mean of the polynomials of all chosen windows, each a model of its
 * whole window.
 */
final class Candidate {
  /** The laxity that accepts every window, and so gives one polynomial for each piece. */
  static final double GLOBAL = Double.POSITIVE_INFINITY;

  /** Makes the fits of one degree, leaving out one fold. */
  interface Fitter {
    LocalFits fits(int degree, int fold);
  }

  final WindowTree tree;
  final int degree;
  final double laxity;

  /** The curve at each cell, without each fold. Cells with no rows in a fold are not filled in. */
  final double[][] values = new double[Cells.ALL + 1][];

  /** Each window's weight before its taper, and each cell's total, for the fit to all folds. */
  private double[] windowWeights = new double[0];

  private double[] cellTotals = new double[0];

  private Candidate(WindowTree tree, int degree, double laxity) {
    this.tree = tree;
    this.degree = degree;
    this.laxity = laxity;
  }

  /** A candidate for each degree and each multiple of the critical values, which must ascend. */
  static List<Candidate> all(
      WindowTree tree, Fitter fitter, int[] degrees, double[] laxities, Job job) {
    List<Candidate> candidates = new ArrayList<>();
    for (int degree : degrees) {
      for (double laxity : laxities) {
        candidates.add(new Candidate(tree, degree, laxity));
      }
    }
    double laxest = Arrays.stream(laxities).filter(Double::isFinite).max().orElse(0);
    job.forEach(
        degrees.length * (Cells.ALL + 1),
        task -> {
          int which = degrees.length - 1 - task / (Cells.ALL + 1);
          int fold = Cells.ALL - task % (Cells.ALL + 1);
          LocalFits fits = fitter.fits(degrees[which], fold);
          Selection selection = new Selection(tree, fits, degrees[which], laxest);
          int[] members =
              IntStream.range(0, tree.cells().size())
                  .filter(cell -> tree.cells().holds(cell, fold))
                  .toArray();
          for (int i = 0; i < laxities.length; i++) {
            candidates
                .get(which * laxities.length + i)
                .average(fits, selection.votes(laxities[i]), fold, members);
          }
        });
    return candidates;
  }

  private void average(LocalFits fits, double[] votes, int fold, int[] members) {
    double[] sums = new double[tree.cells().size()];
    double[] totals = new double[sums.length];
    for (int node = 0; node < votes.length; node++) {
      if (votes[node] > 0) {
        fits.addTo(node, votes[node], members, sums, totals);
      }
    }
    values[fold] = tree.means(sums, totals);
    if (fold == Cells.ALL) {
      windowWeights = votes;
      cellTotals = totals;
    }
  }

  /**
   * The mean, with the weights that made the curve, of something that each window says of a cell.
   */
  private double[] meanOverWindows(IntFunction<IntToDoubleFunction> quantity) {
    double[] sums = new double[cellTotals.length];
    for (int node = 0; node < windowWeights.length; node++) {
      double votes = windowWeights[node];
      if (votes > 0) {
        IntToDoubleFunction ofWindow = quantity.apply(node);
        tree.forEachCell(
            node, (cell, taper) -> sums[cell] += votes * taper * ofWindow.applyAsDouble(cell));
      }
    }
    return tree.means(sums, cellTotals);
  }

  double[] logBandwidths() {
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
  double[] standardErrors(double[] precision) {
    return meanOverWindows(node -> tree.standardErrors(node, degree, precision));
  }
}
