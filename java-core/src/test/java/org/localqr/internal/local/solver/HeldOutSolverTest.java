package org.localqr.internal.local.solver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;

class HeldOutSolverTest {
  private static Window all(SortedRows rows) {
    Window window = new Window(rows, Kernel.UNIFORM, 0);
    window.cover(0, rows.size());
    return window;
  }

  @Property(tries = 1000, seed = "1")
  void eachFitHasTheLeastLossOnTheOtherFolds(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int n = 1 + random.nextInt(random.nextBoolean() ? 12 : 900);
    SortedRows drawn = CheckLossSolverTest.window(random, n).sample();
    SortedRows rows = drawn.withWeights(Numbers.tabulate(n, i -> 0.1 + random.nextDouble()));
    // Folds in turn, or in blocks up to the whole window.
    int block = random.nextBoolean() ? 1 : 1 + random.nextInt(n);
    int[] folds = IntStream.range(0, n).map(row -> row / block % 4).toArray();
    int degree = random.nextInt(4);
    double tau = (1 + random.nextInt(99)) / 100.0;
    CheckLossSolver plain = new CheckLossSolver(tau);
    Polynomial whole = new Polynomial();
    plain.solve(all(rows), degree, whole);

    Polynomial[] fits = new HeldOutSolver(tau, folds, 4).solve(all(rows), degree, whole);
    for (int fold = 0; fold < 4; fold++) {
      int left = fold;
      int[] others = IntStream.range(0, n).filter(row -> folds[row] != left).toArray();
      if (others.length == 0) {
        assertArrayEquals(whole.coefficients, fits[fold].coefficients);
      } else {
        Window window = all(rows.select(others));
        Polynomial best = new Polynomial();
        plain.solve(window, degree, best);
        double least = plain.loss(window, best);
        assertEquals(least, plain.loss(window, fits[fold]), 1e-7 * (1 + least));
      }
    }
  }
}
