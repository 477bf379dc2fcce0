package org.localqr.internal.terms.joint;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * A place where a curve needs less smoothing than elsewhere. Places and widths are in the curve's
 * {@link Warp}, but for those of a jump.
 */
sealed interface Detail {
  /**
   * Columns after the first only mend its place and width, so they get this share of its variance.
   */
  double MENDING = 0.05;

  List<DoubleUnaryOperator> columns(CurveBasis curve);

  default boolean isBreak() {
    return this instanceof Jump || this instanceof Kink;
  }

  /** A column's prior variance, over that of the first. */
  default double variance(int column) {
    return column == 0 ? 1 : MENDING;
  }

  /** Between two neighbouring values of x. On a circle, a slope brings the curve back. */
  record Jump(double below, double above) implements Detail {
    @Override
    public List<DoubleUnaryOperator> columns(CurveBasis curve) {
      return List.of(
          x ->
              Numbers.clamp((x - below) / (above - below), 0, 1)
                  - (curve.isPeriodic() ? curve.warp().of(x) : 0));
    }
  }

  /** A change of slope. Its second column moves the corner. */
  record Kink(double place) implements Detail {
    static final double REACH = 0.04;

    @Override
    public List<DoubleUnaryOperator> columns(CurveBasis curve) {
      Warp warp = curve.warp();
      return List.of(
          x -> Math.abs(warp.of(x) - place) / 2,
          x -> Numbers.clamp(warp.of(x) - place, -REACH, REACH));
    }
  }

  /**
   * An effect for each value of a predictor that has few, as codes do. It is interpolated between.
   */
  record Nugget(List<Double> values) implements Detail {
    @Override
    public List<DoubleUnaryOperator> columns(CurveBasis curve) {
      double[] places = values.stream().mapToDouble(x -> x).toArray();
      return IntStream.range(0, places.length)
          .mapToObj(i -> Numbers.tabulate(places.length, k -> k == i ? 1 : 0))
          .<DoubleUnaryOperator>map(hat -> x -> Numbers.interpolate(places, hat, x))
          .toList();
    }

    @Override
    public double variance(int column) {
      return 1;
    }
  }

  /** A local quadratic in a kernel window. */
  record Bump(double place, double bandwidth) implements Detail {
    @Override
    public List<DoubleUnaryOperator> columns(CurveBasis curve) {
      DoubleUnaryOperator along = x -> curve.distance(curve.warp().of(x), place) / bandwidth;
      return List.of(
          along.andThen(curve::window),
          along.andThen(t -> 3 * t * curve.window(t)),
          along.andThen(t -> 9 * t * t * curve.window(t)));
    }
  }
}
