package org.localqr.internal.local.solver;

import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;

/** Finds the fastest loops that this JVM can run. */
public final class FastLoops {
  /** The vector loops if the JVM has the Vector API and compiles it, or else the scalar ones. */
  public static final Loops BEST = load();

  /** Enough for one step of the widest vectors. */
  private static final int LINKED_ROWS = 32;

  private FastLoops() {}

  public static boolean vectorised() {
    return !(BEST instanceof ScalarLoops);
  }

  private static Loops load() {
    return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
            && VectorCompiler.isOn()
        ? load("org.localqr.internal.local.solver.VectorLoops")
        : new ScalarLoops();
  }

  static Loops load(String className) {
    try {
      Loops loops =
          Class.forName(className).asSubclass(Loops.class).getDeclaredConstructor().newInstance();
      link(loops);
      return loops;
    } catch (ReflectiveOperationException | LinkageError unusable) {
      // The API is incubating, so a later JDK may change it. The results are the same without.
      return new ScalarLoops();
    }
  }

  /** The JVM looks for a method only when its call first runs, so this runs every call once. */
  private static void link(Loops loops) {
    double[] x = Numbers.grid(0, 1, LINKED_ROWS);
    Window window = new Window(new SortedRows(x, x, null), Kernel.EPANECHNIKOV, 0);
    window.place(0.5, 1);
    RowBlock rows = new RowBlock().cover(window, 0, loops);
    Polynomial fit = new Polynomial();
    loops.loss(rows, fit, 0.5);
    loops.aggregate(rows, fit, 0.5, 0.5, new double[Polynomial.MOST_TERMS + 1]);
  }
}
