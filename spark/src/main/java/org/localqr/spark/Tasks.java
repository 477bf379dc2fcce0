package org.localqr.spark;

import java.util.function.Supplier;
import org.localqr.LqrException;

/** Carries an error from a task to the user. */
final class Tasks {
  private Tasks() {}

  /**
   * The driver reads a task's exception without the jars that a session added, and loses one of our
   * classes with its message. So this throws a class of the JDK, and gives it no cause.
   */
  static <T> T run(Supplier<T> work) {
    try {
      return work.get();
    } catch (LqrException e) {
      IllegalArgumentException plain = new IllegalArgumentException(e.getMessage());
      plain.setStackTrace(e.getStackTrace());
      throw plain;
    }
  }
}
