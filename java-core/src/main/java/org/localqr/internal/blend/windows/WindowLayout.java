package org.localqr.internal.blend.windows;

import org.localqr.Kernel;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.run.Job;

/** Lays trees of windows with one kernel over some bins, or over another view of them. */
public interface WindowLayout {
  /**
   * Windows that typically hold at least some rows, and cross no end of a piece.
   *
   * @param spacing along a line, those of one scale lie this share of their half-width apart
   */
  WindowTree over(Bins view, int[] pieces, double smallestRows, double spacing);

  /** For {@link LineBins}, and their views. */
  static WindowLayout alongLine(Kernel kernel, double smoothness) {
    return (view, pieces, rows, spacing) ->
        new LineWindows((LineBins) view, pieces, rows, spacing, kernel, smoothness);
  }

  static WindowLayout inSpace(SpaceBins bins, Kernel kernel, double smoothness, Job job) {
    SpaceWindows all = new SpaceWindows(bins, kernel, smoothness, job);
    return (view, pieces, rows, spacing) -> all.downTo(rows * bins.places[0].length);
  }
}
