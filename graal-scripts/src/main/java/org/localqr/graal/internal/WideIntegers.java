package org.localqr.graal.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Numerals;

/** Integers with more digits than a double holds, as ids have. Distinct ones must stay distinct. */
final class WideIntegers {
  private WideIntegers() {}

  static boolean canBeIn(FieldVector vector) {
    ArrowType type = vector.getField().getType();
    return type instanceof ArrowType.Int
        || (type instanceof ArrowType.Decimal decimal && decimal.getScale() == 0);
  }

  /** One batch: its doubles if they are exact, and else its digits. */
  static Object exact(FieldVector vector, double[] rounded) {
    if (!canBeIn(vector) || Arrays.stream(rounded).noneMatch(Numerals::mayBeRounded)) {
      return rounded;
    }
    @Nullable String[] digits = new String[rounded.length];
    Arrays.setAll(digits, i -> vector.isNull(i) ? null : digits(vector, i));
    return digits;
  }

  private static String digits(FieldVector vector, int i) {
    return String.valueOf(
        vector instanceof UInt8Vector unsigned
            ? unsigned.getObjectNoOverflow(i)
            : vector.getObject(i));
  }

  /** Batches from {@link #exact} as one column: of doubles, unless these would merge any values. */
  static Object joined(List<Object> batches) {
    String[] digits = batches.stream().flatMap(WideIntegers::digitsOf).toArray(String[]::new);
    double[] rounded =
        Arrays.stream(digits)
            .mapToDouble(text -> text == null ? Double.NaN : Double.parseDouble(text))
            .toArray();
    long distinct = Arrays.stream(digits).filter(Objects::nonNull).distinct().count();
    return Arrays.stream(rounded).filter(Double::isFinite).distinct().count() < distinct
        ? digits
        : rounded;
  }

  private static Stream<@Nullable String> digitsOf(Object batch) {
    return batch instanceof double[] numbers
        ? Arrays.stream(numbers).mapToObj(v -> Double.isNaN(v) ? null : Long.toString((long) v))
        : Arrays.stream((String[]) batch);
  }
}
