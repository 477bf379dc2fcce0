package org.localqr.internal.terms;

import static org.localqr.internal.terms.PilotContest.LEVELS;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.forest.Feature;
import org.localqr.internal.terms.forest.Forest;
import org.localqr.internal.terms.forest.ForestRows;
import org.localqr.internal.terms.forest.Grove;
import org.localqr.internal.terms.forest.Growth;

/**
 * Grows the forests of the {@link LocalQuantiles}, and weighs them against the terms by the check
 * loss of rows that are out of the bag: stacking (Breiman 1996). The same rows calibrate each
 * level.
 */
public final class RemainderFit {
  /**
   * Tuned on half of the real tables of docs/interactions.md, where little depends on any of them.
   */
  static final Growth WHOLE = new Growth(32, 0.7, 3, 0.5, 2, 24_000, 1);

  /** Leaves pool ten rows. More rows in each tree and better cuts make up for part of that. */
  static final Growth COMPACT = new Growth(64, 0.875, 10, 1, 2, 6000, 2);

  /** The trees see no more rows than this. The first ones are a random sample. */
  private static final int MOST_ROWS = 150_000;

  /** And no more than this are held out. */
  private static final int MOST_HELD_OUT = 20_000;

  /** A spread takes this many times the rows that a centre does. */
  private static final double SIZE_LEAVES = 5;

  /** A remainder that has not passed the test must remove this share of the held-out loss. */
  private static final double LEAST_GAIN = 0.015;

  /** Shares are multiples of 1 over this. */
  private static final int PARTS = 8;

  /** Medians that differ by less than this share of the unit of y differ by rounding. */
  private static final double ROUNDING = 1e-7;

  /**
   * In the loss, a row lies at most this many units of y from the terms, so that no outlier hides a
   * gain.
   */
  private static final double FURTHEST = 30;

  final LocalQuantiles local;

  /** The number of rows that are held out, which are the first ones. */
  final int heldOut;

  /** Whether the terms miss only the spread, so that the trees of residuals follow their sizes. */
  final boolean followsSizes;

  private final LocationScale pilot;
  private final ForestRows rows;

  private final Growth growth;
  private final Points points;

  /** At each row, on the scale of the link: y, and the terms' median and spread. */
  private final double[] y;

  private final double[] centres;
  private final double[] spreads;

  /** What the centre of each row owes to the row itself. */
  private final double[] own;

  /** Empty unless the options allow a remainder, and held-out rows show one. */
  static Optional<RemainderFit> of(TermEstimator terms, TableRows table, Job job) {
    // Levels that must stay convex cannot be put in order, as a forest's would have to be.
    if (!terms.spec.get(Option.INTERACTIONS).seeksRemainder() || terms.spec.hasConvexity()) {
      return Optional.empty();
    }
    LocationScale pilot = terms.pilot.fit;
    int count = RemainderScreen.rowsOf(table.size());
    // Without the centre, which has seen the rows that the test holds out.
    ForestRows first = rows(terms, table, count, null, job.quiet());
    if (first.features().size() < 2) {
      return Optional.empty();
    }
    RemainderScreen.Finding found = RemainderScreen.of(first, pilot, job.quiet());
    boolean hasPassed = found != RemainderScreen.Finding.NOTHING;
    // With pairs, the truth is no sum, and whole forests may find what the test's few trees missed.
    if (!hasPassed && terms.pairs.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
            new RemainderFit(terms, table, WHOLE, found == RemainderScreen.Finding.SIZES, job))
        .filter(fit -> fit.local.explained() > (hasPassed ? 0 : LEAST_GAIN));
  }

