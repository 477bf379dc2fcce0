package org.localqr.internal.local.solver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.Synthetic;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;

class CheckLossSolverTest {
  static Window window(SplittableRandom random, int n) {
    int ties = random.nextInt(4);
    double[] x =
        Numbers.sorted(
            Numbers.tabulate(
                n, i -> ties % 2 == 1 ? random.nextInt(7) / 6.0 : random.nextDouble()));
    double[] y =
        Numbers.tabulate(
            n,
            i ->
                ties >= 2 ? random.nextInt(3) : x[i] + random.nextGaussian() / random.nextDouble());
    double[] weights =
        random.nextBoolean() ? null : Numbers.tabulate(n, i -> 1 + random.nextInt(3));
    Window window =
        new Window(
            new SortedRows(x, y, weights), List.of(Kernel.values()).get(random.nextInt(6)), 0);
    window.place(random.nextInt(3) / 2.0, 1.2);
    return window;
  }

  private static double plainLoss(Window window, DoubleUnaryOperator fit, double tau) {
    SortedRows rows = window.sample();
    return IntStream.range(window.from(), window.to())
        .mapToDouble(
            i ->
                window.weight(i)
                    * Numbers.checkLoss(rows.y()[i] - fit.applyAsDouble(rows.x()[i]), tau))
        .sum();
  }

  /** The least loss of all polynomials through the chosen rows and {@code more} later ones. */
  private static double bruteForce(Window window, double tau, List<Integer> chosen, int more) {
    double[] x = window.sample().x();
    if (more == 0) {
      return plainLoss(
          window,
          at ->
              chosen.stream()
                  .mapToDouble(
                      i ->
                          window.sample().y()[i]
                              * chosen.stream()
                                  .filter(j -> !j.equals(i))
                                  .mapToDouble(j -> (at - x[j]) / (x[i] - x[j]))
                                  .reduce(1, (a, b) -> a * b))
                  .sum(),
          tau);
    }
    double best = Double.POSITIVE_INFINITY;
    for (int row = chosen.isEmpty() ? 0 : Numbers.firstAbove(x, x[chosen.get(chosen.size() - 1)]);
        row < x.length;
        row++) {
      best =
          Math.min(
              best,
              bruteForce(
                  window, tau, Stream.concat(chosen.stream(), Stream.of(row)).toList(), more - 1));
    }
    return best;
  }

  @Property(tries = 400, seed = "1")
  void reachesTheLeastLossOfAllVertices(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Window window = window(random, 4 + random.nextInt(11));
    int degree =
        Math.min(
            random.nextInt(4), (int) Arrays.stream(window.sample().x()).distinct().count() - 1);
    double tau = (1 + random.nextInt(19)) / 20.0;
    Polynomial fit = new Polynomial();
    new CheckLossSolver(tau).solve(window, degree, fit);
    double best = bruteForce(window, tau, List.of(), degree + 1);
    assertEquals(best, plainLoss(window, fit::value, tau), 1e-9 * (1 + best));
  }

  @Property(tries = 600, seed = "2")
  void neitherTheGuessNorTheLoopsChangeTheFit(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Window window = window(random, 20 + random.nextInt(3000));
    int degree = random.nextInt(4);
    double tau = random.nextBoolean() ? 0.5 : (1 + random.nextInt(99)) / 100.0;
    Polynomial cold = new Polynomial();
    new CheckLossSolver(tau, new ScalarLoops()).solve(window, degree, cold);
    Polynomial warm = new Polynomial();
    Arrays.setAll(warm.coefficients, m -> 5 * random.nextGaussian());
    new CheckLossSolver(tau, new VectorLoops()).refine(window, degree, warm);
    assertArrayEquals(cold.coefficients, warm.coefficients);
  }

  @Property(tries = 200, seed = "3")
  void vectorLoopsEqualTheirScalarTwin(
      @ForAll @IntRange(min = 0, max = RowBlock.CAPACITY) int length, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Window window = window(random, RowBlock.CAPACITY + 7);
    int from = random.nextInt(7);
    Polynomial fit = new Polynomial();
    Arrays.setAll(fit.coefficients, m -> random.nextGaussian());
    double[][] weights = new double[2][];
    double[][] sums = new double[2][6];
    int[][] near = new int[2][];
    window.cover(from, from + length);
    Loops[] loops = {new ScalarLoops(), new VectorLoops()};
    for (int i = 0; i < 2; i++) {
      RowBlock block = new RowBlock().cover(window, from, loops[i]);
      weights[i] = block.weights;
      near[i] = Arrays.copyOf(block.near, loops[i].aggregate(block, fit, 0.3, 0.5, sums[i]));
      sums[i][5] = loops[i].loss(block, fit, 0.3);
    }
    assertArrayEquals(weights[0], weights[1]);
    assertArrayEquals(near[0], near[1]);
    assertArrayEquals(sums[0], sums[1], 1e-13 * (sums[0][4] + sums[0][5]));
  }

  @Test
  void theVectorLoopsLoadWhenTheModuleIsPresent() {
    assertTrue(FastLoops.vectorised());
  }

  @Test
  void solvingAllocatesNothingOnceWarm() {
    Synthetic data = Synthetic.wave(3000, 1);
    Window window =
        new Window(
            new SortedRows(Numbers.sorted(data.x()), data.y(), null), Kernel.EPANECHNIKOV, 0);
    CheckLossSolver solver = new CheckLossSolver(0.3, new ScalarLoops());
    Polynomial fit = new Polynomial();
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    long allocated = 0;
    for (int round = 0; round < 3; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int from = 0; from < 1000; from++) {
        window.cover(from, from + 2000);
        solver.refine(window, 2, fit);
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertTrue(allocated < 1000, allocated + " bytes for 1000 solves");
  }
}
