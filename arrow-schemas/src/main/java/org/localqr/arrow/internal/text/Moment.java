package org.localqr.arrow.internal.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A date, or a date and a time.
 *
 * @param seconds since 1970, on the clock if it has no zone
 * @param hasShortYear whether its year has two digits, which stand for 1969 to 2068 as in POSIX
 */
record Moment(double seconds, boolean hasTime, boolean hasZone, boolean hasShortYear) {
  private static final int LONGEST = 60;

  private static final String TIME =
      "(?:(?:,?\\s++|T)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:[.,]\\d++)?))?\\s*+(?<half>[AP]M)?\\s*+(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?";

  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+,?\\s++)?";
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th)?";
  private static final String NAME = "(?<month>[a-z]{3,9})\\.?";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";

  /** Those with one reading. Nobody puts the month first between dots. */
  private static final List<Pattern> CLEAR =
      List.of(
          pattern("(?<year>\\d{4})[-/.](?<month>\\d\\d?|[a-z]{3,9})[-/.]" + DAY),
          pattern(DAY + "\\.\\s?(?<month>\\d\\d?)\\.\\s?" + YEAR),
          pattern(WEEKDAY + DAY + "\\.?[-/ ]?" + NAME + ",?[-/ ]?" + YEAR),
          pattern(WEEKDAY + NAME + "[- ]" + DAY + "(?:,?\\s|-)" + YEAR),
          pattern("(?<year>\\d{4})-(?<month>\\d\\d)(?<day>)"),
          pattern(NAME + "[- ](?<year>\\d{4})(?<day>)"));

  private static final Pattern DAY_FIRST = pattern(DAY + "[-/](?<month>\\d\\d?)[-/]" + YEAR);
  private static final Pattern MONTH_FIRST = pattern("(?<month>\\d\\d?)[-/]" + DAY + "[-/]" + YEAR);

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }

  /** Null for a cell that is none, with its day or its month first where it could be either. */
  static @Nullable Moment of(String given, boolean isDayFirst) {
    String cell = isTimeOfDay(given) ? "1970-01-01 " + given : given;
    for (int i = 0; i <= CLEAR.size() && cell.length() <= LONGEST; i++) {
      Matcher parts =
          (i < CLEAR.size() ? CLEAR.get(i) : isDayFirst ? DAY_FIRST : MONTH_FIRST).matcher(cell);
      if (parts.matches()) {
        try {
          return of(parts);
        } catch (DateTimeException e) {
          return null;
        }
      }
    }
    return null;
  }

  /** Whether a cell that is a moment has no date. It then counts from midnight. */
  static boolean isTimeOfDay(String cell) {
    return cell.indexOf(':') == 1 || cell.indexOf(':') == 2;
  }

  private static Moment of(Matcher parts) {
    int year = Integer.parseInt(parts.group("year"));
    boolean isShort = parts.group("year").length() == 2;
    String day = parts.group("day");
    LocalDate date =
        LocalDate.of(
            isShort ? year + (year < 69 ? 2000 : 1900) : year,
            month(parts.group("month")),
            day.isEmpty() ? 1 : Integer.parseInt(day));
    double seconds = (double) date.atStartOfDay().toEpochSecond(ZoneOffset.UTC);
    if (parts.group("hour") == null) {
      return new Moment(seconds, false, false, isShort);
    }
    int hour = Integer.parseInt(parts.group("hour"));
    String half = parts.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }
    String zone = parts.group("zone");
    int offset =
        zone == null || Character.isLetter(zone.charAt(0))
            ? 0
            : ZoneOffset.of(zone).getTotalSeconds();
    double second =
        Double.parseDouble(Objects.toString(parts.group("second"), "0").replace(',', '.'));
    return new Moment(
        seconds
            + LocalTime.of(hour, Integer.parseInt(parts.group("minute"))).toSecondOfDay()
            - offset
            + second,
        true,
        zone != null,
        isShort);
  }

  /** 0 for no month. */
  private static int month(String text) {
    return Character.isDigit(text.charAt(0))
        ? Integer.parseInt(text)
        : Stream.of(Month.values())
            .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
            .mapToInt(Month::getValue)
            .findFirst()
            .orElse(0);
  }
}
