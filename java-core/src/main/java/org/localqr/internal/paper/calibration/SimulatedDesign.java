package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleToIntFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.paper.Plan;

/**
 * What a simulation sees of the design: the rows of the small windows one by one, and all rows in
 * groups, whose number grows only with the number of windows. Positions are offsets from the
 * centre, with one number for each predictor, in units of the first bandwidth.
 *
 * @param exactSteps how many of the first windows are simulated row by row
 * @param exactRows the positions of the rows of the widest such window
 * @param groups the typical position of each group
 * @param groupRows the number of rows in each group
 * @param groupStarts for a group within {@code exactRows}, its first row there; -1 for the others
 */
record SimulatedDesign(
    double[] bandwidths,
    int exactSteps,
    double[][] exactRows,
    double[][] groups,
    int[] groupRows,
    int[] groupStarts) {

  /** Rows beyond the quantile that a window needs before the Wilks approximation may stand in. */
  private static final double WILKS_TAIL_ROWS = 16;

  /**
   * The rows of the exact windows form this many groups, enough to stand for them in wider windows.
   */
  private static final int INNER_GROUPS = 16;

  /** With several predictors, each further window adds this many groups for each coefficient. */
  private static final int GROUPS_PER_TERM = 8;

  /** No outer group holds more than this share of the rows of the window that first holds it. */
  private static final double GROUP_SHARE = 0.125;

  /**
   * {@code x} gives the signed offset of each of {@code size} sorted rows from the centre. Windows
   * of up to {@code exactRows} rows are simulated exactly.
   */
  static SimulatedDesign alongLine(
      IntToDoubleFunction x, int size, double[] bandwidths, int exactRows, Plan plan) {
    double limit = exactLimit(exactRows, plan);
    double body = Kernels.effectiveRadius(plan.kernel());
    double reach = reach(plan);
    int exactSteps = 0;
    while (exactSteps < bandwidths.length
        && rowsWithin(x, size, bandwidths[exactSteps] * body) <= limit) {
      exactSteps++;
    }
    double inner = bandwidths[Math.max(0, exactSteps - 1)] * reach;
    int innerFrom = firstFrom(x, size, -inner);
    int innerTo = firstFrom(x, size, inner);
    TreeSet<Integer> cuts = new TreeSet<>();
    addCuts(cuts, innerFrom, innerTo, INNER_GROUPS);
    for (double bandwidth : bandwidths) {
      int from = Math.min(cuts.first(), firstFrom(x, size, -bandwidth * reach));
      int to = Math.max(cuts.last(), firstFrom(x, size, bandwidth * reach));
      double most = GROUP_SHARE * (to - from);
      addCuts(cuts, from, cuts.first(), (int) Math.ceil((cuts.first() - from) / most));
      addCuts(cuts, cuts.last(), to, (int) Math.ceil((to - cuts.last()) / most));
    }
    return grouped(
        row -> new double[] {x.applyAsDouble(row)},
        cuts,
        innerFrom,
        innerTo,
        bandwidths,
        exactSteps);
  }

  /** For several predictors. {@code offsets} gives the rows in order of their distance. */
  static SimulatedDesign aroundPoint(
      IntFunction<double[]> offsets, int size, double[] bandwidths, int exactRows, Plan plan) {
    DoubleToIntFunction rowsWithin =
        radius -> Numbers.firstIndex(size, row -> Numbers.length(offsets.apply(row)) >= radius);
    int exactSteps =
        Numbers.firstIndex(
            bandwidths.length,
            k ->
                rowsWithin.applyAsInt(bandwidths[k] * Kernels.effectiveRadius(plan.kernel()))
                    > exactLimit(exactRows, plan));
    int inner =
        exactSteps == 0 ? 0 : rowsWithin.applyAsInt(bandwidths[exactSteps - 1] * reach(plan));
    TreeSet<Integer> cuts = new TreeSet<>();
    addCuts(cuts, 0, inner, inner);
    for (double bandwidth : bandwidths) {
      addCuts(
          cuts,
          cuts.last(),
          Math.max(cuts.last(), rowsWithin.applyAsInt(bandwidth * reach(plan))),
          GROUPS_PER_TERM * plan.terms());
    }
    return grouped(offsets, cuts, 0, inner, bandwidths, exactSteps);
  }

  private static double exactLimit(int exactRows, Plan plan) {
    return Math.max(exactRows, WILKS_TAIL_ROWS / plan.target().tail());
  }

  /** Gaussian weights beyond four standard deviations are too small to move a critical value. */
  private static double reach(Plan plan) {
    return Math.min(Kernels.support(plan.kernel()), 4);
  }

  private static SimulatedDesign grouped(
      IntFunction<double[]> offsets,
      Set<Integer> cuts,
      int innerFrom,
      int innerTo,
      double[] bandwidths,
      int exactSteps) {
    UnaryOperator<double[]> inUnits =
        lengths -> Arrays.stream(lengths).map(length -> length / bandwidths[0]).toArray();
    int[] edges = cuts.stream().mapToInt(Integer::intValue).toArray();
    int exactTo = exactSteps == 0 ? innerFrom : innerTo;
    return new SimulatedDesign(
        inUnits.apply(bandwidths),
        exactSteps,
        IntStream.range(innerFrom, exactTo).mapToObj(offsets).map(inUnits).toArray(double[][]::new),
        IntStream.range(1, edges.length)
            .mapToObj(g -> offsets.apply((edges[g - 1] + edges[g]) >>> 1))
            .map(inUnits)
            .toArray(double[][]::new),
        IntStream.range(1, edges.length).map(g -> edges[g] - edges[g - 1]).toArray(),
        Arrays.stream(edges, 0, edges.length - 1)
            .map(edge -> edge >= innerFrom && edge < exactTo ? edge - innerFrom : -1)
            .toArray());
  }

  /** The kernel weight of one of the exact rows. */
  double weight(int row, double bandwidth, Plan plan) {
    double u = Numbers.length(exactRows[row]) / bandwidth;
    return u < Kernels.support(plan.kernel()) ? Kernels.weight(plan.kernel(), u) : 0;
  }

  /** The values of a fit's terms at a position. */
  static double[] features(double[] offset, Plan plan) {
    double[] features = Numbers.tabulate(plan.terms(), m -> Math.pow(offset[0], m));
    if (plan.predictors() > 1) {
      new Quadratics(plan.predictors()).fill(offset, plan.terms(), features);
    }
    return features;
  }

  private static void addCuts(Set<Integer> cuts, int from, int to, int parts) {
    for (int i = 0; i <= parts; i++) {
      cuts.add(from + (int) ((long) (to - from) * i / Math.max(parts, 1)));
    }
  }

  private static int rowsWithin(IntToDoubleFunction x, int size, double distance) {
    return firstFrom(x, size, distance) - firstFrom(x, size, -distance);
  }

  private static int firstFrom(IntToDoubleFunction x, int size, double value) {
    return Numbers.firstIndex(size, row -> x.applyAsDouble(row) >= value);
  }

  /** Equal for designs that give the same simulation. */
  List<Float> fingerprint() {
    double[][] sizes = {
      {exactSteps, exactRows.length, groups.length},
      bandwidths,
      Arrays.stream(groupRows).asDoubleStream().toArray()
    };
    return Stream.of(sizes, exactRows, groups)
        .flatMap(Arrays::stream)
        .flatMapToDouble(Arrays::stream)
        .mapToObj(value -> (float) value)
        .toList();
  }
}
