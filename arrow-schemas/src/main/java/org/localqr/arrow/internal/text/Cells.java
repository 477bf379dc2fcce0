package org.localqr.arrow.internal.text;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What a cell may say besides a number or a date. */
final class Cells {
  /** These are missing in any column. "None" and "Na" could be categories. */
  private static final Set<String> ALWAYS_MISSING =
      Set.of(
          "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "NaN", "nan", "\\N", "-", ".",
          "?");

  private static final Pattern MISSING_VALUE =
      Pattern.compile(
          "(?i)[#<]?n[/.]?a\\.?>?|nan|nat|nil|none|null|missing|unknown|\\\\N|[-–—.?]{0,3}|#(div/0!|value!|num!|ref!|null!|name\\?|nv)");

  private Cells() {}

  /** Also without the spaces that do not break. */
  static String trimmed(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isSpace(cell.charAt(from))) {
      from++;
    }
    while (to > from && isSpace(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || c == '\u200B'));
  }

  static boolean isMissingText(String cell) {
    return ALWAYS_MISSING.contains(cell);
  }

  /**
   * Among numbers, dates or truth values. A laboratory's "n.d." is not: it says that a value is
   * low.
   */
  static boolean isMissingValue(String cell) {
    return MISSING_VALUE.matcher(cell).matches();
  }

  /** 1 or 0, or else NaN. With {@code isLoose}, also of the words that could be categories. */
  static double truth(String cell, boolean isLoose) {
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "true" -> 1;
      case "false" -> 0;
      case "t", "yes", "y" -> isLoose ? 1 : Double.NaN;
      case "f", "no", "n" -> isLoose ? 0 : Double.NaN;
      default -> Double.NaN;
    };
  }
}
