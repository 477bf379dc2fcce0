package org.localqr.internal.blend.pilot;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.run.Job;

/** The steps of the {@link Pilot} that differ between a curve and a surface. */
interface PilotSteps {
  static PilotSteps of(Bins bins) {
    return bins instanceof LineBins line
        ? new InitialCurve.Steps(line)
        : new InitialSurface.Steps((SpaceBins) bins);
  }

  WindowLayout windows(Smoothing smoothing, Job job);

  /** A robust first estimate of the mean absolute noise in each bin. */
  double[] initialSpread(Job job);

  /** A robust first estimate of the centre of each bin. */
  double[] initialCentre(double[] spread, Job job);

  Breaks breaks(BinnedResponses responses, Job job);

  /** Finer bins where the residuals show detail, or else the same ones. */
  Bins refined(Refinement.Residuals residuals, int[] pieces, Job job);
}
