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
  /** Makes the fits of one degree, leaving out one fold. */
  public interface Fitter {
    LocalFits fits(int degree, int fold);
  }

  public final WindowTree tree;
  public final int degree;
  public final WindowRule rule;

  /** The curve at each cell, without each fold. Cells with no rows in a fold are not filled in. */
  public final double[][] values = new double[Cells.ALL + 1][];

  /** Each window's weight before its taper, and each cell's total, for the fit to all folds. */
  private double[] windowWeights = new double[0];

  private double[] cellTotals = new double[0];

  /** See {@link LocalFits#plateau}. */
  private double[] plateaus = new double[0];

  private Candidate(WindowTree tree, int degree, WindowRule rule) {
    this.tree = tree;
    this.degree = degree;
    this.rule = rule;
  }

  /** A candidate for each degree and each rule. */
  public static List<Candidate> all(
      WindowTree tree,
      Fitter fitter,
      IntFunction<int[]> cellsOfFold,
      int[] degrees,
      List<WindowRule> rules,
      Job job) {
    List<Candidate> candidates = new ArrayList<>();
    for (int degree : degrees) {
      for (WindowRule rule : rules) {
        candidates.add(new Candidate(tree, degree, rule));
      }
    }
    double laxest =
        rules.stream()
            .mapToDouble(rule -> rule instanceof WindowRule.Tested tested ? tested.laxity() : 0)
            .max()
            .orElse(0);
    job.forEach(
        degrees.length * (Cells.ALL + 1),
        task -> {
          int which = degrees.length - 1 - task / (Cells.ALL + 1);
          int fold = Cells.ALL - task % (Cells.ALL + 1);
          int[] members = cellsOfFold.apply(fold);
          LocalFits fits = fitter.fits(degrees[which], fold);
          Selection selection = new Selection(tree, fits, degrees[which], laxest);

          for (int i = 0; i < rules.size(); i++) {
            candidates
                .get(which * rules.size() + i)
                .average(fits, selection.votes(rules.get(i)), fold, members);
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
    double[] flat =
        Numbers.tabulate(votes.length, node -> votes[node] > 0 ? fits.plateau(node) : Double.NaN);
    if (!Arrays.stream(flat).allMatch(Double::isNaN)) {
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
        tree.forEachCell(node, (cell, taper) -> visitor.visit(cell, value, weight * taper));
      }
    }
  }
}
