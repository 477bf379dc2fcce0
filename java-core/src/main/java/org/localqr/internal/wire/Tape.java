package org.localqr.internal.wire;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.localqr.LqrException;
import org.localqr.internal.numeric.KnotTable;

/**
 * Nested arrays as one column. An array is its length and then its values, and a list its length
 * and then its items. An array that came before is minus its number, counted from 1.
 */
final class Tape {
  private Tape() {}

  /** Reads something from a tape, and refuses a damaged one in the caller's words. */
  static <T> T whole(Supplier<T> read, Supplier<LqrException> refusal) {
    try {
      return read.get();
    } catch (RuntimeException e) {
      LqrException damaged = refusal.get();
      damaged.addSuppressed(e);
      throw damaged;
    }
  }

  static final class Writer {
    private final DoubleStream.Builder numbers = DoubleStream.builder();
    private final Map<DoubleBuffer, Integer> seen = new HashMap<>();

    private int arrays;

    /** The reader must know the same arrays, which count as the first. */
    Writer(List<double[]> known) {
      known.forEach(this::remember);
    }

    private void remember(double[] array) {
      seen.putIfAbsent(DoubleBuffer.wrap(array), ++arrays);
    }

    Writer numbers(double... values) {
      Arrays.stream(values).forEach(numbers);
      return this;
    }

    Writer flag(boolean value) {
      return numbers(value ? 1 : 0);
    }

    Writer array(double[] values) {
      Integer earlier = seen.get(DoubleBuffer.wrap(values));
      if (earlier != null) {
        return numbers(-earlier);
      }
      remember(values);
      return numbers(values.length).numbers(values);
    }

    <T> Writer list(List<T> items, Consumer<T> write) {
      numbers(items.size());
      items.forEach(write);
      return this;
    }

    Writer arrays(double[][] rows) {
      return list(List.of(rows), this::array);
    }

    /** Only its kept places. */
    Writer table(KnotTable table) {
      int[] kept = table.kept();
      boolean isWhole = kept.length == table.functions()[0].length;
      return array(isWhole ? new double[0] : Arrays.stream(kept).asDoubleStream().toArray())
          .arrays(table.atKept());
    }

    /** Only its lower triangle. */
    Writer symmetric(double[][] matrix) {
      numbers(matrix.length);
      for (int row = 0; row < matrix.length; row++) {
        numbers(Arrays.copyOf(matrix[row], row + 1));
      }
      return this;
    }

    double[] column() {
      return numbers.build().toArray();
    }
  }

  /** A damaged column ends in a {@link RuntimeException}, and never in a vast allocation. */
  static final class Reader {
    private final DoubleBuffer numbers;
    private final List<double[]> seen;

    Reader(double[] column, List<double[]> known) {
      numbers = DoubleBuffer.wrap(column);
      seen = new ArrayList<>(known);
    }

    double number() {
      return numbers.get();
    }

    boolean flag() {
      return number() != 0;
    }

    private int count(double claimed) {
      if (!(claimed >= 0 && claimed <= numbers.remaining())) {
        throw new IllegalArgumentException("a length passes the end");
      }
      return (int) claimed;
    }

    double[] array() {
      double length = number();
      if (length < 0) {
        return seen.get((int) -length - 1);
      }
      double[] values = new double[count(length)];
      numbers.get(values);
      seen.add(values);
      return values;
    }

    <T> List<T> list(Supplier<T> read) {
      List<T> items = new ArrayList<>();
      for (int left = count(number()); left > 0; left--) {
        items.add(read.get());
      }
      return items;
    }

    double[][] arrays() {
      return list(this::array).toArray(double[][]::new);
    }

    KnotTable table(double[] knots) {
      int[] kept =
          Arrays.stream(array()).mapToInt(place -> (int) Math.min(place, knots.length)).toArray();
      return kept.length == 0
          ? KnotTable.whole(arrays())
          : KnotTable.restored(knots, kept, arrays());
    }

    double[][] symmetric() {
      double size = number();
      count(size * (size + 1) / 2);
      double[][] matrix = new double[count(size)][count(size)];
      for (int row = 0; row < matrix.length; row++) {
        for (int column = 0; column <= row; column++) {
          matrix[row][column] = matrix[column][row] = number();
        }
      }
      return matrix;
    }
  }
}
