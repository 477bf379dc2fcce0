package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.ConformalCalibration;
import org.localqr.internal.distribution.GeneralizedPareto;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.distribution.StudentInterval;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * A {@link QuantileProcess} of a model of terms.
 *
 * @param tailScales of the two tails, where their outermost anchor lies 1 from the median
 * @param leastScale of a tail at any point
 */
public record SumProcess(
    double[] levels,
    SumCurves anchors,
    @Nullable Remainder remainder,
    double[] tailScales,
    double leastScale,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal) {
  /** A tail keeps this share of its scale where the spread is least, even if its anchors tie. */
  private static final double LEAST_SHARE = 1e-3;

  /** For data with this many usable rows. */
  public static SumProcess of(
      TermEstimator estimator, Optional<RemainderFit> beyond, int used, Job job) {
    SharedPilot pilot = estimator.pilot;
    LatentRows rows = pilot.fit.rows;
    // The baseline is the noise at a typical spread, with the link undone.
    double typical =
        rows.response().isLog
            ? rows.unit() * Numbers.median(ResidualScores.probes(pilot.fit.spreads))
            : 0;
    DoubleUnaryOperator unlinked =
        u ->
            typical > 0
                ? Math.expm1(Math.min(typical * (u - pilot.median), 100)) / typical
                : u - pilot.median;
    double[] newResiduals = pilot.fit.newResiduals(job);
    double[] noise =
        Arrays.stream(
                beyond
                    .map(fit -> fit.noise(job.quiet()))
                    .orElseGet(() -> pilot.fit.uncensored(newResiduals)))
            .map(unlinked)
            .toArray();
    if (rows.hasHurdle()) {
      spreadZeros(noise, unlinked.applyAsDouble(Double.NEGATIVE_INFINITY), rows);
    }
    int known = noise.length < newResiduals.length ? noise.length : used;
    // At a single x, the blend gives the baseline and the tails of the held-out residuals.
    QuantileProcess flat =
        Blend.of(
                new SortedRows(
                    new double[noise.length], noise, Arrays.copyOf(rows.weights(), noise.length)),
                false,
                UnaryOperator.identity(),
                Smoothing.of(estimator.spec.get(Option.KERNEL), 0),
                job.quiet())
            .process(known, job.quiet());
    double[] taus = flat.levels();
    int last = taus.length - 1;
    StoredLevel[] levels = new StoredLevel[taus.length];
    double[] heldOut = new double[taus.length];
    List<IntToDoubleFunction> atRows = new ArrayList<>(Collections.nCopies(taus.length, row -> 0));
    job.forEach(
        last - 1,
        k -> {
          LevelFit level = new LevelFit(pilot, new CheckLoss(taus[k + 1]), job.muted());
          levels[k + 1] = estimator.stored(level, job.muted());
          // A remainder sets each level by these very rows.
          heldOut[k + 1] = beyond.isPresent() ? taus[k + 1] : level.heldOutShare(newResiduals);
          beyond.ifPresent(fit -> atRows.set(k + 1, fit.heldOut(level)));
        });
    DoubleUnaryOperator linked =
        v -> typical > 0 ? Math.log(Math.max(1 + typical * v, 1e-12)) / typical : v;
    double[] heights =
        Stream.of(flat.anchors()).mapToDouble(anchor -> linked.applyAsDouble(anchor[0])).toArray();
    for (int outer : new int[] {0, last}) {
      int inner = outer == 0 ? 1 : last - 1;
      double step = heights[outer] - heights[inner];
      levels[outer] = levels[inner].moved(step);
      atRows.set(
          outer, row -> atRows.get(inner).applyAsDouble(row) + step * pilot.fit.spreads[row]);
    }
    int[] paired =
        IntStream.range(1, last)
            .filter(k -> Arrays.stream(taus).anyMatch(tau -> Math.abs(tau + taus[k] - 1) < 1e-9))
            .toArray();
    double lowest = Arrays.stream(pilot.fit.centre.values).min().orElseThrow();
    return new SumProcess(
        taus,
        estimator.curves(estimator.spec.withLevels(taus), List.of(levels)),
        beyond.map(fit -> fit.calibrated(taus, atRows, job.quiet()).remainder()).orElse(null),
        Numbers.tabulate(
            2,
            side ->
                flat.scales()[side][0]
                    / Math.max(Math.abs(flat.anchors()[side * last][0]), LEAST_SHARE)),
        LEAST_SHARE
            * flat.scales()[0][0]
            * rows.unit()
            * estimator.spread.spread(Double.NEGATIVE_INFINITY)
            * (typical > 0 ? Math.exp(rows.sum(lowest)) : 1),
        flat.baseline(),
        flat.tails(),
        ConformalCalibration.of(
                Arrays.stream(paired).mapToDouble(k -> taus[k]).toArray(),
                Arrays.stream(paired).mapToDouble(k -> heldOut[k]).toArray(),
                pilot.fit.count)
            .with(student(pilot.fit)));
  }

  /**
   * Puts the zeros of a hurdle just below a height. Their own tiny distances would pass for the
   * size of the noise.
   */
  private static void spreadZeros(double[] noise, double top, LatentRows rows) {
    double[] positive =
        IntStream.range(0, noise.length)
            .filter(row -> !rows.standsApart(rows.sides()[row]))
            .mapToDouble(row -> noise[row] - top)
            .toArray();
    double depth = positive.length == 0 ? 0 : Response.ZERO_DEPTH * Numbers.median(positive);
    Arrays.setAll(
        noise,
        row ->
            rows.standsApart(rows.sides()[row])
                ? top - depth * Numbers.scattered(row)
                : noise[row]);
  }

  /** With another view of its remainder. */
  public SumProcess with(@Nullable Remainder other) {
    return new SumProcess(
        levels, anchors, other, tailScales, leastScale, baseline, tails, conformal);
  }

  /** The interval of normal theory, for as many rows as the fit has left. */
  private static StudentInterval student(LocationScale fit) {
    LatentRows rows = fit.rows;
    Response response = rows.response();
    double[] sizes =
        Numbers.tabulate(
            fit.spreads.length,
            row ->
                response.latent(rows.sum(rows.y()[row]))
                    - response.latent(rows.sum(fit.heldOutLevel(row, 0))));
    return StudentInterval.of(fit.residualFreedom(), sizes, rows.weights());
  }
}
