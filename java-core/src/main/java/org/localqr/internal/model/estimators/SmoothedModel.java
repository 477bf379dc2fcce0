package org.localqr.internal.model.estimators;

import java.util.List;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/** The paper's refit at the smoothed sequence of the selected bandwidths. */
public record SmoothedModel(PointwiseModel selection, StoredCurves localBandwidths)
    implements ExactModel {
  @Override
  public List<CalibratedLadder> calibrations() {
    return selection.calibrations();
  }

  @Override
  public FitSpec spec() {
    return selection.spec();
  }

  @Override
  public LocalRows local() {
    return selection.local();
  }

  @Override
  public Procedure procedure(int level, Job job) {
    return Procedure.given(
        localBandwidths.get(level)::value,
        selection.calibrations().get(level).ladder().automatic());
  }
}
