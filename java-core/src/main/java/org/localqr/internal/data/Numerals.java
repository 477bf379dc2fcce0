package org.localqr.internal.data;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as labels. Equal numbers get one spelling, whatever their type and their host. */
public final class Numerals {
  /** Any number that was written in this many digits comes back from a double unchanged. */
  static final int SAFE_DIGITS = 15;

  /** Whole numbers of up to this many digits, as ids are, are written in full. */
  private static final int LONGEST_WHOLE = 40;

  /** Numbers below ten to this power get an exponent, as in C, R and Python. */
  private static final int LEAST_PLAIN_POWER = -4;

  private static final Pattern FINITE =
      Pattern.compile("[+-]?(\\d{1,400}+\\.?\\d{0,400}+|\\.\\d{1,400}+)([eE][+-]?\\d{1,3}+)?");
  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");

  private Numerals() {}

  /** From 2^53 on, neighbouring integers share a double. */
  public static boolean mayBeRounded(double value) {
    return Math.abs(value) >= 0x1p53 && Double.isFinite(value);
  }

  public static String of(double value) {
    return of(value, 17);
  }

  /** In the fewest digits that give the value back, but at most so many. */
  public static String of(double value, int mostDigits) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "Inf" : "-Inf";
    }
    if (value == Math.rint(value) && Math.abs(value) <= 0x1p53) {
      return Long.toString((long) value);
    }
    BigDecimal exact = new BigDecimal(value);
    int digits = SAFE_DIGITS;
    while (digits < mostDigits && exact.round(new MathContext(digits)).doubleValue() != value) {
      digits++;
    }
    return of(exact.round(new MathContext(digits)));
  }

  /** 0.1 in single precision is 0.10000000149. Each gives the other, and other numbers stay. */
  static double singleTwin(double value) {
    float single = (float) value;
    double printed = Double.parseDouble(Float.toString(single));
    return value == printed ? single : value == single ? printed : value;
  }

  /** Our spelling of a number that a host wrote, or null if the text is no number. */
  static @Nullable String respelled(String text) {
    if (INFINITE.matcher(text).matches()) {
      return text.startsWith("-") ? "-Inf" : "Inf";
    }
    return FINITE.matcher(text).matches() ? of(new BigDecimal(text)) : null;
  }

  /** The value of a number in our spelling. */
  public static double value(String numeral) {
    return Double.parseDouble(numeral.replace("Inf", "Infinity"));
  }

  private static String of(BigDecimal value) {
    BigDecimal digits = value.stripTrailingZeros();
    int power = digits.precision() - digits.scale() - 1;
    return power >= LEAST_PLAIN_POWER && power < LONGEST_WHOLE
        ? digits.toPlainString()
        : String.format(
            Locale.ROOT, "%se%+03d", digits.scaleByPowerOfTen(-power).toPlainString(), power);
  }
}
