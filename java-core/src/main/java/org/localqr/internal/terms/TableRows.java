package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Missing;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Variable;
import org.localqr.internal.data.WeightTrimming;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.Term;
import org.localqr.internal.terms.joint.TermBins;

/**
 * The usable rows of a table, in their {@link RowOrder} and with copies merged.
 *
 * @param x a column for each predictor, wrapped into its period
 * @param sample the responses, with weights that sum to the effective number of rows. Its x is 0
 * @param sides for each row, as in {@link Marks#sides}
 * @param sources for data with marks, the number that each row has there; else none
 */
public record TableRows(
    Axes axes,
    double[][] x,
    SortedRows sample,
    byte[] sides,
    int[] sources,
    int used,
    int dropped) {
  /** Lighter rows count this much, so that their precision cannot underflow. */
  private static final double LIGHTEST = 1e-30;

  /**
   * Dense algebra costs the cube of the columns, so it takes this many of one category and of all.
   */
  private static final int WIDEST_DENSE = 64;

  private static final int MOST_DENSE = 600;

  public static TableRows of(Dataset data, FitSpec spec, int least, Job job) {
    return of(data, spec.periods(), spec, least, job);
  }

  /** For data that may have more predictors than the spec. */
  public static TableRows of(Dataset data, double[] periods, FitSpec spec, int least, Job job) {
    double[][] given = checkedPredictors(data, job);
    double[] y = data.get(Role.RESPONSE).values().values();
    double[] weights = data.has(Role.WEIGHT) ? data.get(Role.WEIGHT).values().values() : null;
    boolean[] isMissing = new boolean[y.length];
    Stream.concat(
            Stream.of(given).filter(column -> spec.get(Option.MISSING) == Missing.DROP),
            data.others().values().stream().map(other -> other.values().values()))
        .forEach(column -> mark(column, isMissing));
    int[] usable =
        IntStream.range(0, y.length)
            .filter(row -> !isMissing[row] && (weights == null || weights[row] > 0))
            .toArray();
    CheckedRows.requireUsable(least, usable.length, y.length);
    double[][] x = new double[given.length][];
    job.quiet().forEach(x.length, axis -> x[axis] = wrapped(given[axis], usable, periods[axis]));
    // The copies of a large table are needed no more.
    Arrays.fill(given, y);
    ClusterTimeIndex clusterTime = ClusterTimeIndex.of(data);
    SortedRows sample =
        new SortedRows(new double[y.length], y, weights, clusterTime).select(usable);
    int dropped = (int) IntStream.range(0, y.length).filter(row -> isMissing[row]).count();
    boolean hasMarks = Marks.areIn(data);
    double[] marks = hasMarks ? Marks.sides(data) : new double[0];
    return new TableRows(
            axes(data, x, periods, job.quiet()),
            x,
            sample,
            hasMarks ? sidesAt(row -> marks[row], usable) : new byte[usable.length],
            hasMarks ? usable : new int[0],
            usable.length,
            dropped)
        .ordered(spec.get(Option.SEED), job);
  }

  private static double[] wrapped(double[] column, int[] rows, double period) {
    double[] values = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      values[i] = Period.wrap(column[rows[i]], period) + 0.0;
    }
    return values;
  }

  private static byte[] sidesAt(IntToDoubleFunction all, int[] rows) {
    byte[] sides = new byte[rows.length];
    IntStream.range(0, rows.length).forEach(i -> sides[i] = (byte) all.applyAsDouble(rows[i]));
    return sides;
  }

  private static double[][] checkedPredictors(Dataset data, Job job) {
    double[][] columns = new double[data.predictors().size()][];
    for (int axis = 0; axis < columns.length; axis++) {
      Variable x = data.predictor(axis);
      String name = x.name() == null ? NamedColumns.numbered("x", axis) : x.name();
      new CheckedRows(new Variable(x.values(), name, null, null, null), data, 0, job.quiet())
          .require(0);
    }
    job.quiet()
        .forEach(columns.length, axis -> columns[axis] = data.predictor(axis).values().values());
    return columns;
  }

  private static void mark(double[] column, boolean[] isMissing) {
    for (int row = 0; row < column.length; row++) {
      isMissing[row] |= Double.isNaN(column[row]);
    }
  }

  private static Axes axes(Dataset data, double[][] x, double[] periods, Job job) {
    double[][] categories = new double[x.length][];
    double[][] ends = new double[2][x.length];
    job.forEach(
        x.length,
        axis -> {
          double[] known = Numbers.known(x[axis]);
          double[] range = Numbers.range(known);
          ends[0][axis] = range[0];
          ends[1][axis] = range[1];
          categories[axis] =
              data.predictor(axis).labels() == null
                  ? new double[0]
                  : Numbers.thinned(Numbers.sorted(known), 0);
        });
    return new Axes(ends[0], ends[1], periods, categories);
  }

  private TableRows ordered(long seed, Job job) {
    double[] y = Numbers.tabulate(used, row -> sample.y()[row] + 0.0);
    ClusterTimeIndex clusterTime =
        sample.clusterTime() == null ? null : sample.clusterTime().numberedByContents(y);
    double[] weights = WeightTrimming.trimmed(Numbers.tabulate(used, sample::weight), 1);
    boolean hasMarks = sources.length > 0;
    double[] marks = Numbers.tabulate(sources.length, row -> sides[row]);
    List<double[]> others = new ArrayList<>(hasMarks ? List.of(weights, marks) : List.of(weights));
    if (clusterTime != null) {
      others.addAll(List.of(clusterTime.times(), clusterTime.clusters()));
    }
    RowOrder order = new RowOrder(y, x, axes, others, seed, job);
    int[] all = order.rows();
    // With a cluster or a time, the dependence is measured directly. Equal limits are no copies.
    int[] starts =
        clusterTime == null && !hasMarks ? order.startsOfCopies(all) : Numbers.upTo(used);
    int[] kept = Arrays.stream(starts).map(start -> all[start]).toArray();
    double[] merged = new double[kept.length];
    for (int i = 0, run = -1; i < used; i++) {
      run += run + 1 < starts.length && starts[run + 1] == i ? 1 : 0;
      merged[run] += weights[all[i]];
    }
    SortedRows rows =
        new SortedRows(sample.x(), y, null, clusterTime).select(kept).withWeights(merged);
    double unit = rows.weightUnit();
    Arrays.setAll(merged, row -> Math.max(merged[row] * unit, LIGHTEST));
    job.quiet().forEach(x.length, axis -> x[axis] = Numbers.at(x[axis], kept));
    return new TableRows(
        axes,
        x,
        rows,
        hasMarks ? sidesAt(row -> sides[row], kept) : new byte[kept.length],
        hasMarks ? Arrays.stream(kept).map(row -> sources[row]).toArray() : sources,
        used,
        dropped);
  }

  /** A staircase is neither a mean nor convex, so those have only a floor and a ceiling. */
  public PointMasses masses(FitSpec spec) {
    SortedRows seen =
        sources.length == 0
            ? sample
            : sample.select(IntStream.range(0, size()).filter(row -> sides[row] == 0).toArray());
    double[] possible = possible();
    return PointMasses.of(seen, () -> seen, 1)
        .forShape(spec.hasConvexity() || spec.target(0).isQuadratic())
        .reaching(possible)
        .keepingSign(possible);
  }

  /** For each row, the value nearest to its y that it can have. */
  double[] possible() {
    double[] y = sample.y();
    return sources.length == 0
        ? y
        : Numbers.tabulate(y.length, row -> y[row] + sides[row] * Math.ulp(y[row]));
  }

  /** Some rows, with other weights. */
  TableRows select(int[] rows, double[] weights) {
    return new TableRows(
        axes,
        Stream.of(x).map(column -> Numbers.at(column, rows)).toArray(double[][]::new),
        sample.select(rows).withWeights(weights),
        sidesAt(row -> sides[row], rows),
        sources.length == 0 ? sources : Arrays.stream(rows).map(row -> sources[row]).toArray(),
        rows.length,
        0);
  }

  TableRows first(int count) {
    return select(Numbers.upTo(count), Numbers.tabulate(count, sample::weight));
  }

  /** One for each predictor. The categories with the most values are wide. */
  List<Term> terms(FitSpec spec, Job job) {
    int[] counts = Stream.of(axes.categories()).mapToInt(categories -> categories.length).toArray();
    int widest =
        Arrays.stream(counts)
            .filter(
                most ->
                    most <= WIDEST_DENSE
                        && Arrays.stream(counts).filter(count -> count <= most).sum() <= MOST_DENSE)
            .max()
            .orElse(0);
    double[] weights = Objects.requireNonNull(sample.weights());
    return job.map(
        x.length,
        (j, own) ->
            axes.isCategory(j)
                ? Term.ofCategories(
                    TermBins.ofCategories(x[j], weights, axes.categories()[j]), counts[j] > widest)
                : Term.ofCurve(
                    TermBins.ofNumbers(x[j], weights, axes.periods()[j]),
                    spec.smoothing(j),
                    weights));
  }

  public int size() {
    return sample.size();
  }
}
