package org.localqr.arrow;

import java.nio.file.Path;
import org.localqr.Calibration;
import org.localqr.Fit;
import org.localqr.GroupedFit;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.arrow.internal.Schemas;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Monitor;

/**
 * Saves and loads fits and calibrations, as Arrow IPC files that R and Python read too. A file that
 * cannot be written, or is not a sound localqr file, raises {@link org.localqr.LqrException}.
 */
public final class LqrFiles {
  private LqrFiles() {}

  /** Writes a fit. The file is replaced whole or not at all. */
  public static void save(Fit fit, Path path) {
    SavedFiles.save(Stored.contentsOf(fit), path);
  }

  /** Writes a calibration. The file is replaced whole or not at all. */
  public static void save(Calibration calibration, Path path) {
    SavedFiles.save(Stored.contentsOf(calibration), path);
  }

  /** Writes the fits of groups. The file is replaced whole or not at all. */
  public static void save(GroupedFit fits, Path path) {
    SavedFiles.save(Stored.contentsOf(fits), path);
  }

  /** Reads the fits of groups. */
  public static GroupedFit loadGroupedFit(Path path) {
    return GroupedFit.restore(load(path, "grouped fit"));
  }

  /** Reads a fit. */
  public static Fit loadFit(Path path) {
    return Fit.restore(load(path, "fit"));
  }

  /** Reads a calibration. */
  public static Calibration loadCalibration(Path path) {
    return Calibration.restore(load(path, "calibration"));
  }

  private static Values load(Path path, String wanted) {
    Values contents = SavedFiles.load(path, new Monitor());
    String found =
        (contents.has("data.by") ? "grouped " : "") + Values.label(Schemas.savedKind(contents));
    if (!found.equals(wanted)) {
      throw new LqrException(path + " holds a " + found + ", not a " + wanted);
    }
    return contents;
  }
}
