package org.localqr.internal.model;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.pointwise.Climb;
import org.localqr.internal.pointwise.SpaceRung;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Quadratics;

/** A fit over several predictors, read back from its state. Points here are scaled and inside. */
final class Surface {
  private static final int POINTS_PER_TASK = 16;

  /** Receives the exact fit at one step of one point. */
  interface StepVisitor {
    void visit(int point, int step, SpaceRung fit, boolean selected);
  }

  final Settings settings;
  final Frame frame;
  final Values data;
  private final Values state;
  private final Job setup;
  private @Nullable IndexedRows cloud;

  Surface(Values state, Values data, Job job) {
    this.state = state;
    this.data = data;
    setup = job.quiet();
    double[] units = state.numbers("units");
    int predictors = units.length;
    if (predictors < 2
        || predictors > Frame.MOST_PREDICTORS
        || !Arrays.stream(units).allMatch(Values::isModeratePositive)) {
      throw state.invalid("units", "a positive number for each predictor");
    }
    settings = Settings.read(state, predictors, Polynomial.MOST_TERMS);
    double[] range = state.finite("range", 2L * predictors);
    frame =
        new Frame(
            Arrays.copyOf(range, predictors),
            Arrays.copyOfRange(range, predictors, range.length),
            units,
            settings.periods());
  }

  int levels() {
    return settings.levels().length;
  }

  boolean isStored() {
    return settings.method() == Strategy.BLEND;
  }

  IndexedRows cloud() {
    if (cloud == null) {
      cloud = IndexedRows.in(frame, data, settings.seed(), setup);
    }
    return cloud;
  }

  Blend blend(Job job) {
    return isStored()
        ? Blend.of(cloud(), settings.degrees(), settings.kernel(), job)
        : Blend.of(
            cloud(),
            IntStream.rangeClosed(0, Quadratics.HIGHEST_DEGREE).toArray(),
            KernelShape.EPANECHNIKOV,
            job);
  }

  Lattice stored(String name, int level) {
    int side = Math.max(2, state.column("knots").size() / frame.predictors());
    double[] axes = state.finite("knots", (long) side * frame.predictors());
    if (IntStream.range(1, axes.length).anyMatch(i -> i % side > 0 && axes[i] <= axes[i - 1])) {
      throw state.invalid("knots", "ascending along each axis");
    }
    return new Lattice(
        axes,
        settings.ofLevel(state, name, (int) Math.pow(side, frame.predictors()), level),
        frame.scaledPeriods());
  }

  /** The value at each point, then if {@code slopes} the slope along each scaled axis. */
  double[][] evaluate(int level, double[][] points, boolean slopes, Job job) {
    double[][] results = new double[slopes ? 1 + frame.predictors() : 1][points.length];
    if (isStored()) {
      Lattice lattice = stored("curves", level);
      job.forRows(
          points.length,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              for (int m = 0; m < results.length; m++) {
                results[m][i] = m == 0 ? lattice.value(points[i]) : lattice.slope(points[i], m - 1);
              }
            }
          });
    } else {
      solve(
          level,
          points,
          false,
          job,
          (i, step, fit, selected) ->
              IntStream.range(0, results.length).forEach(m -> results[m][i] = fit.coefficients[m]));
    }
    return results;
  }

  double[] bandwidths(int level, double[][] points, Job job) {
    if (isStored()) {
      return Arrays.stream(points).mapToDouble(stored("local_bandwidths", level)::value).toArray();
    }
    double[] bandwidths = new double[points.length];
    solve(level, points, false, job, (i, step, fit, selected) -> bandwidths[i] = fit.bandwidth());
    return bandwidths;
  }

  /**
   * Visits the selected exact fit at each point, or with {@code everyStep} all that it is chosen
   * from.
   */
  void solve(int level, double[][] points, boolean everyStep, Job job, StepVisitor visitor) {
    Plan plan = settings.plan(level);
    IndexedRows rows = cloud();
    int rank = SpaceRung.fullRank(rows, plan);
    // A fixed bandwidth is a ladder of one step.
    boolean fixed = settings.method() == Strategy.FIXED;
    Calibrated calibration =
        fixed ? null : Calibrated.read(state.under(Fitted.calibrationPrefix(level)));
    Ladder ladder =
        calibration != null
            ? calibration.ladder()
            : new Ladder(new double[] {settings.ofLevel(state, "bandwidth", 1, level)[0]}, false);
    if (!Values.isModeratePositive(ladder.bandwidths()[0])) {
      throw state.invalid("bandwidth", "positive");
    }
    double[] criticalValues =
        calibration != null ? calibration.criticalValues().values() : new double[0];
    double given = fixed ? 1 : state.positive("scale", 0);
    ToDoubleFunction<double[]> noiseScale =
        given > 0 ? point -> given : stored("scales", level)::value;
    double weightUnit = rows.rows().weightUnit();
    job.forRanges(
        points.length,
        POINTS_PER_TASK,
        (from, to) -> {
          Climb<SpaceRung> climb =
              new Climb<>(criticalValues, () -> new SpaceRung(rows, plan, rank));
          for (int i = from; i < to; i++) {
            double[] point = points[i];
            IntConsumer place =
                k -> {
                  job.checkCancelled();
                  if (k == 0) {
                    climb
                        .rung(0)
                        .placeWidened(point, ladder.bandwidths()[0], ladder.automatic(), job);
                  } else {
                    climb
                        .rung(k)
                        .place(
                            point, Math.max(ladder.bandwidths()[k], climb.rung(k - 1).bandwidth()));
                  }
                };
            double scale = noiseScale.applyAsDouble(point) / weightUnit;
            int selected =
                everyStep ? climb.selectAndFitAll(place, scale) : climb.select(place, scale);
            for (int k = everyStep ? 0 : selected;
                k < (everyStep ? ladder.steps() : selected + 1);
                k++) {
              visitor.visit(i, k, climb.rung(k), k == selected);
            }
          }
        });
  }
}
