package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Limits;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.SumCurves;

/** The entries that only an additive model has. docs/schemas.md lists them. */
final class AdditiveCodec {
  private AdditiveCodec() {}

  private static String prefix(int axis) {
    return "term" + (axis + 1) + ".";
  }

  static int predictors(Values state) {
    return (int) state.get("predictors").whole(1, Limits.TERMS);
  }

  static Axes axes(Values state, double[] lowest, double[] highest, double[] periods) {
    double[][] categories = new double[lowest.length][];
    for (int axis = 0; axis < categories.length; axis++) {
      double[] knots = knots(state, axis);
      boolean isCategory = state.has(prefix(axis) + "categorical");
      categories[axis] = Arrays.copyOfRange(knots, isCategory ? 1 : knots.length, knots.length);
    }
    return new Axes(lowest, highest, periods, categories);
  }

  private static double[] knots(Values state, int axis) {
    Argument given = state.get(prefix(axis) + "knots");
    double[] knots = given.finite(Math.max(1, given.column().size()));
    given.require(
        IntStream.range(1, knots.length).allMatch(i -> knots[i] >= knots[i - 1]), "ascending");
    return knots;
  }

  static SumCurves read(Values state, FitSpec spec, Axes axes) {
    int levels = spec.levels().length;
    List<SumCurves.Part> parts = new ArrayList<>();
    for (int axis = 0; axis < axes.predictors(); axis++) {
      double[] knots = knots(state, axis);
      int size = knots.length;
      double[] all = state.get(prefix(axis) + "curves").finite((long) size * levels);
      parts.add(
          new SumCurves.Part(
              knots,
              IntStream.range(0, levels)
                  .mapToObj(k -> Arrays.copyOfRange(all, k * size, (k + 1) * size))
                  .toList(),
              state.get(prefix(axis) + "log_spread").finite(size)));
    }
    return new SumCurves(
        axes,
        spec.shape(),
        parts,
        new SumCurves.Totals(
            state.get("constants").finite(levels),
            state.get("multiples").finite(levels),
            state.get("log_spread_range").finite(2),
            state.get("y_range").finite(2)));
  }

  static void put(Values state, SumCurves curves) {
    state
        .put("predictors", curves.parts.size())
        .put("constants", curves.totals.constants())
        .put("multiples", curves.totals.multiples())
        .put("log_spread_range", curves.totals.logLimits())
        .put("y_range", curves.totals.range());
    for (int axis = 0; axis < curves.parts.size(); axis++) {
      SumCurves.Part part = curves.parts.get(axis);
      state
          .put(prefix(axis) + "knots", part.knots())
          .put(prefix(axis) + "curves", Numbers.joined(part.terms().toArray(double[][]::new)))
          .put(prefix(axis) + "log_spread", part.logSpread());
      if (curves.axes.isCategory(axis)) {
        state.put(prefix(axis) + "categorical", 1);
      }
    }
  }
}
