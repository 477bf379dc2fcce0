package org.localqr.internal.estimate;

import java.util.function.UnaryOperator;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.CountedRows;
import org.localqr.internal.blend.rows.Masses;
import org.localqr.internal.calibration.CriticalValueFinder;
import org.localqr.internal.calibration.CriticalValues;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.pointwise.LineProblem;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

/**
 * Rows along one predictor.
 *
 * @param sample each row once
 * @param unrolled the rows that windows are drawn from: with a period, they continue past its ends
 */
public record LineRows(Line line, SortedRows sample, SortedRows unrolled) implements Arrangement {
  static LineRows of(Line line, SortedRows sample) {
    return new LineRows(
        line, sample, line.period() > 0 ? Period.unrolled(sample, line.period()) : sample);
  }

  @Override
  public long bytes() {
    return 24L * (sample.size() + (line.period() > 0 ? unrolled.size() : 0));
  }

  @Override
  public Masses masses(Job job) {
    return Masses.of(sample, () -> CountedRows.of(sample, 1, job), 1);
  }

  @Override
  public Blend blend(
      UnaryOperator<SortedRows> response, int[] degrees, KernelShape kernel, Job job) {
    return Blend.of(unrolled, line.period() > 0, response, degrees, kernel, job);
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
  public Ladder ladder(Plan plan) {
    return Ladder.geometric(sample.x(), plan, line.period());
  }

  @Override
  public CriticalValues criticalValues(Argument at, Ladder ladder, Plan plan, Job job) {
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
}
