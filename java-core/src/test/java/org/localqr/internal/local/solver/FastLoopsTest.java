package org.localqr.internal.local.solver;

import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;

class FastLoopsTest {
  /** As if a later JDK had dropped a method that only the last loop calls. */
  static final class Unlinkable implements Loops {
    @Override
    public void weigh(Window window, RowBlock rows) {}

    @Override
    public double loss(RowBlock rows, Polynomial fit, double tau) {
      return 0;
    }

    @Override
    public int aggregate(RowBlock rows, Polynomial fit, double tau, double margin, double[] sums) {
      if (rows.length >= 16) {
        throw new NoSuchMethodError("DoubleVector.blend");
      }
      return 0;
    }
  }

  @Test
  void aMissingMethodOrClassGivesTheScalarLoops() {
    assertInstanceOf(ScalarLoops.class, FastLoops.load(Unlinkable.class.getName()));
    assertInstanceOf(ScalarLoops.class, FastLoops.load("org.localqr.Absent"));
    assertInstanceOf(VectorLoops.class, FastLoops.BEST);
  }

  @Test
  void vectorLoopsTakeOverOnceALargeSampleHasUsedUpTheScalarRows() {
    LoopChoice choice = new LoopChoice(12_000);
    for (int pass = 0; pass < 100; pass++) {
      assertInstanceOf(ScalarLoops.class, choice.forPass(wholeWindow(1000)));
    }
    assertInstanceOf(ScalarLoops.class, choice.forPass(wholeWindow(5000)));
    assertInstanceOf(ScalarLoops.class, choice.forPass(wholeWindow(5000)));
    assertInstanceOf(VectorLoops.class, choice.forPass(wholeWindow(5000)));
    assertInstanceOf(VectorLoops.class, choice.forPass(wholeWindow(5000)));
    assertInstanceOf(ScalarLoops.class, choice.forPass(wholeWindow(1000)));
  }

  private static Window wholeWindow(int rows) {
    double[] x = Numbers.grid(0, 1, rows);
    Window window = new Window(new SortedRows(x, x, null), Kernel.UNIFORM, 0);
    window.cover(0, rows);
    return window;
  }
}
