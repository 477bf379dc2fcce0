package org.localqr.arrow.internal.text;

import java.util.List;
import org.localqr.LqrException;
import org.localqr.internal.data.Names;
import org.localqr.internal.wire.Values;

/**
 * What settles a file that could be read in several ways. Each is empty if the file is to say it.
 *
 * @param prefix how the host spells the start of an option, as in "--"
 */
public record TextOptions(String delimiter, String decimal, String dates, String prefix) {
  public static final List<String> NAMES = List.of("delimiter", "decimal", "dates");

  /** From the entries "option.NAME". */
  public static TextOptions of(Values request, String prefix) {
    Values given = request.under("option.");
    for (String name : given.names()) {
      if (!NAMES.contains(name) || !given.isText(name)) {
        throw new LqrException(
            "the options of a text file are "
                + String.join(", ", NAMES)
                + ", each as text, but "
                + name
                + " is none of them");
      }
    }
    String delimiter = given.textOr("delimiter", "").replaceAll("^(tab|\\\\t)$", "\t");
    return new TextOptions(
        checked(delimiter, "[^\"\\r\\n]", prefix + "delimiter must be one character or tab"),
        checked(given.textOr("decimal", ""), "[.,]", prefix + "decimal must be . or ,"),
        checked(given.textOr("dates", ""), "dmy|mdy", prefix + "dates must be dmy or mdy"),
        prefix);
  }

  private static String checked(String value, String allowed, String rule) {
    if (!value.isEmpty() && !value.matches(allowed)) {
      throw new LqrException(rule + ", but is " + Names.quoted(value));
    }
    return value;
  }

  /** As the user would give it. */
  String spelt(String name, String value) {
    return prefix.isEmpty() ? name + " " + Names.quoted(value) : prefix + name + " " + value;
  }
}
