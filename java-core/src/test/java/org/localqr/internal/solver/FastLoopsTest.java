package org.localqr.internal.solver;

import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import org.junit.jupiter.api.Test;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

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
    public int fold(RowBlock rows, Polynomial fit, double tau, double margin, double[] sums) {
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
}
