package org.localqr;

/** Input that localqr cannot work with. The message names the cause and the cure. */
public final class LqrException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception whose message is fit to show to a user. */
  public LqrException(String message) {
    super(message);
  }
}
