package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.localqr.Kernel;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;

/**
 * The basis of a numeric predictor: lines (on a circle, the first harmonic), smooth bends, any
 * {@link Detail}s, and an effect for rows that lack it. The bends are waves whose prior variance
 * falls with their frequency. That is the spectral form of a smoothing spline or a Matérn process
 * (Solin and Särkkä 2020).
 *
 * @param waves the number of columns of the bends
 */
record CurveBasis(
    Warp warp, boolean isPeriodic, Smoothing smoothing, int waves, List<Detail> details) {
  /** Enough for most curves. {@link DetailSearch} adds more where they help. */
  private static final int FIRST_WAVES = 8;

  /**
   * A wave's prior variance falls with about this power of its frequency, and so of the smoothness.
   */
  private static final double DAMPING = 6;

  static CurveBasis of(TermBins bins, Smoothing smoothing) {
    double[] seen = Arrays.stream(bins.occupied()).mapToDouble(knot -> bins.knots[knot]).toArray();
    boolean isPeriodic = bins.period() > 0;
    Warp warp =
        isPeriodic || seen.length < 3
            ? Warp.none(bins.knots[0], bins.knots[bins.knots.length - 1])
            : Warp.of(seen);
    return new CurveBasis(warp, isPeriodic, smoothing, 0, List.of()).plain(bins);
  }

  /** With the first waves, and no detail but a jump and a kink at each given break. */
  CurveBasis plain(TermBins bins) {
    int values = bins.occupied().length;
    int wanted = 2 * (int) Math.ceil(FIRST_WAVES / 2.0 / Math.min(1, smoothing.smoothness()));
    List<Detail> given = new ArrayList<>();
    for (double x : smoothing.jumps()) {
      int knot = Arrays.binarySearch(bins.knots, x);
      if (knot > 0) {
        given.add(new Detail.Jump(bins.knots[knot - 1], x));
        given.addAll(isPeriodic ? List.of() : List.of(new Detail.Kink(warp.of(x))));
      }
    }
    return with(Math.min(wanted, Math.max(0, (isPeriodic ? values / 2 * 2 : values) - 2)), given);
  }

  /** The factor that the user's smoothness puts on the prior of one of a term's components. */
  double damping(int component, int components) {
    int detail = component - (components - details.size());
    boolean isSmoothed = detail < 0 ? component == 0 && waves > 0 : !details.get(detail).isBreak();
    double factor = damping();
    // Bends that are freer than a jump would take its place.
    boolean isJump = detail >= 0 && details.get(detail) instanceof Detail.Jump;
    return isSmoothed ? factor : isJump ? Math.max(1, factor) : 1;
  }

  double damping() {
    return Math.pow(smoothing.smoothness(), -DAMPING);
  }

  CurveBasis with(int count, List<Detail> found) {
    return new CurveBasis(warp, isPeriodic, smoothing, count, found);
  }

  /** The signed distance from a place, which on a circle takes the shorter way. */
  double distance(double u, double place) {
    return isPeriodic ? u - place - Math.rint(u - place) : u - place;
  }

  /** The kernel, cubed so that a bump joins its curve smoothly. It is 0 beyond ±1. */
  double window(double t) {
    Kernel kernel = smoothing.kernel();
    double weight =
        Math.abs(t) < 1 ? Kernels.weight(kernel, t * Kernels.effectiveRadius(kernel)) : 0;
    return weight * weight * weight;
  }

  /** The bends come first, if there are any, and the details last. */
  Term term(TermBins bins) {
    List<Component> components = new ArrayList<>();
    if (waves > 0) {
      components.add(bends(bins));
    }
    if (!isPeriodic && bins.knots.length > 1) {
      components.add(Component.exchangeable(bins, List.of(bins.centred(warp::linear))));
    }
    if (isPeriodic && bins.occupied().length > 1) {
      DoubleUnaryOperator angle = x -> 2 * Math.PI * warp.of(x);
      components.add(
          Component.exchangeable(
              bins,
              List.of(
                  bins.centred(angle.andThen(Math::cos)), bins.centred(angle.andThen(Math::sin)))));
    }
    if (!warp.isNone()) {
      components.add(Component.exchangeable(bins, List.of(bins.centred(warp::of))));
    }
    if (bins.hasGaps() && bins.occupied().length > 0) {
      components.add(Component.exchangeable(bins, List.of(bins.indicator(bins.knots.length))));
    }
    details.forEach(detail -> components.add(component(detail, bins)));
    return new Term(bins, components, this, false);
  }

  Component component(Detail detail, TermBins bins) {
    List<double[]> columns = detail.columns(this).stream().map(bins::centred).toList();
    double[] spectrum = Numbers.tabulate(columns.size(), detail::variance);
    return Component.of(Component.Kind.DETAIL, bins, columns, List.of(spectrum));
  }

  private Component bends(TermBins bins) {
    double[] u = Arrays.stream(bins.knots).map(warp::of).toArray();
    double[] line = bins.centred(warp::of);
    double ofLine = bins.meanProduct(line, line);
    List<double[]> columns = new ArrayList<>();
    for (int k = 0; k < waves; k++) {
      int wave = k;
      double[] column = bins.centred(Numbers.tabulate(u.length, knot -> wave(wave, u[knot])));
      if (!isPeriodic) {
        Numbers.addMultiple(column, -bins.meanProduct(column, line) / ofLine, line);
      }
      columns.add(column);
    }
    // A cubic spline; then Matérn processes from long waves to short ones.
    List<double[]> spectra =
        List.of(spectrum(0, 2), spectrum(1, 3), spectrum(4, 4), spectrum(waves, 4));
    return Component.of(Component.Kind.BENDS, bins, columns, spectra);
  }

  /** On a line, a parabola comes first, since cosines alone would be flat at the ends. */
  private double wave(int k, double u) {
    if (isPeriodic) {
      double angle = Math.PI * frequency(k) * u;
      return k % 2 == 0 ? Math.cos(angle) : Math.sin(angle);
    }
    return k == 0 ? Numbers.square(Math.PI * u) / 2 : Math.cos(Math.PI * k * u);
  }

  /** In half waves over the range. */
  private int frequency(int k) {
    return isPeriodic ? k / 2 * 2 + 4 : Math.max(1, k);
  }

  private double[] spectrum(double corner, int power) {
    double[] variances =
        Numbers.tabulate(
            waves, k -> Math.pow(corner * corner + Numbers.square(frequency(k)), -power));
    variances[0] /= isPeriodic ? 1 : 2;
    return variances;
  }
}
