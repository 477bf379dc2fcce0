package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.run.Job;

/**
 * The propagation condition of section 2.5. When the truth is a polynomial, every early stop is a
 * false alarm. Each z_l in turn is the least value for which, at every later step m,
 *
 * <pre>E T(m, selected fit)^r ≤ l α R_r / (K - 1).</pre>
 *
 * <p>The paper leaves the risk bound R_r open. It is the largest simulated E T(k, truth)^r.
 */
final class Propagation {
  /** Alarms are sorted in batches, each from the largest of this many sampled ones up. */
  private static final int DRAWS = 16;

  private final float[][][] excess;
  private final double r;
  private final int steps;

  /** For each sample, the first step that the critical values so far reject. */
  private final int[] rejected;

  /** For each step, the sum over samples of the cost of false alarms. */
  private double[] risks;

  private Propagation(float[][][] excess, int steps, Plan plan) {
    this.excess = excess;
    r = plan.r();
    this.steps = steps;
    rejected = new int[plan.samples()];
    Arrays.fill(rejected, steps);
    risks = new double[steps];
  }

  /** For the ladder of the first steps of a simulation. */
  static CriticalValues search(Simulation simulation, int steps, Plan plan, Job job) {
    Propagation search = new Propagation(simulation.excess, steps, plan);
    double bound = search.summedRiskBound();
    double[] values = new double[search.steps - 1];
    for (int l = 0; l < values.length; l++) {
      job.checkCancelled();
      values[l] = search.lowestWithin(l, (l + 1) * plan.alpha() / values.length * bound);
    }
    return new CriticalValues(values, bound / plan.samples());
  }

  private double power(double value) {
    return r == 0.5 ? Math.sqrt(value) : Math.pow(value, r);
  }

  private double summedRiskBound() {
    double largest = 0;
    for (int k = 0; k < steps; k++) {
      double sum = 0;
      for (float value : excess[k][k]) {
        sum += power(value);
      }
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  /** Lowers critical value l past one false alarm after another, until the budget would break. */
  private double lowestWithin(int l, double budget) {
    long[] alarms = alarms(l);
    double[] trial = new double[steps];
    for (int i = alarms.length - 1, sorted = alarms.length; i >= 0; i--) {
      sorted = i < sorted ? sortLargest(alarms, sorted) : sorted;
      int sample = (int) alarms[i] / steps;
      int step = (int) alarms[i] % steps;
      System.arraycopy(risks, 0, trial, 0, steps);
      for (int m = step; m < steps; m++) {
        trial[m] += power(excess[m][step - 1][sample]);
        if (m >= rejected[sample]) {
          trial[m] -= power(excess[m][rejected[sample] - 1][sample]);
        }
        if (trial[m] > budget) {
          return excess[l][step][sample];
        }
      }
      rejected[sample] = step;
      double[] spare = risks;
      risks = trial;
      trial = spare;
    }
    return 0;
  }

  /** Each statistic of window l that exceeds the earlier ones of its sample. */
  private long[] alarms(int l) {
    LongStream.Builder alarms = LongStream.builder();
    float[] largest = new float[rejected.length];
    for (int step = l + 1; step < steps; step++) {
      float[] statistics = excess[l][step];
      for (int sample = 0; sample < rejected.length; sample++) {
        if (step < rejected[sample] && statistics[sample] > largest[sample]) {
          largest[sample] = statistics[sample];
          alarms.add(
              (long) Float.floatToIntBits(statistics[sample]) << 32 | (sample * steps + step));
        }
      }
    }
    return alarms.build().toArray();
  }

  /**
   * Few alarms are ever reached. So this sorts only the largest of those before {@code end}, up to
   * there, and returns where they start.
   */
  private static int sortLargest(long[] alarms, int end) {
    long least = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
      least = Math.max(least, alarms[(int) ((long) end * draw / DRAWS)]);
    }
    int start = end;
    for (int i = end - 1; i >= 0; i--) {
      long alarm = alarms[i];
      if (alarm >= least) {
        alarms[i] = alarms[--start];
        alarms[start] = alarm;
      }
    }
    Arrays.sort(alarms, start, end);
    return start;
  }
}
