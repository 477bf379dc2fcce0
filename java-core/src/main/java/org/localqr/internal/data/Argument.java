package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.numeric.Numbers;

/** What was given under one name: numbers, a text, or nothing. Each reading of it is a check. */
public record Argument(String name, @Nullable Object value) {
  private static final int SHOWN = 10;

  public static Argument of(String name, double... numbers) {
    return new Argument(name, Column.of(numbers));
  }

  /** How users spell a choice. */
  public static String label(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static boolean isModeratePositive(double value) {
    return value >= 1e-300 && value <= 1e300;
  }

  /** The same, with any numbers on the Java heap. */
  public Argument detached() {
    return value instanceof Column column ? of(name, column.values()) : this;
  }

  public boolean isGiven() {
    return value != null;
  }

  public boolean isText() {
    return value instanceof String;
  }

  public String text() {
    if (value instanceof String text) {
      return text;
    }
    throw invalid("text");
  }

  public Column column() {
    if (value instanceof Column column) {
      return column;
    }
    throw invalid("numeric");
  }

  /** At most {@code most} numbers, where {@code what} names their count. */
  public double[] numbers(String what, long most) {
    Limits.require(what, column().size(), most);
    return column().values();
  }

  /** Exactly {@code size} finite numbers. */
  public double[] finite(long size) {
    double[] numbers = column().values();
    require(
        numbers.length == size && Arrays.stream(numbers).allMatch(Double::isFinite),
        size + " finite numbers");
    return numbers;
  }

  /** One number that passes a test, which NaN must fail. */
  public double number(DoublePredicate valid, String wanted) {
    require(
        value instanceof Column column && column.size() == 1 && valid.test(column.values()[0]),
        wanted);
    return column().values()[0];
  }

  public double positive() {
    return number(Argument::isModeratePositive, "one positive number");
  }

  public long whole(long least, long most) {
    return (long)
        number(
            number ->
                number >= (double) least && number <= (double) most && number == Math.rint(number),
            "a whole number from " + least + " to " + most);
  }

  public boolean flag() {
    return number(number -> number == 0 || number == 1, "true or false") == 1;
  }

  public <E extends Enum<E>> E choice(Class<E> choices) {
    List<String> labels = new ArrayList<>();
    for (E candidate : choices.getEnumConstants()) {
      if (label(candidate).equals(value)) {
        return candidate;
      }
      labels.add('"' + label(candidate) + '"');
    }
    throw invalid("one of " + String.join(", ", labels));
  }

  public void require(boolean holds, String wanted) {
    if (!holds) {
      throw invalid(wanted);
    }
  }

  private LqrException invalid(String wanted) {
    return new LqrException(name + " must be " + wanted + ", but is " + describe());
  }

  public String describe() {
    if (!(value instanceof Column column)) {
      return value == null ? "missing" : "\"" + value + "\"";
    }
    double[] first = column.slice(0, Math.min(column.size(), SHOWN)).values();
    String shown = Arrays.stream(first).mapToObj(Numbers::show).collect(Collectors.joining(", "));
    return first.length == 0 ? "empty" : first.length < column.size() ? shown + ", ..." : shown;
  }
}
