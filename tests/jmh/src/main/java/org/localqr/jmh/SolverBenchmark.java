package org.localqr.jmh;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.localqr.Kernel;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.CheckLossSolver;
import org.localqr.internal.local.solver.FastLoops;
import org.localqr.internal.local.solver.Loops;
import org.localqr.internal.local.solver.RowBlock;
import org.localqr.internal.local.solver.ScalarLoops;
import org.localqr.internal.numeric.Numbers;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One local linear solve, and one pass of each loop, with the vector and the scalar loops. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(value = 1, jvmArgs = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class SolverBenchmark {
  private static final int ROWS = 100_000;

  @Param({"vector", "scalar"})
  public String loops;

  private final Polynomial fit = new Polynomial();
  private final RowBlock block = new RowBlock();
  private final double[] sums = new double[Polynomial.MOST_TERMS + 1];

  private Loops chosen;
  private CheckLossSolver solver;
  private Window window;
  private int step;

  @Setup
  public void draw() {
    SplittableRandom random = new SplittableRandom(1);
    double[] x = Numbers.sorted(random.doubles(ROWS).toArray());
    double[] y = Numbers.tabulate(ROWS, i -> x[i] + random.nextGaussian());
    chosen = loops.equals("vector") ? FastLoops.BEST : new ScalarLoops();
    solver = new CheckLossSolver(0.5, chosen);
    window = new Window(new SortedRows(x, y, null), Kernel.EPANECHNIKOV, 0);
    solveCold();
    weighBlock();
  }

  /** Moves a window of 20,000 rows back and forth, by a twentieth of its bandwidth. */
  private void move() {
    step = (step + 1) % 320;
    window.place(0.1 + 0.005 * Math.abs(step - 160), 0.1);
  }

  @Benchmark
  public double solveCold() {
    move();
    solver.solve(window, 1, fit);
    return fit.coefficients[0];
  }

  @Benchmark
  public double solveWarm() {
    move();
    solver.refine(window, 1, fit);
    return fit.coefficients[0];
  }

  @Benchmark
  public RowBlock weighBlock() {
    return block.cover(window, window.from(), chosen);
  }

  @Benchmark
  public double lossOfBlock() {
    return chosen.loss(block, fit, 0.5);
  }

  @Benchmark
  public int aggregateBlock() {
    return chosen.aggregate(block, fit, 0.5, 0.03, sums);
  }
}
