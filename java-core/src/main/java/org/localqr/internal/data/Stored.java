package org.localqr.internal.data;

/** A result that can be saved. This base class lets other modules of localqr reach its contents. */
public abstract class Stored {
  private final Values contents;

  protected Stored(Values contents) {
    this.contents = contents;
  }

  /** A copy of what a file would hold. */
  public static Values contentsOf(Stored stored) {
    return stored.contents.copy();
  }
}