  /**
   * The first rows. A shape holds only if no tree sees its predictor, nor the centre that has it.
   */
  private static ForestRows rows(
      TermEstimator terms, TableRows table, int count, double @Nullable [] centres, Job job) {
    LocationScale pilot = terms.pilot.fit;
    int predictors = table.x().length;
    int[] free =
        IntStream.range(0, predictors)
            .filter(axis -> terms.spec.shape().get(axis).isFree())
            .toArray();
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

  private static Feature feature(TableRows table, int axis, int count) {
    double[] x = Arrays.copyOf(table.x()[axis], count);
    return table.axes().isCategory(axis)
        ? Feature.ofCategories(axis, x, table.axes().categories()[axis])
        : Feature.ofNumbers(axis, x, 0);
  }

  RemainderFit(TermEstimator terms, TableRows table, Growth wanted, boolean followsSizes, Job job) {
    this.followsSizes = followsSizes;
    pilot = terms.pilot.fit;
    LatentRows latent = pilot.rows;
    int count = Math.min(table.size(), MOST_ROWS);
    heldOut = Math.min(count, MOST_HELD_OUT);
    List<LevelFit> levels =
        job.part(0, 0.2)
            .map(
                LEVELS.length,
                (k, part) -> new LevelFit(terms.pilot, new CheckLoss(LEVELS[k]), part));
    SumCurves median =
        terms.curves(terms.spec.withLevels(0.5), List.of(terms.stored(levels.get(1), job.quiet())));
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
    rows = rows(terms, table, count, centres, job.quiet());
    // A compact forest's leaves may only grow.
    growth =
        wanted.forRows(
            count,
            Math.max(
                wanted.pooled() > 1 ? 1 : 0, Numbers.square(terms.spec.get(Option.SMOOTHNESS))));
    double[] left = Numbers.tabulate(count, row -> (y[row] - centres[row]) / spreads[row]);
    Forest ofResiduals =
        (followsSizes
                ? new Grove(
                    rows,
                    left,
                    Arrays.stream(left).map(Math::abs).toArray(),
                    growth.forRows(0, SIZE_LEAVES),
                    job.part(0.2, 0.55))
                : new Grove(rows, left, left, growth, job.part(0.2, 0.55)))
            .ofErrors(job.quiet());
    Forest ofResponse = new Grove(rows, y, y, growth, job.part(0.55, 0.9)).ofResponses(job.quiet());

    double[] sorted = Numbers.sorted(left);
    double width =
        Math.max(
            Numbers.quantile(sorted, 1 - LocalQuantiles.DECILE)
                - Numbers.quantile(sorted, LocalQuantiles.DECILE),
            SpreadFit.LEAST * latent.unit());
    local =
        stacked(
            new LocalQuantiles(
                median, rows.features(), ofResiduals, ofResponse, new double[] {1, 1, 1}, width, 0),
            levels,
            table,
            job.part(0.9, 1));
  }

  /**
   * Visits the held-out rows, with the centre moved some share of the way to the one without them.
   */
  private void forEachHeldOut(
      LocalQuantiles fits, double share, ObjIntConsumer<LocalQuantiles.AtPoint> visitor, Job job) {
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
                tree -> rows.isOutOfBag(growth, tree, at));
            visitor.accept(reader, row);
          }
        });
  }

  private LocalQuantiles stacked(
      LocalQuantiles all, List<LevelFit> levels, TableRows table, Job job) {
    double[][][] fits = new double[LEVELS.length][3][heldOut];
    // The neighbours' residuals have shrunk by this row too, so half of the way is fair.
    forEachHeldOut(
        all,
        0.5,
        (reader, row) -> {
          for (int k = 0; k < LEVELS.length; k++) {
            fits[k][0][row] = pilot.rows.sum(levels.get(k).heldOut(row));
            fits[k][1][row] = reader.viaResiduals(LEVELS[k]);
            fits[k][2][row] = reader.direct(LEVELS[k]);
          }
        },
        job);
    double reach = FURTHEST * pilot.rows.unit();
    Response response = pilot.rows.response();
    double[] given =
        Numbers.tabulate(
            heldOut,
            row ->
                Numbers.clamp(
                    table.sample().y()[row],
                    response.value(centres[row] - reach),
                    response.value(centres[row] + reach)));
    List<double[]> rivals = new ArrayList<>();
    for (int first = PARTS; first >= 0; first--) {
      for (int second = 0; first + second <= PARTS; second++) {
        rivals.add(
            new double[] {
              1.0 * first / PARTS, 1.0 * second / PARTS, 1.0 * (PARTS - first - second) / PARTS
            });
      }
    }
    List<double[]> losses =
        job.quiet()
            .map(
                rivals.size(),
                (i, part) ->
                    Numbers.tabulate(
                        LEVELS.length, k -> loss(rivals.get(i), fits[k], given, LEVELS[k])));
    double[] ratios =
        losses.stream()
            .mapToDouble(
                loss ->
                    IntStream.range(0, loss.length)
                        .mapToDouble(k -> loss[k] / losses.get(0)[k])
                        .average()
                        .orElseThrow())
            .toArray();
    int best =
        IntStream.range(0, ratios.length)
            .reduce(0, (a, b) -> ratios[b] < ratios[a] - ROUNDING ? b : a);
    return all.weighed(rivals.get(best), 1 - ratios[best]);
  }

  /** In the units of y. */
  private double loss(double[] shares, double[][] fits, double[] given, double tau) {
    double sum = Double.MIN_NORMAL;
    Response response = pilot.rows.response();
    for (int row = 0; row < heldOut; row++) {
      double level = shares[0] * fits[0][row] + shares[1] * fits[1][row] + shares[2] * fits[2][row];
      sum += rows.weights()[row] * Numbers.checkLoss(given[row] - response.value(level), tau);
    }
    return sum;
  }

  /**
   * At the held-out rows.
   *
   * @param levels for each level and row, on the scale of the link
   */
  record Calibrated(Remainder remainder, double[][] levels, double[] widths) {}

  /** A level at the held-out rows, without the rest of its fit, which is large. */
  IntToDoubleFunction heldOut(LevelFit level) {
    double[] values = Numbers.tabulate(heldOut, level::heldOut);
    return row -> values[row];
  }

  /** {@code ofTerms} gives each level of the terms at a held-out row, in the units of the pilot. */
  Calibrated calibrated(double[] taus, List<IntToDoubleFunction> ofTerms, Job job) {
    double[][] levels = new double[taus.length][heldOut];
    double[] widths = new double[heldOut];
    forEachHeldOut(
        local,
        1,
        (reader, row) -> {
          widths[row] = reader.width();
          for (int k = 0; k < taus.length; k++) {
            levels[k][row] =
                reader.mixed(taus[k], pilot.rows.sum(ofTerms.get(k).applyAsDouble(row)));
          }
        },
        job);
    double[] shifts = new double[taus.length];
    for (int k = 0; k < taus.length; k++) {
      shifts[k] = Double.isNaN(taus[k]) ? 0 : ranked(levels[k], widths).quantile(taus[k]);
      Numbers.addMultiple(levels[k], shifts[k], widths);
    }
    return new Calibrated(new Remainder(local, taus, shifts), levels, widths);
  }

  /** The held-out errors of the median, on the scale of the pilot's residuals. */
  double[] noise(SharedPilot shared, Job job) {
    Calibrated median =
        calibrated(
            new double[] {0.5},
            List.of(heldOut(new LevelFit(shared, new CheckLoss(0.5), job))),
            job);
    double scale =
        Numbers.median(median.widths)
            / pilot.rows.unit()
            / Numbers.median(Arrays.copyOf(pilot.spreads, heldOut));
    return Arrays.stream(errors(median.levels[0], median.widths))
        .map(error -> shared.median + scale * error)
        .toArray();
  }

  /** How far each held-out row lies above a level, in widths. */
  private double[] errors(double[] level, double[] widths) {
    return Numbers.tabulate(heldOut, row -> (y[row] - level[row]) / widths[row]);
  }

  private WeightedValues ranked(double[] level, double[] widths) {
    double[] errors = errors(level, widths);
    WeightedValues noise = new WeightedValues();
    IntStream.range(0, heldOut).forEach(row -> noise.add(row, errors[row], rows.weights()[row]));
    return noise;
  }

  /** For a point that a row has, the trees without that row. Any other point gets them all. */
  public Function<double[], IntPredicate> treesWithout() {
    Map<DoubleBuffer, Integer> firstRows = new HashMap<>();
    for (int row = 0; row < y.length; row++) {
      firstRows.putIfAbsent(key(points.get(row)), row);
    }
    return point -> {
      Integer row = firstRows.get(key(point));
      return tree -> row == null || rows.isOutOfBag(growth, tree, row);
    };
  }

  private static DoubleBuffer key(double[] point) {
    return DoubleBuffer.wrap(point);
  }

  long bytes() {
    return local.bytes() + (40L + 10L * rows.features().size()) * y.length;
  }
}
