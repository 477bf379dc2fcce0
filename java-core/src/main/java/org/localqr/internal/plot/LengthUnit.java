package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.data.Kind;

/**
 * A unit for lengths along a predictor.
 *
 * @param name in the plural, or empty for plain numbers
 * @param size in the units of the predictor: days for dates, and seconds for times and durations
 */
public record LengthUnit(String name, double size) {
  static final LengthUnit NONE = new LengthUnit("", 1);

  private static final LengthUnit SECONDS = new LengthUnit("seconds", 1);
  private static final List<LengthUnit> LONGER =
      List.of(
          new LengthUnit("days", 86_400),
          new LengthUnit("hours", 3600),
          new LengthUnit("minutes", 60));

  /** "36 hours" reads better than "1.5 days". */
  private static final double LEAST_COUNT = 2;

  /** The unit in which a typical length reads well. */
  static LengthUnit readable(Kind kind, double typical) {
    return switch (kind) {
      case NUMBER, CATEGORY, TEXT -> NONE;
      case DATE -> new LengthUnit("days", 1);
      case TIME, DURATION ->
          LONGER.stream()
              .filter(unit -> typical >= LEAST_COUNT * unit.size)
              .findFirst()
              .orElse(SECONDS);
    };
  }

  /** Lengths along the predictor, counted in this unit. */
  double[] count(double[] lengths) {
    return Arrays.stream(lengths).map(length -> length / size).toArray();
  }
}
