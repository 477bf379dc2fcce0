package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.EffectiveRows;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.LineProblem;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CriticalValueFinder;
import org.localqr.internal.paper.calibration.CriticalValues;
import org.localqr.internal.run.Job;

/**
 * Rows along one predictor.
 *
 * @param sample each row once
 * @param unrolled the rows that windows are drawn from: with a period, they continue past its ends
 */
public record LineRows(Line line, SortedRows sample, SortedRows unrolled) implements ArrangedRows {
  /** A summary interpolates between this many exact fits. */
  private static final int SOLVED_ROWS = 500;

  /** Narrower gaps than the widest so many add next to nothing to a band. */
  private static final int MOST_GAPS = 100;

  static LineRows of(Line line, SortedRows sample) {
    return new LineRows(
        line, sample, line.period() > 0 ? Period.unrolled(sample, line.period()) : sample);
  }

  @Override
  public long bytes() {
    return 24L * (sample.size() + (line.period() > 0 ? unrolled.size() : 0));
  }

  @Override
  public PointMasses masses(double[] jumps, Job job) {
    return PointMasses.of(
            sample, () -> EffectiveRows.beforeRuns(sample, 1, jumps, job).discounted(job), 1)
        .keepingSign(sample.y());
  }

  @Override
  public Blend blend(UnaryOperator<SortedRows> response, Smoothing smoothing, Job job) {
    return Blend.of(unrolled, line.period() > 0, response, smoothing, job);
  }

  @Override
  public double[][] probes(int count) {
    return Arrays.stream(Numbers.evenlyAmong(sample.x(), count))
        .mapToObj(x -> new double[] {x})
        .toArray(double[][]::new);
  }

  @Override
  public Distances distances(double spacing, double[] knots, Job job) {
    double[] x = unrolled.x();
    int[] gaps =
        IntStream.range(1, x.length).filter(row -> x[row] - x[row - 1] > 2 * spacing).toArray();
    int[] widest =
        Numbers.ascending(Numbers.tabulate(gaps.length, i -> x[gaps[i] - 1] - x[gaps[i]]));
    DoubleStream.Builder places = DoubleStream.builder().add(x[0]);
    DoubleStream.Builder values = DoubleStream.builder().add(0);
    for (int i : IntStream.of(widest).limit(MOST_GAPS).sorted().toArray()) {
      double from = x[gaps[i] - 1] + spacing;
      double to = Math.max(from, x[gaps[i]] - spacing);
      places.add(from).add(from + (to - from) / 2).add(to);
      values.add(0).add((to - from) / 2).add(0);
    }
    return Distances.of(
        line, places.add(x[x.length - 1]).build().toArray(), values.add(0).build().toArray());
  }

  @Override
  public double spacingAt(double[] point) {
    double[] x = unrolled.x();
    return IntStream.of(Numbers.firstAtLeast(x, point[0]) - 1, Numbers.firstAbove(x, point[0]))
        .filter(row -> row >= 0 && row < x.length)
        .mapToDouble(row -> Math.abs(x[row] - point[0]))
        .min()
        .orElse(0);
  }

  @Override
  public double extent() {
    return line.period() > 0 ? line.period() : sample.range();
  }

  @Override
  public Blend noisePilot(Job job) {
    return Blend.forNoiseScale(unrolled, line.period() > 0, job);
  }

  @Override
  public LineProblem problem(Plan plan) {
    return new LineProblem(line, unrolled, plan);
  }

  @Override
  public BandwidthLadder ladder(Plan plan) {
    return BandwidthLadder.geometric(sample.x(), plan, line.period());
  }

  @Override
  public CriticalValues criticalValues(Argument at, BandwidthLadder ladder, Plan plan, Job job) {
    double point =
        !at.isGiven()
            ? Numbers.quantile(sample.x(), 0.5)
            : at.number(
                x -> x >= sample.lowest() && x <= sample.highest(),
                "one number within the range of x, "
                    + Numbers.show(sample.lowest())
                    + " to "
                    + Numbers.show(sample.highest()));
    return CriticalValueFinder.atPoint(sample, point, ladder, plan, job);
  }

  @Override
  public Optional<LineRows> alongLine() {
    return Optional.of(this);
  }

  @Override
  public SummaryRows summaryRows(Function<Points, double[][]> curves, boolean areStored) {
    double[] x = sample.x();
    Points probes = line.tour(line.grid()).stops();
    if (areStored) {
      return SummaryRows.at(sample, new Points(x), curves, probes);
    }
    int count = Math.min(x.length, SOLVED_ROWS);
    double[] knots =
        Numbers.thinned(Numbers.tabulate(count, i -> Numbers.spanning(x, i, count)), 0);
    List<Curve> solved =
        Arrays.stream(curves.apply(new Points(knots)))
            .map(values -> new Curve(knots, values, 0))
            .toList();
    return new SummaryRows(
        sample,
        (from, to) ->
            solved.stream()
                .map(curve -> Numbers.tabulate(to - from, i -> curve.value(x[from + i])))
                .toArray(double[][]::new),
        probes);
  }
}
