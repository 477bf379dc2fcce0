package org.localqr.arrow;

import java.nio.file.Path;
import org.localqr.Calibration;
import org.localqr.Fit;
import org.localqr.GroupedFit;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.arrow.internal.Schemas;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Stored;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.Values;

/**
 * Saves and loads fits and calibrations, as Arrow IPC files that R and Python read too. A file that
 * cannot be written, or is not a sound localqr file, raises {@link org.localqr.LqrException}.
 */
public final class LqrFiles {
  private LqrFiles() {}

  /** Writes a fit. The file is replaced whole or not at all. */
  public static void save(Fit fit, Path path) {
    SavedFiles.save(ResultCodec.write(Stored.contentsOf(fit)), path);
  }

  /** Writes a calibration. The file is replaced whole or not at all. */
  public static void save(Calibration calibration, Path path) {
    SavedFiles.save(ResultCodec.write(Stored.contentsOf(calibration)), path);
  }

  /** Writes the fits of groups. The file is replaced whole or not at all. */
  public static void save(GroupedFit fits, Path path) {
    SavedFiles.save(ResultCodec.write(Stored.contentsOf(fits)), path);
  }

  /** Reads the fits of groups. */
  public static GroupedFit loadGroupedFit(Path path) {
    return GroupedFit.restore(ResultCodec.readGroups(load(path, "grouped fit")));
  }

  /** Reads a fit. */
  public static Fit loadFit(Path path) {
    return Fit.restore(ResultCodec.readModel(load(path, "fit")));
  }

  /** Reads a fit from the bytes of a saved file, such as a model made by Spark. */
  public static Fit loadFit(byte[] bytes) {
    Values contents = SavedFiles.load(bytes, new Monitor());
    return Fit.restore(ResultCodec.readModel(ofKind("fit", contents, "the array")));
  }

  /** Reads a calibration. */
  public static Calibration loadCalibration(Path path) {
    return Calibration.restore(ResultCodec.readCalibration(load(path, "calibration")));
  }

  private static Values load(Path path, String wanted) {
    return ofKind(wanted, SavedFiles.load(path, path.toString(), new Monitor()), path.toString());
  }

  private static Values ofKind(String wanted, Values contents, String source) {
    String found =
        (ResultCodec.isGrouped(contents) ? "grouped " : "")
            + Argument.label(Schemas.savedKind(contents));
    if (!found.equals(wanted)) {
      throw new LqrException(source + " holds a " + found + ", not a " + wanted);
    }
    return contents;
  }
}
