package org.localqr.internal.censoring;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * How far y can be seen at each point. Censoring raises the variance of a quantile q by at most 1 /
 * G, where G is the chance that a y of q would be seen: Greenwood's formula, with G held at its
 * least. Where G ends, the rows say only that q lies beyond.
 *
 * @param typical a point in the middle of the rows, for what has only some of the predictors
 * @param censored the share of the rows that are
 */
public record FollowUp(
    LimitTree below, LimitTree above, double[] periods, double[] typical, double censored) {
  private static final LimitTree UNLIMITED =
      new LimitTree.Leaf(new KaplanMeier(new double[0], new double[0]));

  /** Of a fit without censored rows. */
  public static final FollowUp COMPLETE =
      new FollowUp(UNLIMITED, UNLIMITED, new double[0], new double[0], 0);

  /** They find a limit to a millionth of its distance. */
  private static final int HALVINGS = 20;

  /** More rows would add time, and little to what is known of the limits. */
  private static final int MOST_ROWS = 10_000;

  /** At one point. The two sides are taken to be independent. */
  public record Reach(KaplanMeier below, KaplanMeier above, double censored) {
    public double lowest() {
      return -below.end();
    }

    public double highest() {
      return above.end();
    }

    /** -1 if a y lies under every limit, 1 if beyond the follow-up, and else 0. */
    public int side(double y) {
      return y < lowest() ? -1 : y > highest() ? 1 : 0;
    }

    /** The chance that a y would be seen. */
    public double share(double y) {
      return below.before(-y) * above.before(y);
    }

    /** One over that. Beyond an end, it is that of the end. */
    public double inverseShare(double y) {
      return 1 / (below.before(Math.min(-y, below.end())) * above.before(Math.min(y, above.end())));
    }

    /**
     * The factor on the standard error of a quantile. A level also borrows from the rows beyond it,
     * whose stand-ins add a variance of their own, as in Rubin (1987).
     */
    public double widening(double quantile) {
      return Math.sqrt(inverseShare(quantile) + censored);
    }

    /**
     * A confidence limit on one side (-1 or 1) of a quantile, from the distance that its stand-ins
     * give. Each value is tested with the share that is seen there, where that is more (Brookmeyer
     * and Crowley 1982).
     */
    public double limit(double quantile, double distance, int side) {
      double widest = widening(quantile);
      double near = 0;
      double far = widest * distance;
      for (int step = 0; step < HALVINGS; step++) {
        double middle = (near + far) / 2;
        boolean passes = middle <= distance * Math.min(widest, widening(quantile + side * middle));
        near = passes ? middle : near;
        far = passes ? far : middle;
      }
      return opened(quantile + side * far, side);
    }

    /** A confidence limit on one side (-1 or 1), with all that cannot be seen either in or out. */
    public double opened(double limit, int side) {
      return side(limit) == side
          ? side * Double.POSITIVE_INFINITY
          : side < 0 ? Math.min(limit, highest()) : Math.max(limit, lowest());
    }
  }

  /**
   * From rows in an order that looks random.
   *
   * @param sides as in {@link Marks#sides}
   */
  public static FollowUp of(
      double[][] x,
      IntPredicate isCategory,
      double[] periods,
      SortedRows sample,
      byte[] sides,
      Job job) {
    int count = Math.min(sample.size(), MOST_ROWS);
    double[] weights = Numbers.tabulate(count, sample::weight);
    List<LimitTree> trees =
        job.map(
            2,
            (i, own) -> {
              int side = 2 * i - 1;
              return IntStream.range(0, count).noneMatch(row -> sides[row] == side)
                  ? UNLIMITED
                  : new LimitTreeGrower(
                          x,
                          isCategory,
                          Numbers.tabulate(count, row -> side * sample.y()[row] + 0.0),
                          weights,
                          row -> sides[row] == side)
                      .grow(own);
            });
    return new FollowUp(
        trees.get(0),
        trees.get(1),
        periods,
        Numbers.tabulate(
            x.length, axis -> typical(Arrays.copyOf(x[axis], count), isCategory.test(axis))),
        IntStream.range(0, count)
                .filter(row -> sides[row] != 0)
                .mapToDouble(row -> weights[row])
                .sum()
            / Numbers.sum(weights));
  }

  /** The median, or the commonest category. */
  private static double typical(double[] column, boolean isCategory) {
    double[] known = Numbers.known(column);
    double[] sorted = Numbers.sorted(known);
    if (!isCategory) {
      return known.length == 0 ? Double.NaN : Numbers.quantile(sorted, 0.5);
    }
    return Arrays.stream(known)
        .boxed()
        .max(
            Comparator.comparingInt(
                code -> Numbers.firstAbove(sorted, code) - Numbers.firstAtLeast(sorted, code)))
        .orElse(Double.NaN);
  }

  public boolean isComplete() {
    return typical.length == 0;
  }

  public Reach at(double[] point) {
    double[] wrapped =
        Numbers.tabulate(periods.length, axis -> Period.wrap(point[axis], periods[axis]));
    return new Reach(below.at(wrapped), above.at(wrapped), censored);
  }

  /** The typical point, with some of its predictors replaced. */
  public double[] typicalBut(int[] axes, double[] values) {
    double[] point = typical.clone();
    IntStream.range(0, axes.length).forEach(i -> point[axes[i]] = values[i]);
    return point;
  }

  /** For a model that has only some of the predictors. The others stand at their typical values. */
  public FollowUp along(int[] axes) {
    return isComplete()
        ? this
        : new FollowUp(
            along(below, axes),
            along(above, axes),
            Numbers.at(periods, axes),
            Numbers.at(typical, axes),
            censored);
  }

  private LimitTree along(LimitTree tree, int[] axes) {
    if (!(tree instanceof LimitTree.Split split)) {
      return tree;
    }
    return IntStream.range(0, axes.length)
        .filter(i -> axes[i] == split.axis())
        .<LimitTree>mapToObj(
            i ->
                new LimitTree.Split(
                    i,
                    split.isCategory(),
                    split.first(),
                    along(split.low(), axes),
                    along(split.high(), axes)))
        .findFirst()
        .orElseGet(() -> new LimitTree.Leaf(tree.at(typical)));
  }
}
