package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    double[] tailScales,
    double leastScale,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal) {
  /** A tail keeps this share of its scale where the spread is least, even if its anchors tie. */
  private static final double LEAST_SHARE = 1e-3;

  /** For data with this many usable rows. */
  public static SumProcess of(TermEstimator estimator, int used, Job job) {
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
    double[] newResiduals = pilot.fit.newResiduals();
    double[] noise = Arrays.stream(uncensored(newResiduals, rows)).map(unlinked).toArray();
    // At a single x, the blend gives the baseline and the tails of the held-out residuals.
    QuantileProcess flat =
        Blend.of(
                new SortedRows(new double[noise.length], noise, rows.weights()),
                false,
                UnaryOperator.identity(),
                Smoothing.of(estimator.spec.get(Option.KERNEL), 0),
                job.quiet())
            .process(used, job.quiet());
    double[] taus = flat.levels();
    int last = taus.length - 1;
    StoredLevel[] levels = new StoredLevel[taus.length];
    double[] heldOut = new double[taus.length];
    job.forEach(
        last - 1,
        k -> {
          LevelFit level = new LevelFit(pilot, new CheckLoss(taus[k + 1]), job.muted());
          levels[k + 1] = estimator.stored(level, job.muted());
          heldOut[k + 1] = level.heldOutShare(newResiduals);
        });
    DoubleUnaryOperator linked =
        v -> typical > 0 ? Math.log(Math.max(1 + typical * v, 1e-12)) / typical : v;
    double[] heights =
        Stream.of(flat.anchors()).mapToDouble(anchor -> linked.applyAsDouble(anchor[0])).toArray();
    levels[0] = levels[1].moved(heights[0] - heights[1]);
    levels[last] = levels[last - 1].moved(heights[last] - heights[last - 1]);
    int[] paired =
        IntStream.range(1, last)
            .filter(k -> Arrays.stream(taus).anyMatch(tau -> Math.abs(tau + taus[k] - 1) < 1e-9))
            .toArray();
    double lowest = Arrays.stream(pilot.fit.centre.values).min().orElseThrow();
    return new SumProcess(
        taus,
        estimator.curves(estimator.spec.withLevels(taus), List.of(levels)),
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

  /** Each censored residual is replaced by one from the noise beyond it. */
  private static double[] uncensored(double[] residuals, LatentRows rows) {
    NoiseDistribution noise = new NoiseDistribution(residuals, rows);
    return Numbers.tabulate(
        residuals.length,
        row -> {
          int side = rows.sides()[row];
          double level = side == 0 ? 0 : noise.levelOf(residuals[row]);
          return side == 0
              ? residuals[row]
              : noise.quantile(level + Numbers.scattered(row) * (side < 0 ? -level : 1 - level));
        });
  }
}
