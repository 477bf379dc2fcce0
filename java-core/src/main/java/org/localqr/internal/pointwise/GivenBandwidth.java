package org.localqr.internal.pointwise;

import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Polynomial;

/** The local fit at a bandwidth that is known in advance at every point. */
public final class GivenBandwidth implements LocalEstimator {
  private final LocalProblem problem;
  private final DoubleUnaryOperator bandwidths;
  private final boolean automatic;
  private final Job job;
  private final LineRung moving;

  /** Bandwidths that are not {@code automatic} are widened only where they must be. */
  public GivenBandwidth(
      LocalProblem problem, DoubleUnaryOperator bandwidths, boolean automatic, Job job) {
    this.problem = problem;
    this.bandwidths = bandwidths;
    this.automatic = automatic;
    this.job = job;
    moving = new LineRung(problem, problem.target().solver());
  }

  @Override
  public Polynomial fitAt(double x) {
    Ladder.place(
        moving.window,
        x,
        bandwidths.applyAsDouble(x),
        automatic,
        problem.degree(),
        problem.target(),
        job);
    moving.solve(null);
    return moving.fit;
  }

  @Override
  public double bandwidth() {
    return moving.window.bandwidth();
  }
}
