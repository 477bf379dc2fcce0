package org.localqr.internal.run;

/** A result that knows roughly how much memory it holds. */
public interface Sized {
  long bytes();
}
