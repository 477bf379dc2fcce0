package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Limits;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.Response;
import org.localqr.internal.terms.SpreadLink;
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
    return ascending(state.get(prefix(axis) + "knots"));
  }

  static boolean hasGaps(Values state, int axis) {
    return state.has(prefix(axis) + "has_gaps");
  }

  static double[] ascending(Argument given) {
    double[] knots = given.finite(Math.max(1, given.column().size()));
    given.require(
        IntStream.range(1, knots.length).allMatch(i -> knots[i] >= knots[i - 1]), "ascending");
    return knots;
  }

  static SumCurves read(Values state, FitSpec spec, Axes axes) {
    int levels = spec.levels().length;
    List<SumCurves.Part> parts = new ArrayList<>();
    for (int axis = 0; axis < axes.predictors(); axis++) {
      Values own = state.under(prefix(axis));
      double[] knots = knots(state, axis);
      int size = knots.length;
      double[] all = own.get("curves").finite((long) size * levels);
      double[] gap = orZeros(own, "gap", levels + 2);
      double[] variances = withGap(orZeros(own, "variances", size), gap[levels + 1]);
      own.get("variances")
          .require(Arrays.stream(variances).allMatch(v -> v >= 0), "zero or positive");
      parts.add(
          new SumCurves.Part(
              knots,
              IntStream.range(0, levels)
                  .mapToObj(k -> withGap(Arrays.copyOfRange(all, k * size, (k + 1) * size), gap[k]))
                  .toList(),
              withGap(own.get("log_spread").finite(size), gap[levels]),
              variances,
              hasGaps(state, axis)));
    }
    return new SumCurves(
        spec,
        axes,
        parts,
        InteractionCodec.pairs(state, axes, levels),
        new SumCurves.Totals(
            state.get("constants").finite(levels),
            state.get("multiples").finite(levels),
            orZeros(state, "median_multiple", 1)[0],
            spreadLink(state)),
        response(state));
  }

  /** Format 1 lacks some entries, and then means 0. */
  private static double[] orZeros(Values state, String name, int size) {
    return state.has(name) ? state.get(name).finite(size) : new double[size];
  }

  private static double[] withGap(double[] function, double atGap) {
    return Numbers.joined(function, new double[] {atGap});
  }

  private static SpreadLink spreadLink(Values state) {
    double[] limits = state.get("log_spread_range").finite(2);
    return new SpreadLink(
        state.has("linear_spread"), orZeros(state, "spread_origin", 1)[0], limits[0], limits[1]);
  }

  private static Response response(Values state) {
    int count = state.has("masses") ? state.column("masses").size() / 3 : 0;
    double[] all = orZeros(state, "masses", 3 * count);
    double[][] masses = new double[3][];
    Arrays.setAll(masses, k -> Arrays.copyOfRange(all, k * count, (k + 1) * count));
    return new Response(
        state.has("log_origin"),
        orZeros(state, "log_origin", 1)[0],
        masses,
        state.get("y_range").finite(2));
  }

  static void put(Values state, SumCurves curves) {
    SpreadLink link = curves.totals.link();
    state
        .put("predictors", curves.parts.size())
        .put("constants", curves.totals.constants())
        .put("multiples", curves.totals.multiples())
        .put("log_spread_range", new double[] {link.lowest(), link.highest()})
        .put("spread_origin", link.origin())
        .put("median_multiple", curves.totals.middle())
        .put("y_range", curves.response.range);
    InteractionCodec.putPairs(state, curves.pairs);
    if (link.isLinear()) {
      state.put("linear_spread", 1);
    }
    if (curves.response.isLog) {
      state.put("log_origin", curves.response.origin);
    }
    if (curves.response.masses[0].length > 0) {
      state.put("masses", Numbers.joined(curves.response.masses));
    }
    for (int axis = 0; axis < curves.parts.size(); axis++) {
      SumCurves.Part part = curves.parts.get(axis);
      int size = part.knots().length;
      UnaryOperator<double[]> atKnots = function -> Arrays.copyOf(function, size);
      Stream<double[]> all =
          Stream.concat(part.terms().stream(), Stream.of(part.spreadTerm(), part.variances()));
      state
          .put(prefix(axis) + "knots", part.knots())
          .put(
              prefix(axis) + "curves",
              Numbers.joined(part.terms().stream().map(atKnots).toArray(double[][]::new)))
          .put(prefix(axis) + "log_spread", atKnots.apply(part.spreadTerm()))
          .put(prefix(axis) + "gap", all.mapToDouble(function -> function[size]).toArray());
      if (curves.axes.isCategory(axis)) {
        state
            .put(prefix(axis) + "categorical", 1)
            .put(prefix(axis) + "variances", atKnots.apply(part.variances()));
      }
      if (part.hasGaps()) {
        state.put(prefix(axis) + "has_gaps", 1);
      }
    }
  }
}
