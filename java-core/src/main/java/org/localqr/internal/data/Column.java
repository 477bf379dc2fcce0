package org.localqr.internal.data;

import org.localqr.LqrException;

/** Read-only numbers that may live outside the Java heap. NaN marks a missing value. */
public interface Column {
  int size();

  /** Copies {@code length} values, starting at {@code from}, to the start of {@code target}. */
  void read(int from, double[] target, int length);

  /** The values, in an array that the caller must not change. */
  default double[] values() {
    double[] values = new double[size()];
    read(0, values, values.length);
    return values;
  }

  /** A view of a run of the values. */
  default Column slice(int start, int size) {
    Column whole = this;
    return new Column() {
      @Override
      public int size() {
        return size;
      }

      @Override
      public void read(int from, double[] target, int length) {
        whole.read(start + from, target, length);
      }
    };
  }

  /** A view of some of the values, which is quick if they are on the Java heap. */
  default Column select(int[] rows) {
    double[] all = values();
    return new Column() {
      @Override
      public int size() {
        return rows.length;
      }

      @Override
      public void read(int from, double[] target, int length) {
        for (int i = 0; i < length; i++) {
          target[i] = all[rows[from + i]];
        }
      }
    };
  }

  default void requireLengthOf(String name, Column other, String otherName) {
    if (other.size() != size()) {
      throw new LqrException(
          name
              + " has "
              + size()
              + " values and "
              + otherName
              + " has "
              + other.size()
              + "; they must have the same length");
    }
  }

  /** A view of an array that nobody changes afterwards. */
  static Column of(double... values) {
    return new Column() {
      @Override
      public int size() {
        return values.length;
      }

      @Override
      public void read(int from, double[] target, int length) {
        System.arraycopy(values, from, target, 0, length);
      }

      @Override
      public double[] values() {
        return values;
      }
    };
  }
}
