package org.localqr.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.localqr.internal.run.Job;

/** 128 bits that tell the numbers of one data set from those of any other, in one quick pass. */
public record Fingerprint(long first, long second) {
  private static final int BLOCK = 1024;
  public static final Fingerprint START = new Fingerprint(1, 2);

  static Fingerprint of(List<Variable> predictors, Map<Role, Variable> others, Job job) {
    Fingerprint whole = START;
    for (Variable predictor : predictors) {
      whole = whole.and(predictor.values(), job);
    }
    for (Role role : Role.values()) {
      Variable other = others.get(role);
      whole = other != null ? whole.and(other.values(), job) : whole.and(START);
    }
    return whole;
  }

  /** That of a part or a change of the data, which a text describes. */
  public Fingerprint and(String text) {
    Fingerprint whole = and(new Fingerprint(text.length(), 1));
    for (int i = 0; i < text.length(); i++) {
      whole = whole.and(new Fingerprint(text.charAt(i), text.charAt(i)));
    }
    return whole;
  }

  public Fingerprint and(Column column, Job job) {
    Fingerprint[] parts =
        new Fingerprint[(column.size() + Job.ROWS_PER_TASK - 1) / Job.ROWS_PER_TASK];
    job.forRows(
        column.size(), (from, to) -> parts[from / Job.ROWS_PER_TASK] = ofRange(column, from, to));
    return Arrays.stream(parts).reduce(and(new Fingerprint(column.size(), 0)), Fingerprint::and);
  }

  private Fingerprint and(Fingerprint next) {
    return new Fingerprint(mixFirst(first, next.first), mixSecond(second, next.second));
  }

  private static Fingerprint ofRange(Column column, int from, int to) {
    double[] block = new double[Math.min(BLOCK, to - from)];
    long first = START.first;
    long second = START.second;
    for (int start = from; start < to; start += BLOCK) {
      int length = Math.min(BLOCK, to - start);
      column.read(start, block, length);
      for (int i = 0; i < length; i++) {
        long bits = Double.doubleToRawLongBits(block[i]);
        first = mixFirst(first, bits);
        second = mixSecond(second, bits);
      }
    }
    return new Fingerprint(first, second);
  }

  // A product carries differences only upwards, and round numbers differ only in their high bits.
  // So each value is folded down before it is multiplied, and the state after.
  private static long mixFirst(long state, long bits) {
    long product = (state ^ bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L;
    return product ^ (product >>> 29);
  }

  private static long mixSecond(long state, long bits) {
    long product = (state + Long.reverseBytes(bits)) * 0xC2B2AE3D27D4EB4FL;
    return product ^ (product >>> 31);
  }
}
