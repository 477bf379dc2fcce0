package org.localqr.internal.data;

/** A result that can be saved. This base class lets other modules of localqr reach its contents. */
public abstract class Stored<T> {
  private final T contents;

  protected Stored(T contents) {
    this.contents = contents;
  }

  public static <T> T contentsOf(Stored<T> stored) {
    return stored.contents;
  }
}
