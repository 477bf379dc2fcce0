package org.localqr.arrow.internal;

import java.util.List;
import java.util.regex.Pattern;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.wire.Values;

/**
 * The layout of every message and file. Each is one record batch of one row, in which a numeric
 * entry is a field of type {@code large_list<float64>} and a text is an item of the schema's
 * metadata. So columns of different lengths travel together, each as one plain buffer.
 */
public final class Schemas {
  /** Raise this when a change would make an older release misread a file, and add a migration. */
  public static final int FORMAT = 2;

  public static final String FORMAT_KEY = "localqr.format";

  private static final Pattern VERSION = Pattern.compile("[1-9][0-9]{0,8}");

  /** The groups of entries, with those that each must have. */
  public enum Kind {
    DATA("x"),
    CALIBRATION("critical_values", "bandwidths", "risk_bound", "tau", "degree", "kernel"),
    FIT("tau", "method", "loss", "kernel", "rows", "dropped"),
    PREDICTION("estimate");

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<String> required;

    Kind(String... required) {
      this.required = List.of(required);
    }

    public String prefix() {
      return Argument.label(this) + ".";
    }

    /** Checks a group, whose names have lost their prefix. */
    void check(Values group) {
      for (String name : required) {
        if (!group.has(name)) {
          throw new LqrException("the " + Argument.label(this) + " lacks its \"" + name + "\"");
        }
      }
    }
  }

  private Schemas() {}

  /** Rejects a message, or a host's saved object, of a format that this release cannot read. */
  static void checkFormat(Values message) {
    if (!message.isText(FORMAT_KEY) || !VERSION.matcher(message.text(FORMAT_KEY)).matches()) {
      throw new LqrException("it has no localqr format version, so localqr did not write it");
    }
    if (Integer.parseInt(message.text(FORMAT_KEY)) > FORMAT) {
      throw new LqrException(
          "it has format version "
              + message.text(FORMAT_KEY)
              + ", which is newer than this release reads ("
              + FORMAT
              + "); upgrade localqr");
    }
  }

  /** Checks each group that a message has. */
  static void checkGroups(Values message) {
    for (Kind kind : Kind.values()) {
      Values group = message.under(kind.prefix());
      if (!group.names().isEmpty()) {
        kind.check(group);
      }
    }
  }

  /** Whether saved contents are a fit or a calibration. */
  public static Kind savedKind(Values contents) {
    return contents.has("fit.method") ? Kind.FIT : Kind.CALIBRATION;
  }
}
