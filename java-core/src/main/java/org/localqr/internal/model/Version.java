package org.localqr.internal.model;

/** The versions of localqr that a {@link Model} can have been made by. */
public final class Version {
  public static final String CURRENT = "0.2.0";

  /** That of the releases whose saved fits name none. */
  public static final String FIRST = "0.1.0";

  private Version() {}
}
