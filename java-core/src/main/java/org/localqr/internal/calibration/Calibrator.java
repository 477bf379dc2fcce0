package org.localqr.internal.calibration;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Kernels;
import org.localqr.internal.window.Window;

/** Simulates critical values, and remembers them for the life of the process. */
public final class Calibrator {
  private static final int REMEMBERED = 256;

  /** Seen from the middle, the widest default window is about this many half-designs wide. */
  private static final double WIDEST = 2 * Math.sqrt(Ladder.RATIO);

  /** Wider windows than these are approximated. A fit that calibrates by itself must be quick. */
  private static final int DEFAULT_EXACT_ROWS = 240;

  private static final int OWN_EXACT_ROWS = 1000;

  private record Key(Plan plan, List<Float> design) {}

  private static final Map<Key, CriticalValues> CACHE = new LinkedHashMap<>(16, 0.75f, true);

  private Calibrator() {}

  /**
   * For a default ladder. Its windows hold known numbers of rows, so an evenly spaced design stands
   * in for the real one, and all data whose ladders are equally long share one simulation.
   */
  public static CriticalValues forDefaultLadder(int steps, Plan plan, Job job) {
    double first = (Ladder.smallestRows(plan.degree(), plan.target()) + 1) / 2.0;
    double[] halfWidths = Numbers.tabulate(steps, k -> first * Math.pow(Ladder.RATIO, k));
    int size = (int) Numbers.clamp(2 * halfWidths[steps - 1] / WIDEST, 2 * first, 1e9);
    double[] bandwidths = Numbers.tabulate(steps, k -> halfWidths[k] / Kernels.body(plan.kernel()));
    return calibrate(
        Design.of(row -> row - size / 2.0 + 0.25, size, bandwidths, DEFAULT_EXACT_ROWS, plan),
        plan,
        job);
  }

  /** For the rows of a sample, seen from one point. */
  public static CriticalValues atPoint(
      Sample sample, double at, Ladder ladder, Plan plan, Job job) {
    Window window = new Window(sample, plan.kernel(), 0);
    double[] bandwidths = new double[ladder.steps()];
    for (int k = 0; k < bandwidths.length; k++) {
      Ladder.place(
          window,
          at,
          ladder.bandwidths()[k],
          ladder.automatic(),
          plan.degree(),
          plan.target(),
          job);
      bandwidths[k] = Math.max(window.bandwidth(), k == 0 ? 0 : bandwidths[k - 1]);
    }
    return calibrate(
        Design.of(row -> sample.x()[row] - at, sample.size(), bandwidths, OWN_EXACT_ROWS, plan),
        plan,
        job);
  }

  private static CriticalValues calibrate(Design design, Plan plan, Job job) {
    Key key = new Key(plan, design.fingerprint());
    synchronized (CACHE) {
      CriticalValues known = CACHE.get(key);
      if (known != null) {
        return known;
      }
    }
    CriticalValues found = Propagation.search(new Simulation(design, plan, job), plan, job);
    synchronized (CACHE) {
      CACHE.put(key, found);
      if (CACHE.size() > REMEMBERED) {
        CACHE.remove(CACHE.keySet().iterator().next());
      }
    }
    return found;
  }
}
