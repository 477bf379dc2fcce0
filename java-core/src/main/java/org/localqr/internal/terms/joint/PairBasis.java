package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;

/**
 * The basis of a pair, as in a smoothing spline ANOVA (Gu 2013). Each predictor has a plain part
 * and, if it is a number, bends. Each product of two such parts is a {@link Component} with its own
 * prior. Every column is made orthogonal to both predictors' own bases, so that a pair holds only
 * what its main effects cannot.
 */
public final class PairBasis {
  /**
   * Two categories may have this many combinations, and a curve this many times fewer categories as
   * it has columns.
   */
  public static final int MOST_COLUMNS = 160;

  /** A number has this many knots beside a category, and half as many beside another number. */
  private static final int KNOTS = 49;

  /** The same for its waves. */
  private static final int WAVES = 12;

  /** A column that keeps less than this share of its mean square lies within the main effects. */
  private static final double LEAST_LEFT = 1e-6;

  /**
   * Independent predictors overlap by chance, and taking that out would only add noise to a pair.
   * So this many times the share that chance explains of a column is left in it.
   */
  private static final double CHANCE = 4;

  private final PairBins bins;
  private final double rows;
  private final double[] weights;

  /** The constant and both main effects, orthonormal under the weights. */
  private final List<double[]> mains = new ArrayList<>();

  private PairBasis(PairBins bins, double rows) {
    this.rows = rows;
    this.bins = bins;
    weights = bins.shares;
  }

  /** The fewest columns that a pair of these terms needs. */
  public static int leastColumns(Term first, Term second) {
    return Stream.of(first, second)
        .mapToInt(term -> term.isCategory() ? term.bins.occupied().length : 1)
        .reduce(1, (a, b) -> a * b);
  }

  /** For two of some main terms, with the weights of the rows. */
  public static Term term(List<Term> terms, AxisPair axes, double[] weights) {
    Term first = terms.get(axes.first());
    Term second = terms.get(axes.second());
    int halves = first.isCategory() || second.isCategory() ? 1 : 2;
    int waves = Math.min(WAVES / halves, MOST_COLUMNS / leastColumns(first, second) - 1);
    Term rows = coarse(first, KNOTS / halves + halves - 1, waves, weights);
    Term columns = coarse(second, KNOTS / halves + halves - 1, waves, weights);
    PairBins bins = new PairBins(axes, rows.bins, columns.bins, weights);
    CurveBasis curve = rows.curve != null ? rows.curve : columns.curve;
    return new Term(
        bins,
        new PairBasis(bins, Numbers.sum(weights)).components(parts(rows), parts(columns)),
        curve == null ? 1 : curve.damping());
  }

  private static Term coarse(Term main, int knots, int waves, double[] weights) {
    CurveBasis curve = main.curve;
    if (curve == null) {
      return Term.ofCategories(main.bins, false);
    }
    TermBins bins = main.bins.thinned(knots, weights);
    int most = Math.min(waves, bins.occupied().length - 2);
    return curve.with(Math.max(0, curve.isPeriodic() ? most / 2 * 2 : most), List.of()).term(bins);
  }

  /** The bends, and all plain components as one. */
  private static List<Component> parts(Term term) {
    List<Component> parts = new ArrayList<>();
    List<double[]> columns = new ArrayList<>();
    double[] spectrum = new double[0];
    for (Component own : term.components) {
      if (own.kind() == Component.Kind.BENDS) {
        parts.add(own);
      } else {
        columns.addAll(own.columns());
        spectrum = Numbers.joined(spectrum, own.spectra().get(0));
      }
    }
    parts.add(new Component(Component.Kind.PLAIN, columns, List.of(spectrum)));
    return parts;
  }

  private List<Component> components(List<Component> first, List<Component> second) {
    double[] rowOnes = Numbers.filled(bins.first.size(), 1);
    double[] columnOnes = Numbers.filled(bins.second.size(), 1);
    addMain(product(rowOnes, columnOnes));
    first.forEach(part -> part.columns().forEach(own -> addMain(product(own, columnOnes))));
    second.forEach(part -> part.columns().forEach(own -> addMain(product(rowOnes, own))));
    return first.stream()
        .flatMap(a -> second.stream().map(b -> product(a, b)))
        .filter(component -> component.size() > 0)
        .toList();
  }

  private void addMain(double[] function) {
    double[] own = residual(function);
    if (shareLeft(function, own) > LEAST_LEFT) {
      double size = Math.sqrt(bins.meanProduct(own, own));
      mains.add(Numbers.tabulate(own.length, node -> own[node] / size));
    }
  }

  /** What the main effects cannot hold of a function. */
  private double[] residual(double[] function) {
    double[] left = function.clone();
    mains.forEach(main -> Numbers.addMultiple(left, -bins.meanProduct(left, main), main));
    return left;
  }

  private double shareLeft(double[] function, double[] residual) {
    return bins.meanProduct(residual, residual) / bins.meanProduct(function, function);
  }

  private double[] product(double[] first, double[] second) {
    return Numbers.tabulate(
        weights.length, node -> first[node / second.length] * second[node % second.length]);
  }

  private Component product(Component first, Component second) {
    List<double[]> columns = new ArrayList<>();
    List<int[]> factors = new ArrayList<>();
    for (int a = 0; a < first.size(); a++) {
      for (int b = 0; b < second.size(); b++) {
        double[] column = product(first.columns().get(a), second.columns().get(b));
        double[] own = residual(column);
        double left = shareLeft(column, own);
        if (left > LEAST_LEFT) {
          double byChance = Math.min(1, CHANCE * mains.size() / rows * left / Math.abs(1 - left));
          columns.add(
              Numbers.tabulate(
                  own.length, node -> own[node] + byChance * (column[node] - own[node])));
          factors.add(new int[] {a, b});
        }
      }
    }
    List<double[]> spectra =
        IntStream.range(0, Math.max(first.spectra().size(), second.spectra().size()))
            .mapToObj(
                rival ->
                    factors.stream()
                        .mapToDouble(
                            own -> variance(first, rival, own[0]) * variance(second, rival, own[1]))
                        .toArray())
            .toList();
    Component.Kind kind = first.kind() == second.kind() ? first.kind() : Component.Kind.BENDS;
    return Component.of(kind, bins, columns, spectra);
  }

  private static double variance(Component part, int rival, int column) {
    return part.spectra().get(rival % part.spectra().size())[column];
  }
}
