package org.localqr.internal.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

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
              IntStream.range(0, tree.cells.size())
                  .filter(cell -> tree.cells.holds(cell, fold))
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
    double[] x = tree.cells.x;
    double[] sums = new double[x.length];
    double[] totals = new double[x.length];
    for (int index = 0; index < votes.length; index++) {
      if (votes[index] > 0) {
        WindowTree.Node node = tree.nodes.get(index);
        Polynomial fit = fits.fit(index);
        double[] c = fit.coefficients;
        double perScale = 1 / fit.scale();
        int found = Arrays.binarySearch(members, node.from());
        for (int i = found < 0 ? -found - 1 : found;
            i < members.length && members[i] < node.to();
            i++) {
          int cell = members[i];
          double weight = votes[index] * node.taper(x[cell]);
          double t = (x[cell] - fit.origin()) * perScale;
          sums[cell] += weight * (c[0] + t * (c[1] + t * (c[2] + t * c[3])));
          totals[cell] += weight;
        }
      }
    }
    for (int cell : members) {
      sums[cell] /= totals[cell];
    }
    values[fold] = sums;
    if (fold == Cells.ALL) {
      windowWeights = votes;
      cellTotals = totals;
    }
  }

  /**
   * The mean, with the weights that made the curve, of something that each window says of a cell.
   */
  private double[] meanOverWindows(Function<WindowTree.Node, IntToDoubleFunction> quantity) {
    double[] means = new double[cellTotals.length];
    for (int index = 0; index < windowWeights.length; index++) {
      if (windowWeights[index] > 0) {
        WindowTree.Node node = tree.nodes.get(index);
        IntToDoubleFunction ofWindow = quantity.apply(node);
        for (int cell = node.from(); cell < node.to(); cell++) {
          means[cell] +=
              windowWeights[index]
                  * node.taper(tree.cells.x[cell])
                  / cellTotals[cell]
                  * ofWindow.applyAsDouble(cell);
        }
      }
    }
    return means;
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
    double[] x = tree.cells.x;
    double[] c = new double[Polynomial.MOST_TERMS];
    return meanOverWindows(
        node -> {
          Moments weighted = new Moments();
          Moments squared = new Moments();
          for (int cell = node.from(); cell < node.to(); cell++) {
            double t = (x[cell] - tree.origin(node)) / tree.scale(node);
            double weight = tree.weight(node, cell);
            weighted.add(t, weight * precision[cell], 0);
            squared.add(t, weight * weight * precision[cell], 0);
          }
          return cell -> {
            weighted.equivalentKernel(degree, (x[cell] - tree.origin(node)) / tree.scale(node), c);
            return Math.sqrt(Math.max(0, squared.sumOfSquares(c[0], c[1], c[2], c[3])));
          };
        });
  }
}
