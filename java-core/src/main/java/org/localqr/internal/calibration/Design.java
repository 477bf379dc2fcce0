package org.localqr.internal.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.window.Kernels;

/**
 * What a simulation sees of the design: the rows of the small windows one by one, and all rows in
 * groups, whose number grows only with the number of windows. The centre is at 0.
 *
 * @param exactSteps how many of the first windows are simulated row by row
 * @param exactX the rows of the widest such window
 * @param groupX the mean x of each group
 * @param groupRows the number of rows in each group
 * @param groupStarts for a group within {@code exactX}, its first row there; -1 for the others
 */
record Design(
    double[] bandwidths,
    int exactSteps,
    double[] exactX,
    double[] groupX,
    int[] groupRows,
    int[] groupStarts) {

  /** Rows beyond the quantile that a window needs before the Wilks approximation may stand in. */
  private static final double WILKS_TAIL_ROWS = 16;

  private static final int INNER_GROUPS = 16;

  /** No outer group holds more than this share of the rows of the window that first holds it. */
  private static final double GROUP_SHARE = 0.125;

  /**
   * {@code x} gives the distance of each of {@code size} sorted rows from the centre. Windows of up
   * to {@code exactRows} rows are simulated exactly.
   */
  static Design of(IntToDoubleFunction x, int size, double[] bandwidths, int exactRows, Plan plan) {
    double limit = Math.max(exactRows, WILKS_TAIL_ROWS / plan.target().tail());
    double body = Kernels.body(plan.kernel());
    double reach = Kernels.reach(plan.kernel());
    int exactSteps = 0;
    while (exactSteps < bandwidths.length
        && rowsWithin(x, size, bandwidths[exactSteps] * body) <= limit) {
      exactSteps++;
    }
    // Gaussian weights beyond four standard deviations are too small to move a critical value.
    double inner = bandwidths[Math.max(0, exactSteps - 1)] * Math.min(reach, 4);
    int innerFrom = firstFrom(x, size, -inner);
    int innerTo = firstFrom(x, size, inner);
    TreeSet<Integer> cuts = new TreeSet<>();
    addCuts(cuts, innerFrom, innerTo, INNER_GROUPS);
    for (double bandwidth : bandwidths) {
      int from = Math.min(cuts.first(), firstFrom(x, size, -bandwidth * Math.min(reach, 4)));
      int to = Math.max(cuts.last(), firstFrom(x, size, bandwidth * Math.min(reach, 4)));
      double most = GROUP_SHARE * (to - from);
      addCuts(cuts, from, cuts.first(), (int) Math.ceil((cuts.first() - from) / most));
      addCuts(cuts, cuts.last(), to, (int) Math.ceil((to - cuts.last()) / most));
    }
    int[] edges = cuts.stream().mapToInt(Integer::intValue).toArray();
    int groups = edges.length - 1;
    int innerRows = exactSteps == 0 ? 0 : innerTo - innerFrom;
    int[] rows = new int[groups];
    int[] starts = new int[groups];
    Arrays.setAll(rows, g -> edges[g + 1] - edges[g]);
    Arrays.setAll(
        starts,
        g -> edges[g] >= innerFrom && edges[g] < innerFrom + innerRows ? edges[g] - innerFrom : -1);
    return new Design(
        bandwidths,
        exactSteps,
        Numbers.tabulate(innerRows, i -> x.applyAsDouble(innerFrom + i)),
        Numbers.tabulate(
            groups,
            g ->
                (x.applyAsDouble(edges[g] + rows[g] / 4)
                        + x.applyAsDouble(edges[g + 1] - 1 - rows[g] / 4))
                    / 2),
        rows,
        starts);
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

  /** Equal for designs that give the same simulation, whatever the units of x. */
  List<Float> fingerprint() {
    List<Float> print = new ArrayList<>();
    for (double[] lengths : List.of(bandwidths, exactX, groupX)) {
      print.add((float) lengths.length);
      Arrays.stream(lengths).forEach(length -> print.add((float) (length / bandwidths[0])));
    }
    Arrays.stream(groupRows).forEach(rows -> print.add((float) rows));
    return print;
  }
}
