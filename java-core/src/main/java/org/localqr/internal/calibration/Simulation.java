package org.localqr.internal.calibration;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.localqr.internal.data.Limits;
import org.localqr.internal.run.Job;

/**
 * The procedure's statistics on samples of pure noise. Each sample has its own random stream, so
 * the threads do not affect it.
 */
final class Simulation {
  private static final int SAMPLES_PER_TASK = 50;

  /** A fit this many times wider than a window looks, from there, just like the truth. */
  private static final double FAR_WIDER = 200;

  /**
   * By window, fit and sample: the loss of the fit in the window, less that of the window's own
   * fit. For a wider fit this is the statistic T; for a narrower one, the cost of a false alarm.
   * The diagonal holds the excess loss of the truth.
   */
  final float[][][] excess;

  private final Design design;
  private final Plan plan;
  private final NoiseModel noise;
  private final WideWindow[] wide;

  Simulation(Design design, Plan plan, Job job) {
    this.design = design;
    this.plan = plan;
    noise = new NoiseModel(plan.target(), plan.noise());
    int steps = design.bandwidths().length;
    Limits.require(
        "samples times the squared number of bandwidths",
        (long) plan.samples() * steps * steps,
        Limits.STORED_STATISTICS);
    excess = new float[steps][steps][plan.samples()];
    wide = new WideWindow[steps];
    for (int k = design.exactSteps(); k < steps; k++) {
      wide[k] = new WideWindow(design, design.bandwidths()[k], plan, noise);
    }
    long[] seeds = new SplittableRandom(plan.seed()).longs(plan.samples()).toArray();
    job.forRanges(
        plan.samples(),
        SAMPLES_PER_TASK,
        (from, to) -> {
          Worker worker = new Worker();
          for (int sample = from; sample < to; sample++) {
            job.checkCancelled();
            worker.draw(new SplittableRandom(seeds[sample]));
            worker.record(sample);
          }
        });
  }

  private final class Worker {
    final int exactSteps = design.exactSteps();
    final double[] y = new double[design.exactRows().length];
    final double[] scores = new double[design.groups().length];
    final NarrowWindow[] narrow = NarrowWindow.all(design, plan, y);
    final double[][] fits = new double[wide.length][plan.terms()];
    final double[] truth = new double[plan.terms()];
    final double[] scratch = new double[plan.terms()];

    void draw(SplittableRandom random) {
      Arrays.setAll(y, row -> noise.draw(random));
      for (int group = 0; group < scores.length; group++) {
        int start = design.groupStarts()[group];
        int rows = design.groupRows()[group];
        scores[group] = start < 0 ? Math.sqrt(noise.curvature() * rows) * random.nextGaussian() : 0;
        for (int row = start; start >= 0 && row < start + rows; row++) {
          scores[group] += noise.score(y[row]);
        }
      }
      for (int k = 0; k < fits.length; k++) {
        if (k < exactSteps) {
          System.arraycopy(k == 0 ? truth : fits[k - 1], 0, fits[k], 0, truth.length);
          narrow[k].solve(fits[k]);
        } else {
          wide[k].fit(scores, random, fits[k], scratch);
        }
      }
    }

    void record(int sample) {
      double[] bandwidths = design.bandwidths();
      for (int l = 0; l < fits.length; l++) {
        double own = l < exactSteps ? narrow[l].loss(fits[l]) : 0;
        float ofTruth = excessOf(l, truth, own);
        for (int k = 0; k < fits.length; k++) {
          boolean likeTruth =
              k == l || (k >= exactSteps && bandwidths[k] > FAR_WIDER * bandwidths[l]);
          excess[l][k][sample] = likeTruth ? ofTruth : excessOf(l, fits[k], own);
        }
      }
    }

    private float excessOf(int l, double[] other, double own) {
      double value =
          l < exactSteps ? narrow[l].loss(other) - own : wide[l].excess(fits[l], other, scratch);
      // Equal fits must not differ by their rounding.
      return value < 1e-10 * own || value < 0 ? 0 : (float) value;
    }
  }
}
