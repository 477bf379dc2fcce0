package org.localqr.internal.blend.rows;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.WeightTrimming;
import org.localqr.internal.geometry.KdTree;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The rows as the blend counts them: without surplus {@link DuplicateRows}, {@link SharedX} and
 * {@link OutlierRuns}, and with weights near 1 after {@link WeightThinning}. After this, every
 * stage may take a number of rows as a measure of evidence.
 */
public final class EffectiveRows {
  /** Rows over several predictors, in the order of a spatial index. */
  public record Scatter(double[][] points, SortedRows rows) {}

  private EffectiveRows() {}

  /** With a period, the sample has several {@code copies} of each row. */
  public static SortedRows of(SortedRows sample, int copies, Job job) {
    return beforeRuns(sample, copies, new double[0], job).discounted(job);
  }

  /** The same, short of its last step, for a curve with some given jumps. */
  public static OutlierRuns beforeRuns(SortedRows sample, int copies, double[] jumps, Job job) {
    return new OutlierRuns(withoutSurplus(sample, copies, job), jumps);
  }

  private static SortedRows withoutSurplus(SortedRows sample, int copies, Job job) {
    double[] weights = sample.weights();
    SortedRows heavy =
        weights == null
            ? sample
            : withWeight(
                sample.withWeights(
                    WeightThinning.thinned(WeightTrimming.trimmed(weights, copies))));
    int[] places = placesIfTied(heavy.x());
    SortedRows distinct = withWeight(DuplicateRows.discounted(heavy, places, job));
    if (sample.clusterTime() != null) {
      // With a cluster or a time, the dependence is measured directly.
      return distinct;
    }
    SortedRows counted =
        withWeight(
            SharedX.thinned(
                distinct, distinct.size() == heavy.size() ? places : placesIfTied(distinct.x())));
    double designEffect = PanelDesignEffect.designEffect(heavy, places);
    return designEffect == 1
        ? counted
        : counted.withWeights(
            Numbers.tabulate(counted.size(), row -> counted.weight(row) / designEffect));
  }

  /** See {@link PanelDesignEffect}. */
  public static double panelDesignEffect(SortedRows sample) {
    return PanelDesignEffect.designEffect(sample, placesIfTied(sample.x()));
  }

  /** Where each distinct x starts and the last ends, or nothing if no two are equal. */
  private static int[] placesIfTied(double[] x) {
    return IntStream.range(1, x.length).noneMatch(row -> x[row] == x[row - 1])
        ? new int[0]
        : IntStream.rangeClosed(0, x.length)
            .filter(row -> row == 0 || row == x.length || x[row] != x[row - 1])
            .toArray();
  }

  private static SortedRows withWeight(SortedRows sample) {
    return sample.weights() == null || Arrays.stream(sample.weights()).allMatch(w -> w > 0)
        ? sample
        : sample.select(
            IntStream.range(0, sample.size()).filter(i -> sample.weight(i) > 0).toArray());
  }

  /** The rows of a spatial index are treated as a line, on which equal points share an x. */
  public static Scatter of(double[][] points, SortedRows rows, int copies, Job job) {
    boolean tied =
        IntStream.range(1, points.length).anyMatch(i -> Arrays.equals(points[i - 1], points[i]));
    SortedRows line =
        withoutSurplus(tied ? withEqualPointsTogether(points, rows) : rows, copies, job);
    if (!tied && line.size() == points.length) {
      return new Scatter(points, line);
    }
    return indexed(
        Arrays.stream(line.x()).mapToObj(row -> points[(int) row]).toArray(double[][]::new), line);
  }

  public static Scatter indexed(double[][] points, SortedRows rows) {
    int[] order = new KdTree(points).order;
    return new Scatter(
        Arrays.stream(order).mapToObj(row -> points[row]).toArray(double[][]::new),
        rows.select(order));
  }

  private static SortedRows withEqualPointsTogether(double[][] points, SortedRows rows) {
    Map<List<Double>, Integer> firstRows = new HashMap<>();
    double[] first =
        Numbers.tabulate(
            points.length,
            row ->
                firstRows.computeIfAbsent(Arrays.stream(points[row]).boxed().toList(), key -> row));
    return rows.withX(first)
        .select(
            IntStream.range(0, points.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> first[row]))
                .mapToInt(Integer::intValue)
                .toArray());
  }
}
