package org.localqr.internal.data;

import org.localqr.LqrException;

/**
 * The cause of an {@link LqrException} about a sound request that these rows are too few for. One
 * small group then gets missing values, and the others their answers.
 */
public final class TooFewRows extends Exception {
  private static final long serialVersionUID = 1L;

  private TooFewRows() {
    super("too few rows", null, false, false);
  }

  public static LqrException exception(String message) {
    LqrException exception = new LqrException(message);
    exception.initCause(new TooFewRows());
    return exception;
  }

  /** The message of an exception with this cause. Any other is thrown again. */
  public static String messageOf(LqrException exception) {
    if (!(exception.getCause() instanceof TooFewRows)) {
      throw exception;
    }
    return String.valueOf(exception.getMessage());
  }
}
