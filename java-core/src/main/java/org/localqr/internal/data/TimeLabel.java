package org.localqr.internal.data;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;

/**
 * The value of a label that spells a date, a time or a duration, as any host writes them.
 *
 * @param seconds since 1970, or the length. A time without a zone counts as if it were in UTC
 * @param offset from UTC, or null for no zone
 */
public record TimeLabel(Kind kind, BigDecimal seconds, @Nullable ZoneOffset offset) {
  /** A double holds today's times to about a microsecond. */
  private static final int DECIMALS = 6;

  private static final String CLOCK = "(\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?)";
  private static final Pattern MOMENT =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?:[ T]" + CLOCK + "(Z|[+-][\\d:]{2,8})?)?");

  /** JavaScript's String(date), which labels the groups of fits that scripts saved in 0.1.0. */
  private static final Pattern SCRIPT_MOMENT =
      Pattern.compile("\\w{3} (\\w{3} \\d\\d \\d{4} [\\d:]{8} GMT[+-]\\d{4})(?: \\(.*\\))?");

  private static final Pattern SECONDS = Pattern.compile("(-?\\d{1,20}(?:\\.\\d{1,9})?) secs");

  /** As in Python's "1 day, 2:00:00" and pandas' "-1 days +23:00:00". */
  private static final Pattern DAYS_AND_CLOCK =
      Pattern.compile("(?:(-?\\d{1,9}) days?,? \\+?)?(\\d\\d?):(\\d\\d):(\\d\\d(?:\\.\\d{1,9})?)");

  /** What two labels of one value share. */
  record Value(boolean isDuration, BigDecimal seconds) {}

  /** Null for any other text. */
  static @Nullable TimeLabel parse(String label) {
    try {
      TimeLabel moment = moment(label);
      return moment == null ? duration(label) : moment;
    } catch (DateTimeException impossible) {
      return null;
    }
  }

  private static @Nullable TimeLabel moment(String label) {
    Matcher iso = MOMENT.matcher(label);
    if (iso.matches()) {
      LocalTime clock = iso.group(2) == null ? LocalTime.MIDNIGHT : LocalTime.parse(iso.group(2));
      ZoneOffset offset = iso.group(3) == null ? null : ZoneOffset.of(iso.group(3));
      OffsetDateTime time =
          OffsetDateTime.of(
              LocalDate.parse(iso.group(1)),
              clock,
              Objects.requireNonNullElse(offset, ZoneOffset.UTC));
      return new TimeLabel(iso.group(2) == null ? Kind.DATE : Kind.TIME, secondsOf(time), offset);
    }
    Matcher script = SCRIPT_MOMENT.matcher(label);
    if (!script.matches()) {
      return null;
    }
    OffsetDateTime time =
        OffsetDateTime.parse(
            script.group(1),
            DateTimeFormatter.ofPattern("MMM dd uuuu HH:mm:ss 'GMT'xx", Locale.ENGLISH));
    return new TimeLabel(Kind.TIME, secondsOf(time), time.getOffset());
  }

  private static BigDecimal secondsOf(OffsetDateTime time) {
    return BigDecimal.valueOf(time.toEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
  }

  private static @Nullable TimeLabel duration(String label) {
    Matcher plain = SECONDS.matcher(label);
    if (plain.matches()) {
      return new TimeLabel(Kind.DURATION, new BigDecimal(plain.group(1)), null);
    }
    Matcher parts = DAYS_AND_CLOCK.matcher(label);
    if (!parts.matches()) {
      return null;
    }
    long days = parts.group(1) == null ? 0 : Long.parseLong(parts.group(1));
    long minutes =
        (days * 24 + Long.parseLong(parts.group(2))) * 60 + Long.parseLong(parts.group(3));
    return new TimeLabel(
        Kind.DURATION, BigDecimal.valueOf(minutes * 60).add(new BigDecimal(parts.group(4))), null);
  }

  /** The label of a number of days or seconds. The zone of a time is empty if it has none. */
  public static String spelled(Kind kind, double value, String zone) {
    try {
      if (kind == Kind.DATE) {
        return LocalDate.ofEpochDay((long) Math.floor(value)).toString();
      }
      BigDecimal seconds = new BigDecimal(value).setScale(DECIMALS, RoundingMode.HALF_EVEN);
      if (kind == Kind.DURATION) {
        return seconds.stripTrailingZeros().toPlainString() + " secs";
      }
      OffsetDateTime time =
          Instant.ofEpochSecond(
                  seconds.toBigInteger().longValueExact(),
                  seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue())
              .atZone(zoneOrUtc(zone))
              .toOffsetDateTime();
      return zone.isEmpty()
          ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time).replace('T', ' ')
          : DateTimeFormatter.ISO_OFFSET_DATE_TIME
              .format(time)
              .replace('T', ' ')
              .replace("Z", "+00:00");
    } catch (DateTimeException | ArithmeticException | NumberFormatException outOfRange) {
      throw new LqrException(value + " is beyond the range of " + kind.plural());
    }
  }

  /** The instant is the same in either. */
  private static ZoneId zoneOrUtc(String zone) {
    try {
      return ZoneId.of(zone);
    } catch (DateTimeException unknown) {
      return ZoneOffset.UTC;
    }
  }

  Value value() {
    return new Value(kind == Kind.DURATION, seconds.stripTrailingZeros());
  }

  /** In days for a date, and else in seconds. */
  double number() {
    return Kind.TIME.in(kind, seconds.doubleValue());
  }

  /** Whether it names one instant or length, wherever it is read. */
  boolean isAbsolute() {
    return offset != null || kind == Kind.DURATION;
  }

  /** A time without a zone can be compared only with its like, or with one in UTC. */
  boolean isComparableTo(TimeLabel other) {
    return (offset != null && other.offset != null) || (readsAsUtc() && other.readsAsUtc());
  }

  private boolean readsAsUtc() {
    return offset == null || offset.equals(ZoneOffset.UTC);
  }
}
