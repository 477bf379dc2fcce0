package org.localqr.arrow.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Numbers as people write them: with either decimal mark, thousands, a currency, a percent sign, or
 * as a limit.
 */
final class NumberText {
  /** Whole numbers of more digits are labels, which doubles would merge. */
  private static final int MOST_WHOLE_DIGITS = 15;

  private static final int LONGEST = 400;

  private static final Pattern DRESSED =
      Pattern.compile(
          "(?U)(?:[<>]=?|[≤≥])?\\s*+(?<open>\\()?(?<sign>[-+−–])?\\s*+\\p{Sc}?\\s*+(?<late>[-+−–])?"
              + "(?<body>[0-9.,][0-9.,'’ \\u00A0\\u202F\\u2009]*?)(?<power>[eE][-+]?[0-9]++)?\\s*+(?:(?<percent>%)|\\p{Sc})?(?<close>\\))?");

  private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?inf(inity)?");
  private static final Pattern WITH_POINT = bodyWith('.', ',');
  private static final Pattern WITH_COMMA = bodyWith(',', '.');

  private NumberText() {}

  /** Groups of thousands have three digits, or in India two before the last. */
  private static Pattern bodyWith(char decimal, char other) {
    String gap = "[" + other + "'’ \\u00A0\\u202F\\u2009]";
    String whole =
        "[0-9]*|[1-9][0-9]{0,2}(?:"
            + gap
            + "[0-9]{3})+|[1-9][0-9]?(?:"
            + gap
            + "[0-9]{2})+"
            + gap
            + "[0-9]{3}";
    return Pattern.compile("(?=.*[0-9])(" + whole + ")(?:[" + decimal + "]([0-9]*))?");
  }

  /** -1 for a value below a limit, 1 for one above, and else 0. */
  static int side(String cell) {
    char first = cell.isEmpty() ? ' ' : cell.charAt(0);
    return first == '<' || first == '≤' ? -1 : first == '>' || first == '≥' ? 1 : 0;
  }

  /**
   * The quick way, for digits with at most a sign, one decimal mark and a power. Returns the place
   * of the mark, the length without one, or -1 for any other text.
   */
  static int plainMark(String cell) {
    int length = cell.length();
    int from = length > 0 && (cell.charAt(0) == '-' || cell.charAt(0) == '+') ? 1 : 0;
    int end = afterDigits(cell, from);
    boolean hasMark = end < length && (cell.charAt(end) == '.' || cell.charAt(end) == ',');
    int last = hasMark ? afterDigits(cell, end + 1) : end;
    if (last - from == (hasMark ? 1 : 0) || length > LONGEST) {
      return -1;
    }
    if (last + 1 < length && (cell.charAt(last) | ' ') == 'e') {
      int power = last + (cell.charAt(last + 1) == '-' || cell.charAt(last + 1) == '+' ? 2 : 1);
      last = power < length ? afterDigits(cell, power) : last;
    } else if (!hasMark && end - from > MOST_WHOLE_DIGITS) {
      return -1;
    }
    return last < length ? -1 : hasMark ? end : length;
  }

  private static int afterDigits(String cell, int from) {
    int i = from;
    while (i < cell.length() && cell.charAt(i) >= '0' && cell.charAt(i) <= '9') {
      i++;
    }
    return i;
  }

  /** Whether the one mark of a plain number could part its thousands, as in 1,234. */
  static boolean mayBeThousands(String cell, int mark) {
    int from = cell.charAt(0) == '-' || cell.charAt(0) == '+' ? 1 : 0;
    return cell.length() == mark + 4
        && afterDigits(cell, mark + 1) == mark + 4
        && mark > from
        && mark <= from + 3
        && cell.charAt(from) != '0';
  }

  /** NaN for a cell that is no number with this decimal mark. */
  static double value(String cell, char decimal) {
    int mark = plainMark(cell);
    if (mark == cell.length() || (mark >= 0 && cell.charAt(mark) == decimal)) {
      return JavaDoubleParser.parseDouble(decimal == '.' ? cell : cell.replace(',', '.'));
    }
    if (INFINITE.matcher(cell).matches()) {
      return cell.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    Matcher parts = DRESSED.matcher(cell);
    if (cell.length() > LONGEST || !parts.matches()) {
      return Double.NaN;
    }
    Matcher body = (decimal == '.' ? WITH_POINT : WITH_COMMA).matcher(parts.group("body"));
    // Accountants put a negative amount in brackets.
    boolean isBracketed = parts.group("open") != null;
    String signs =
        Objects.toString(parts.group("sign"), "")
            + Objects.toString(parts.group("late"), "")
            + (isBracketed ? "-" : "");
    if (!body.matches() || signs.length() > 1 || isBracketed != (parts.group("close") != null)) {
      return Double.NaN;
    }
    String whole = body.group(1).replaceAll("[^0-9]", "");
    if (body.group(2) == null && whole.length() > MOST_WHOLE_DIGITS) {
      return Double.NaN;
    }
    String digits = "0" + whole + "." + Objects.toString(body.group(2), "");
    // Moving the point keeps 12.3% the very number 0.123.
    String plain =
        parts.group("percent") == null
            ? digits
            : new BigDecimal(digits).movePointLeft(2).toPlainString();
    return JavaDoubleParser.parseDouble(
        (signs.isEmpty() || signs.equals("+") ? "" : "-")
            + plain
            + Objects.toString(parts.group("power"), ""));
  }
}
