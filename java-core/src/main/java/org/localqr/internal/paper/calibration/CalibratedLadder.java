package org.localqr.internal.paper.calibration;

import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.run.Job;

/** A ladder with its critical values, as {@code lqr_calibrate} returns it and a fit stores it. */
public record CalibratedLadder(BandwidthLadder ladder, Plan plan, CriticalValues criticalValues) {
  /** For a default ladder, whose critical values do not depend on the design. */
  public static CalibratedLadder standard(BandwidthLadder ladder, Plan plan, Job job) {
    return new CalibratedLadder(
        ladder, plan, CriticalValueFinder.forDefaultLadder(ladder.steps(), plan, job));
  }
}
