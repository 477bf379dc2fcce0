package org.localqr.internal.paper.calibration;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.DiskCache;
import org.localqr.internal.run.Job;

/**
 * Simulates critical values, and remembers them. Those of default ladders do not depend on the
 * data, and are kept on disk for later processes.
 */
public final class CriticalValueFinder {
  /** This many results are kept in memory. Each is a few numbers. */
  private static final int REMEMBERED = 256;

  /**
   * When a fit calibrates by itself, windows of more rows than this use the Wilks approximation, to
   * be quick.
   */
  private static final int DEFAULT_EXACT_ROWS = 120;

  /** The same limit when the user gives the bandwidths or the point. */
  private static final int OWN_EXACT_ROWS = 1000;

  private record Key(Plan plan, List<Float> design) {}

  private static final Cache<Key, CriticalValues> FOUND = new Cache<>(REMEMBERED, values -> 1);

  /**
   * The widest windows, over this factor in bandwidth, reach past the data and gain no rows. Too
   * low a factor errs on the safe side.
   */
  private static final double OVERREACH = 1.3;

  /**
   * Further out, only the number of rows beyond the quantile matters, and the ladder keeps that the
   * same. So more extreme levels share this one's simulation, whose windows are far smaller.
   */
  private static final double THINNEST_TAIL = 0.02;

  /** Default ladders are simulated in multiples of this many steps: a factor of 23 in the rows. */
  private static final int STEP_BLOCK = 12;

  /** Tens of megabytes, so only the last is kept. */
  private static final Cache<Key, Simulation> SIMULATED = new Cache<>(1, simulation -> 1);

  private CriticalValueFinder() {}

  /**
   * For a default ladder. Its windows hold known numbers of rows, so an even, unbounded design
   * stands in for the real one. A shorter ladder is then the start of a longer one, and shares its
   * simulation. The last few windows reach past the data and gain no rows, so they repeat the value
   * before them.
   */
  static CriticalValues forDefaultLadder(int steps, Plan wanted, Job job) {
    Plan plan =
        wanted.withTau(Numbers.clamp(wanted.target().tau(), THINNEST_TAIL, 1 - THINNEST_TAIL));
    int growing =
        Math.max(
            2,
            steps
                - (int)
                    Math.round(
                        Math.log(OVERREACH) / Math.log(BandwidthLadder.ratio(plan.predictors()))));
    int simulated = STEP_BLOCK * (Math.max(growing - 1, STEP_BLOCK) / STEP_BLOCK + 1);
    Supplier<double[]> simulate =
        () -> {
          CriticalValues found =
              Propagation.search(evenSimulation(simulated, plan, job), growing, plan, job);
          return Numbers.joined(found.values(), new double[] {found.riskBound()});
        };
    return FOUND.get(
        new Key(plan, List.of((float) steps)),
        () -> {
          double[] kept = DiskCache.ofProcess().get(plan + " " + growing, growing, simulate);
          return new CriticalValues(
              Numbers.tabulate(steps - 1, k -> kept[Math.min(k, growing - 2)]), kept[growing - 1]);
        });
  }

  private static Simulation evenSimulation(int steps, Plan plan, Job job) {
    return SIMULATED.get(
        new Key(plan, List.of((float) steps)),
        () -> new Simulation(evenDesign(steps, plan), plan, job));
  }

  private static SimulatedDesign evenDesign(int steps, Plan plan) {
    int predictors = plan.predictors();
    double rows = BandwidthLadder.smallestRows(plan) + 1;
    double ratio = BandwidthLadder.ratio(predictors);
    double[] bandwidths =
        Numbers.tabulate(steps, k -> Math.pow(ratio, k) / Kernels.effectiveRadius(plan.kernel()));
    int size = (int) Math.min(rows * Math.pow(ratio, predictors * (steps + 1.0)), 1e9);
    if (predictors == 1) {
      return SimulatedDesign.alongLine(
          row -> (2.0 * row - size + 0.5) / rows, size, bandwidths, DEFAULT_EXACT_ROWS, plan);
    }
    IntFunction<double[]> offsets =
        row -> {
          SplittableRandom random = new SplittableRandom(row);
          double[] direction = Numbers.tabulate(predictors, axis -> random.nextGaussian());
          double stretch =
              Math.pow((row + 0.5) / rows, 1.0 / predictors) / Numbers.length(direction);
          return Numbers.tabulate(predictors, axis -> stretch * direction[axis]);
        };
    return SimulatedDesign.aroundPoint(offsets, size, bandwidths, DEFAULT_EXACT_ROWS, plan);
  }

  /** For several predictors: the offsets of the rows from one point, in order of their length. */
  public static CriticalValues aroundPoint(
      double[][] offsets, double[] bandwidths, Plan plan, Job job) {
    return calibrate(
        SimulatedDesign.aroundPoint(
            row -> offsets[row], offsets.length, bandwidths, OWN_EXACT_ROWS, plan),
        plan,
        job);
  }

  /** For the rows of a sample, seen from one point. */
  public static CriticalValues atPoint(
      SortedRows sample, double at, BandwidthLadder ladder, Plan plan, Job job) {
    Window window = new Window(sample, plan.kernel(), 0);
    double[] bandwidths = new double[ladder.steps()];
    for (int k = 0; k < bandwidths.length; k++) {
      BandwidthLadder.place(window, at, ladder.bandwidths()[k], ladder.automatic(), plan, job);
      bandwidths[k] = Math.max(window.bandwidth(), k == 0 ? 0 : bandwidths[k - 1]);
    }
    return calibrate(
        SimulatedDesign.alongLine(
            row -> sample.x()[row] - at, sample.size(), bandwidths, OWN_EXACT_ROWS, plan),
        plan,
        job);
  }

  private static CriticalValues calibrate(SimulatedDesign design, Plan plan, Job job) {
    return FOUND.get(
        new Key(plan, design.fingerprint()),
        () ->
            Propagation.search(
                new Simulation(design, plan, job), design.bandwidths().length, plan, job));
  }
}
