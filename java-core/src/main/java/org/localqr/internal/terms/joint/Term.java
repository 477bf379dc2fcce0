package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;

/**
 * A function of the predictors that some {@link TermBins} tell apart, as a sum of {@link
 * Component}s. The fit needs nothing else of it, whether it is a curve, a category or a pair.
 */
public final class Term {
  /** A given jump rises over this share of the range, which rounding cannot lose. */
  private static final double SHARP = 1e-12;

  public final TermBins bins;
  final List<Component> components;

  /** All columns, by place and then by column. */
  final double[][] basis;

  /** How a curve was built, so that its detail can be looked for again. */
  final @Nullable CurveBasis curve;

  /** Whether it has an effect for each of many categories, and no columns: a diagonal block. */
  final boolean isWide;

  /** The factor that the user's smoothness puts on the prior of a pair's bends. */
  private final double pairDamping;

  Term(PairBins bins, List<Component> components, double damping) {
    this(bins, components, null, false, damping);
  }

  Term(TermBins bins, List<Component> components, @Nullable CurveBasis curve, boolean isWide) {
    this(bins, components, curve, isWide, 1);
  }

  private Term(
      TermBins bins,
      List<Component> components,
      @Nullable CurveBasis curve,
      boolean isWide,
      double pairDamping) {
    this.pairDamping = pairDamping;
    this.bins = bins;
    this.components = components;
    this.curve = curve;
    this.isWide = isWide;
    List<double[]> columns = components.stream().flatMap(c -> c.columns().stream()).toList();
    basis = new double[bins.size()][columns.size()];
    for (int k = 0; k < columns.size(); k++) {
      for (int place = 0; place < basis.length; place++) {
        basis[place][k] = columns.get(k)[place];
      }
    }
  }

  /** Random effects. */
  public static Term ofCategories(TermBins bins, boolean isWide) {
    List<double[]> columns =
        IntStream.range(0, isWide ? 0 : bins.size())
            .filter(place -> bins.shares[place] > 0)
            .mapToObj(bins::indicator)
            .toList();
    return new Term(
        bins,
        columns.size() > 1 ? List.of(Component.exchangeable(bins, columns)) : List.of(),
        null,
        isWide);
  }

  /** A given jump lies between a knot at its x and one just below. */
  public static Term ofCurve(TermBins plain, Smoothing smoothing, double[] weights) {
    double first = plain.knots[0];
    double last = plain.knots[plain.knots.length - 1];
    double[] knots =
        Arrays.stream(smoothing.jumps())
            .filter(x -> x > first && x <= last)
            .flatMap(x -> DoubleStream.of(Math.nextDown(x - SHARP * (last - first)), x))
            .filter(x -> x > first)
            .toArray();
    TermBins bins = plain.with(knots, weights);
    return CurveBasis.of(bins, smoothing).term(bins);
  }

  /** A straight line in x. */
  public static Term ofLine(TermBins bins) {
    List<Component> line =
        bins.knots.length > 1
            ? List.of(Component.exchangeable(bins, List.of(bins.centred(x -> x))))
            : List.of();
    return new Term(bins, line, null, false);
  }

  /** The factor that the user's smoothness puts on the prior of one component. */
  double damping(int component) {
    if (curve != null) {
      return curve.damping(component, components.size());
    }
    return components.get(component).kind() == Component.Kind.BENDS ? pairDamping : 1;
  }

  /** On the same places, but always 0. */
  public Term emptied() {
    return new Term(bins, List.of(), null, false);
  }

  public boolean isCategory() {
    return bins.isCategory;
  }

  /** The number of coefficients in the dense part of the fit. */
  int columns() {
    return basis[0].length;
  }

  double[] function(double[] coefficients, int from) {
    double[] own = Arrays.copyOfRange(coefficients, from, from + columns());
    return Numbers.tabulate(basis.length, place -> Numbers.dot(basis[place], own));
  }

  /** The product of each column with a function. */
  double[] products(double[] function) {
    double[] sums = new double[columns()];
    for (int place = 0; place < basis.length; place++) {
      Numbers.addMultiple(sums, function[place], basis[place]);
    }
    return sums;
  }

  /** The columns' cross-products, for a weight at each place. */
  double[][] crossProducts(double[] weights) {
    double[][] sums = new double[columns()][columns()];
    for (int place = 0; place < basis.length; place++) {
      for (int k = 0; k < sums.length && weights[place] != 0; k++) {
        Numbers.addMultiple(sums[k], weights[place] * basis[place][k], basis[place]);
      }
    }
    return sums;
  }

  long bytes() {
    return 16L * basis.length * (columns() + 2);
  }
}
