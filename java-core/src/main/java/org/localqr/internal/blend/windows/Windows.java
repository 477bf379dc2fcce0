package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.blend.cells.SpaceCells;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

/** Lays trees of windows with one kernel over some cells, or over another view of them. */
public interface Windows {
  /**
   * Windows that typically hold at least some rows, and cross no end of a piece.
   *
   * @param spacing along a line, those of one scale lie this share of their half-width apart
   */
  WindowTree over(Cells view, int[] pieces, double smallestRows, double spacing);

  static Windows of(Cells cells, KernelShape kernel, Job job) {
    if (cells instanceof SpaceCells space) {
      SpaceWindows all = new SpaceWindows(space, kernel, job);
      return (view, pieces, rows, spacing) -> all.downTo(rows * space.places[0].length);
    }
    return (view, pieces, rows, spacing) ->
        new LineWindows((LineCells) view, pieces, rows, spacing, kernel);
  }
}
