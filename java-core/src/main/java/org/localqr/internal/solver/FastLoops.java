package org.localqr.internal.solver;

/** Finds the fastest loops that this JVM can run. */
public final class FastLoops {
  /** The vector loops if the JVM has the Vector API, and the scalar ones if not. */
  public static final Loops BEST = load();

  private FastLoops() {}

  public static boolean vectorised() {
    return !(BEST instanceof ScalarLoops);
  }

  private static Loops load() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()) {
      try {
        return Class.forName("org.localqr.internal.solver.VectorLoops")
            .asSubclass(Loops.class)
            .getDeclaredConstructor()
            .newInstance();
      } catch (ReflectiveOperationException | LinkageError unusable) {
        // The API is incubating, so a later JDK may change it. The results are the same without.
        return new ScalarLoops();
      }
    }
    return new ScalarLoops();
  }
}
