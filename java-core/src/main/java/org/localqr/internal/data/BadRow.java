package org.localqr.internal.data;

import org.localqr.LqrException;

/**
 * The cause of an {@link LqrException} that names a row. The checks count the rows that they were
 * given, but the user's data may number them otherwise, as after R's {@code subset}.
 */
public final class BadRow extends Exception {
  private static final long serialVersionUID = 1L;

  private final String before;
  private final int row;
  private final String after;

  private BadRow(String before, int row, String after) {
    super("a bad row", null, false, false);
    this.before = before;
    this.row = row;
    this.after = after;
  }

  /** With the number of the row between two texts. It is given from 0, and shown from 1. */
  public static LqrException exception(String before, int row, String after) {
    LqrException exception = new LqrException(before + (row + 1) + after);
    exception.initCause(new BadRow(before, row, after));
    return exception;
  }

  /**
   * The same refusal of a part of the data, naming its row in the whole. Any other is returned as
   * it is.
   *
   * @param rows the position in the whole of each row of the part
   */
  public static LqrException inWhole(LqrException refusal, int[] rows) {
    return refusal.getCause() instanceof BadRow bad
        ? exception(bad.before, rows[bad.row], bad.after)
        : refusal;
  }

  /**
   * The same refusal, naming its row as the user does. Any other is returned as it is.
   *
   * @param numbers the user's number of each row, or NaN if it has none
   */
  public static LqrException renumbered(LqrException refusal, Column numbers) {
    if (refusal.getCause() instanceof BadRow bad && bad.row < numbers.size()) {
      double number = numbers.slice(bad.row, 1).values()[0];
      if (!Double.isNaN(number)) {
        return new LqrException(bad.before + (long) number + bad.after);
      }
    }
    return refusal;
  }
}
