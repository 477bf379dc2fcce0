package org.localqr.internal.data;

/** Input that cannot be worked with. The public API passes its message on as an LqrException. */
public final class Refusal extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public Refusal(String message) {
    super(message);
  }
}
