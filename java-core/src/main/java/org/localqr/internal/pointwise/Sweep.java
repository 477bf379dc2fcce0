package org.localqr.internal.pointwise;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Supplier;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Polynomial;

/** Runs an estimator over many points, in order and in parallel, so that each starts the next. */
public final class Sweep {
  /** Long enough for warm starts to pay, short enough to keep threads evenly busy. */
  private static final int POINTS_PER_TASK = 25;

  /** Receives the fit at the point with the given index. */
  public interface Visitor {
    void visit(int index, Polynomial fit, double bandwidth);
  }

  private Sweep() {}

  /** The points must ascend. */
  public static void over(
      double[] points, Supplier<LocalEstimator> estimators, Job job, Visitor visitor) {
    Deque<LocalEstimator> idle = new ConcurrentLinkedDeque<>();
    job.forRanges(
        points.length,
        POINTS_PER_TASK,
        (from, to) -> {
          LocalEstimator reused = idle.poll();
          LocalEstimator estimator = reused == null ? estimators.get() : reused;
          for (int i = from; i < to; i++) {
            job.checkCancelled();
            Polynomial fit = estimator.fitAt(points[i]);
            visitor.visit(i, fit, estimator.bandwidth());
          }
          idle.push(estimator);
        });
  }
}
