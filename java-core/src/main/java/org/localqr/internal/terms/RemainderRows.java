package org.localqr.internal.terms;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.forest.Feature;
import org.localqr.internal.terms.forest.ForestRows;
import org.localqr.internal.terms.forest.Growth;

/** The rows as the forests of a remainder see them, with what the terms make of each. */
final class RemainderRows {
  /** The trees see no more rows than this. The first ones are a random sample. */
  private static final int MOST_ROWS = 150_000;

  /** And no more than this are held out. */
  private static final int MOST_HELD_OUT = 20_000;

  /** Medians that differ by less than this share of the unit of y differ by rounding. */
  private static final double ROUNDING = 1e-7;

  final ForestRows coded;

  /** The number of rows that are held out, which are the first ones. */
  final int heldOut;

  /** At each row, on the scale of the link: y, and the terms' median and spread. */
  final double[] y;

  final double[] centres;
  final double[] spreads;

  private final Points points;

  /** What the centre of each row owes to the row itself. */
  private final double[] own;

  /** {@code median} is one level of the terms. */
  RemainderRows(TermEstimator terms, TableRows table, SumCurves median, Job job) {
    LocationScale pilot = terms.pilot.fit;
    LatentRows latent = pilot.rows;
    int count = Math.min(table.size(), MOST_ROWS);
    heldOut = Math.min(count, MOST_HELD_OUT);
    double[] residuals = pilot.uncensored(pilot.residuals(0));
    y =
        Numbers.tabulate(
            count,
            row ->
                latent.sum(
                    latent.sides()[row] == 0
                        ? latent.y()[row]
                        : pilot.centre.values[row] + pilot.spreads[row] * residuals[row]));
    own =
        Numbers.tabulate(
            heldOut,
            row -> latent.unit() * (pilot.centre.values[row] - pilot.heldOutLevel(row, 0)));
    centres = new double[count];
    spreads = new double[count];
    points = new Points(table.x()).slice(0, count);
    job.quiet()
        .forRows(
            count,
            (from, to) -> {
              double[] point = new double[table.x().length];
              for (int row = from; row < to; row++) {
                centres[row] = median.sumAt(0, points.read(row, point));
                spreads[row] = median.spreadAt(point);
              }
            });
    coded = coded(terms, table, count, centres, job.quiet());
  }

  /**
   * The first rows. A shape holds only if no tree sees its predictor, nor the centre that has it.
   */
  static ForestRows coded(
      TermEstimator terms, TableRows table, int count, double @Nullable [] centres, Job job) {
    LocationScale pilot = terms.pilot.fit;
    int predictors = table.x().length;
    int[] free = freeAxes(terms);
    List<Feature> features =
        new ArrayList<>(job.map(free.length, (i, part) -> feature(table, free[i], count)));
    double[][] columns = Arrays.copyOf(table.x(), predictors + 1);
    if (centres != null && free.length == predictors) {
      columns[predictors] = centres;
      features.add(Feature.ofNumbers(predictors, centres, ROUNDING * pilot.rows.unit()));
    }
    return ForestRows.of(
        features,
        axis -> columns[axis],
        Arrays.copyOf(pilot.rows.weights(), count),
        pilot.blocks,
        terms.spec.get(Option.SEED),
        job);
  }

  /** The predictors without a shape. */
  static int[] freeAxes(TermEstimator terms) {
    return IntStream.range(0, terms.axes.predictors())
        .filter(axis -> terms.spec.shape().get(axis).isFree())
        .toArray();
  }

  private static Feature feature(TableRows table, int axis, int count) {
    double[] x = Arrays.copyOf(table.x()[axis], count);
    return table.axes().isCategory(axis)
        ? Feature.ofCategories(axis, x, table.axes().categories()[axis])
        : Feature.ofNumbers(axis, x, 0);
  }

  /**
   * Visits the held-out rows, with the centre moved some share of the way to the one without them.
   */
  void forEachHeldOut(
      LocalQuantiles fits,
      Growth growth,
      double share,
      ObjIntConsumer<LocalQuantiles.AtPoint> visitor,
      Job job) {
    job.forRanges(
        heldOut,
        Job.ROWS_PER_TASK / 16,
        (from, to) -> {
          LocalQuantiles.AtPoint reader = fits.new AtPoint();
          for (int row = from; row < to; row++) {
            int at = row;
            reader.moveTo(
                points.get(row),
                centres[row] - share * own[row],
                spreads[row],
                tree -> coded.isOutOfBag(growth, tree, at));
            visitor.accept(reader, row);
          }
        });
  }

  /** How far each held-out row lies above a level, in widths. */
  double[] errors(double[] level, double[] widths) {
    return Numbers.tabulate(heldOut, row -> (y[row] - level[row]) / widths[row]);
  }

  WeightedValues ranked(double[] level, double[] widths) {
    double[] errors = errors(level, widths);
    WeightedValues noise = new WeightedValues();
    IntStream.range(0, heldOut).forEach(row -> noise.add(row, errors[row], coded.weights()[row]));
    return noise;
  }

  /** For a point that a row has, the trees without that row. Any other point gets them all. */
  Function<double[], IntPredicate> treesWithout(Growth growth) {
    Map<DoubleBuffer, Integer> firstRows = new HashMap<>();
    for (int row = 0; row < y.length; row++) {
      firstRows.putIfAbsent(key(points.get(row)), row);
    }
    return point -> {
      Integer row = firstRows.get(key(point));
      return tree -> row == null || coded.isOutOfBag(growth, tree, row);
    };
  }

  private static DoubleBuffer key(double[] point) {
    return DoubleBuffer.wrap(point);
  }

  long bytes() {
    return (40L + 10L * coded.features().size()) * y.length;
  }
}
