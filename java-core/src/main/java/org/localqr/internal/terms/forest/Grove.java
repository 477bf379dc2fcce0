package org.localqr.internal.terms.forest;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The trees of one forest, with their rows. Their leaves have the winsorised mean of a response.
 */
public final class Grove {
  /** The response is winsorised at this share from each end, so that no outlier earns a leaf. */
  private static final double WINSORISED = 0.02;

  /** Its range is then cut into this many steps. */
  private static final int STEPS = 1 << 16;

  /** A leaf keeps at most this many values, which bounds the cost of a prediction. */
  private static final int MOST_ENTRIES = 32;

  /** Winsorised values, each as a number of steps above the lowest. */
  private record Steps(double lowest, double step, int[] counts) {
    static Steps of(double[] values) {
      double[] sorted = Numbers.sorted(ResidualScores.probes(values));
      double lowest = Numbers.quantile(sorted, WINSORISED);
      double step =
          Math.max((Numbers.quantile(sorted, 1 - WINSORISED) - lowest) / STEPS, Double.MIN_NORMAL);
      return new Steps(
          lowest,
          step,
          Arrays.stream(values)
              .mapToInt(y -> (int) Math.round(Numbers.clamp((y - lowest) / step, 0, STEPS)))
              .toArray());
    }

    double value(double count) {
      return lowest + step * count;
    }
  }

  private final ForestRows data;
  private final Growth growth;
  private final double[] response;
  private final Steps targets;
  private final List<Tree> trees;

  /** The splits follow {@code guide}, which is often the response itself. */
  public Grove(ForestRows data, double[] response, double[] guide, Growth growth, Job job) {
    this.data = data;
    this.growth = growth;
    this.response = response;
    targets = Steps.of(response);
    int[] ofSplits = (guide == response ? targets : Steps.of(guide)).counts;
    trees =
        job.map(
            growth.trees(),
            (k, own) ->
                new Tree(
                    data, bag(k), ofSplits, growth, new SplittableRandom(data.seed() + k).split()));
  }

  /** A row lighter than 1 is left out in proportion, so that splits need no weights. */
  private int[] bag(int tree) {
    int[] rows = new int[data.size() + 1];
    int count = 0;
    for (int row = 0; row < data.size(); row++) {
      double weight = data.weights()[row];
      rows[count] = row;
      if (weight >= 1 || data.uniform(tree, row) < weight) {
        count += data.isOutOfBag(growth, tree, row) ? 0 : 1;
      }
    }
    return count > 0 ? Arrays.copyOf(rows, count) : new int[] {tree % data.size()};
  }

  private double weight(int row) {
    return Math.max(1, data.weights()[row]);
  }

  private int mean(Tree tree, int from, int to) {
    double sum = 0;
    double total = 0;
    for (int i = from; i < to; i++) {
      sum += weight(tree.rows[i]) * targets.counts[tree.rows[i]];
      total += weight(tree.rows[i]);
    }
    return (int) Math.round(sum / total);
  }

  /** Of a row, as the trees see it. */
  public double winsorised(int row) {
    return targets.value(targets.counts[row]);
  }

  /** For each row, the mean that the trees without its block predict. */
  public double[] outOfBagMeans(Job job) {
    List<int[]> packed =
        job.map(
            trees.size(),
            (k, own) ->
                trees
                    .get(k)
                    .packed(
                        (from, to) -> new int[] {Forest.leaf(0), mean(trees.get(k), from, to)}));
    double[] means = new double[data.size()];
    job.forRanges(
        means.length,
        Job.ROWS_PER_TASK / 8,
        (from, to) -> {
          char[] codes = new char[data.codes().length];
          for (int row = from; row < to; row++) {
            data.read(row, codes);
            double sum = 0;
            int count = 0;
            for (int k = 0; k < packed.size(); k++) {
              if (data.isOutOfBag(growth, k, row)) {
                sum += packed.get(k)[Forest.leafAt(packed.get(k), codes) + 1];
                count++;
              }
            }
            means[row] = targets.value(sum / count);
          }
        });
    return means;
  }

  /** A forest whose neighbours are the responses themselves. */
  public Forest ofResponses(Job job) {
    return forest(response, 0, 0, job);
  }

  /**
   * One whose neighbours are the mean at a point, plus the out-of-bag errors of the rows near it
   * (Lu and Hardin 2021). So a slope among those rows does not count as noise.
   */
  public Forest ofErrors(Job job) {
    double[] means = outOfBagMeans(job.quiet());
    return forest(
        Numbers.tabulate(means.length, row -> response[row] - means[row]),
        targets.lowest,
        targets.step,
        job);
  }

  private Forest forest(double[] values, double lowestMean, double meanStep, Job job) {
    double[] table = table(values);
    List<int[]> packed =
        job.map(
            trees.size(),
            (k, own) ->
                trees.get(k).packed((from, to) -> leaf(trees.get(k), from, to, values, table)));
    return new Forest(packed.toArray(int[][]::new), table, lowestMean, meanStep);
  }

  /** If leaves must pool their rows, so does the table, which then holds no row's own value. */
  private double[] table(double[] values) {
    double[] sorted = Numbers.sorted(values);
    int size = (int) Numbers.clamp((double) sorted.length / growth.pooled(), 1, Forest.MOST_VALUES);
    return Numbers.tabulate(
        size,
        i ->
            Arrays.stream(
                    sorted,
                    (int) ((long) i * sorted.length / size),
                    (int) ((i + 1L) * sorted.length / size))
                .average()
                .orElseThrow());
  }

  /** The rows of a leaf in order, cut into slices, each with its weighted mean. */
  private int[] leaf(Tree tree, int from, int to, double[] values, double[] table) {
    int count = to - from;
    int[] order = Numbers.ascending(Numbers.tabulate(count, i -> values[tree.rows[from + i]]));
    double share = Math.min(1.0 / growth.pooled(), (double) growth.values() / tree.rows.length);
    int slices = (int) Numbers.clamp((double) Math.round(share * count), 1, MOST_ENTRIES);
    double[] sums = new double[slices];
    double[] weights = new double[slices];
    double heaviest = 0;
    for (int i = 0; i < count; i++) {
      int row = tree.rows[from + order[i]];
      int slice = (int) ((i + 0.5) * slices / count);
      sums[slice] += weight(row) * values[row];
      weights[slice] += weight(row);
      heaviest = Math.max(heaviest, weights[slice]);
    }
    int[] words = new int[2 + slices];
    words[0] = Forest.leaf(slices);
    words[1] = mean(tree, from, to);
    for (int i = 0; i < slices; i++) {
      words[2 + i] =
          Forest.entry(
              nearest(table, sums[i] / weights[i]),
              (int) Math.ceil(weights[i] / heaviest * (Forest.HEAVIEST - 0.5)));
    }
    return words;
  }

  private static int nearest(double[] table, double value) {
    int above = Math.min(Numbers.firstAtLeast(table, value), table.length - 1);
    // The margin keeps rounding from deciding, where a mean of two lies midway.
    return above > 0 && value - table[above - 1] < 0.999 * (table[above] - value)
        ? above - 1
        : above;
  }
}
