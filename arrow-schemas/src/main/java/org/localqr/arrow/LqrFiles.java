package org.localqr.arrow;

import java.nio.file.Path;
import java.util.List;
import org.localqr.Calibration;
import org.localqr.Fit;
import org.localqr.FitOptions;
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
    return new GroupedFit(load(path, "grouped fit"), List.of());
  }

  /** Reads a fit. */
  public static Fit loadFit(Path path) {
    return new Fit(load(path, "fit"), FitOptions.defaults(), List.of());
  }

  /** Reads a calibration. */
  public static Calibration loadCalibration(Path path) {
    return new Calibration(load(path, "calibration"), List.of());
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
