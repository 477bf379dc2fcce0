package org.localqr.internal.estimate;

import java.util.function.UnaryOperator;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.Masses;
import org.localqr.internal.calibration.CriticalValues;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.pointwise.LocalProblem;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

/** The usable rows, in the order that their domain needs. All that differs by domain is here. */
public sealed interface Arrangement permits LineRows, SpaceRows {
  /** The responses and weights. */
  SortedRows sample();

  /** Roughly the memory that it holds. */
  long bytes();

  default Blend blend(int[] degrees, KernelShape kernel, Job job) {
    return blend(UnaryOperator.identity(), degrees, kernel, job);
  }

  /** The blend of the rows on another scale of y. */
  Blend blend(UnaryOperator<SortedRows> response, int[] degrees, KernelShape kernel, Job job);

  Masses masses(Job job);

  /** A quicker blend, good enough for the noise scale. */
  Blend noisePilot(Job job);

  LocalProblem<?> problem(Plan plan);

  /** The default ladder. */
  Ladder ladder(Plan plan);

  /** For the windows around a point, or around the middle of the design if none is given. */
  CriticalValues criticalValues(Argument at, Ladder ladder, Plan plan, Job job);
}
