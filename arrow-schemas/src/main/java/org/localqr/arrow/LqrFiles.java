package org.localqr.arrow;

import java.nio.file.Path;
import java.util.List;
import org.localqr.Calibration;
import org.localqr.Fit;
import org.localqr.FitOptions;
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

  /** Reads a fit. */
  public static Fit loadFit(Path path) {
    return new Fit(load(path, Schemas.Kind.FIT), FitOptions.defaults(), List.of());
  }

  /** Reads a calibration. */
  public static Calibration loadCalibration(Path path) {
    return new Calibration(load(path, Schemas.Kind.CALIBRATION), List.of());
  }

  private static Values load(Path path, Schemas.Kind wanted) {
    Values contents = SavedFiles.load(path, new Monitor());
    Schemas.Kind found = Schemas.savedKind(contents);
    if (found != wanted) {
      throw new LqrException(
          path + " holds a " + Values.label(found) + ", not a " + Values.label(wanted));
    }
    return contents;
  }
}
