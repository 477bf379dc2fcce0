package org.localqr.internal.data;

/**
 * A request that only named its fit needs something that Java does not hold: the fit itself, or its
 * rows. The host then repeats the request with both. Users never see this.
 */
public final class NotHeld extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NotHeld() {
    super("the fit must be sent", null, false, false);
  }
}
