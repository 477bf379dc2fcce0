package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.LocalQuantiles;
import org.localqr.internal.terms.Remainder;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.forest.Feature;
import org.localqr.internal.terms.forest.Forest;
import org.localqr.internal.terms.joint.PairPlaces;
import org.localqr.internal.terms.joint.TermPlaces;

/** The entries of a model's pairs and of its remainder. docs/schemas.md lists them. */
final class InteractionCodec {
  private static final String REMAINDER = "remainder.";
  private static final String MEDIAN = REMAINDER + "median.";
  private static final long WORD = (1L << Forest.WORD_BITS) - 1;

  private InteractionCodec() {}

  private static String prefix(int pair) {
    return "pair" + (pair + 1) + ".";
  }

  static void putPairs(Values state, List<SumCurves.Pair> pairs) {
    for (int k = 0; k < pairs.size(); k++) {
      SumCurves.Pair pair = pairs.get(k);
      PairPlaces grid = pair.grid();
      state
          .put(prefix(k) + "predictors", grid.axes().first(), grid.axes().second())
          .put(prefix(k) + "knots", grid.first().knots())
          .put(prefix(k) + "knots2", grid.second().knots())
          .put(prefix(k) + "curves", Numbers.joined(pair.terms().toArray(double[][]::new)))
          .put(prefix(k) + "log_spread", pair.spreadTerm());
    }
  }

  static List<SumCurves.Pair> pairs(Values state, Axes axes, int levels) {
    List<SumCurves.Pair> pairs = new ArrayList<>();
    while (state.has(prefix(pairs.size()) + "predictors")) {
      Values own = state.under(prefix(pairs.size()));
      double[] two = own.get("predictors").finite(2);
      own.get("predictors")
          .require(
              Arrays.stream(two).allMatch(axis -> axis >= 0 && axis < axes.predictors()),
              "the numbers of predictors");
      AxisPair pair = new AxisPair((int) two[0], (int) two[1]);
      PairPlaces grid =
          new PairPlaces(
              pair,
              places(state, own.get("knots"), axes, pair.first()),
              places(state, own.get("knots2"), axes, pair.second()));
      int size = grid.size();
      double[] all = own.get("curves").finite((long) size * levels);
      pairs.add(
          new SumCurves.Pair(
              grid,
              IntStream.range(0, levels)
                  .mapToObj(k -> Arrays.copyOfRange(all, k * size, (k + 1) * size))
                  .toList(),
              own.get("log_spread").finite(size)));
    }
    return pairs;
  }

  private static TermPlaces places(Values state, Argument knots, Axes axes, int axis) {
    return new TermPlaces(
        AdditiveCodec.ascending(knots),
        axes.isCategory(axis),
        axes.periods()[axis],
        AdditiveCodec.hasGaps(state, axis));
  }

  static void put(Values state, Remainder remainder) {
    LocalQuantiles local = remainder.local();
    Values median = new Values();
    AdditiveCodec.put(median, local.median());
    Tape.Writer tape = new Tape.Writer(List.of());
    tape.list(
        local.features(),
        feature ->
            tape.numbers(feature.axis())
                .array(feature.places())
                .array(feature.ranks())
                .numbers(feature.ofGap(), feature.typical()));
    put(tape, local.ofResiduals());
    put(tape, local.ofResponse());
    state
        .putAll(MEDIAN, median)
        .put(REMAINDER + "forests", tape.column())
        .put(REMAINDER + "shares", local.shares())
        .put(REMAINDER + "width", local.typicalWidth())
        .put(REMAINDER + "explained", local.explained())
        .put(REMAINDER + "shifts", remainder.shifts());
  }

  /** Two words go into each number. */
  private static void put(Tape.Writer tape, Forest forest) {
    tape.list(
        List.of(forest.trees()),
        tree ->
            tape.numbers(tree.length % 2)
                .array(
                    Numbers.tabulate(
                        (tree.length + 1) / 2,
                        i ->
                            (double)
                                (tree[2 * i]
                                    + (2 * i + 1 < tree.length
                                        ? (long) tree[2 * i + 1] << Forest.WORD_BITS
                                        : 0)))));
    tape.array(forest.values()).numbers(forest.lowestMean(), forest.meanStep());
  }

  static @Nullable Remainder remainder(Values state, FitSpec spec, Axes axes) {
    Values own = state.under(REMAINDER);
    if (!own.has("forests")) {
      return null;
    }
    SumCurves median = AdditiveCodec.read(state.under(MEDIAN), spec.withLevels(0.5), axes);
    double[] shares = own.get("shares").finite(3);
    double width = own.get("width").finite(1)[0];
    double explained = own.get("explained").finite(1)[0];
    Tape.Reader tape = new Tape.Reader(own.numbers("forests"), List.of());
    LocalQuantiles local =
        Tape.whole(
            () ->
                new LocalQuantiles(
                    median,
                    tape.list(
                        () ->
                            new Feature(
                                (int) tape.number(),
                                tape.array(),
                                tape.array(),
                                (int) tape.number(),
                                (int) tape.number())),
                    forest(tape),
                    forest(tape),
                    shares,
                    width,
                    explained),
            InteractionCodec::damaged);
    if (!local.isSound()) {
      throw damaged();
    }
    return new Remainder(
        local, Remainder.taus(spec), own.get("shifts").finite(spec.levels().length));
  }

  private static LqrException damaged() {
    return new LqrException("the entry \"" + REMAINDER + "forests\" of this fit is damaged");
  }

  private static Forest forest(Tape.Reader tape) {
    List<int[]> trees =
        tape.list(
            () -> {
              int lacking = tape.flag() ? 1 : 0;
              double[] packed = tape.array();
              return IntStream.range(0, 2 * packed.length - lacking)
                  .map(i -> (int) ((long) packed[i / 2] >> (i % 2 * Forest.WORD_BITS) & WORD))
                  .toArray();
            });
    return new Forest(trees.toArray(int[][]::new), tape.array(), tape.number(), tape.number());
  }
}
