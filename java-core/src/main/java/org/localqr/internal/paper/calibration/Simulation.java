package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.localqr.internal.data.Limits;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.run.Job;

/**
 * The statistics T(l, k) on samples of pure noise, which is enough since their distribution does
 * not depend on the polynomial (the lemma of section 2.5). Each sample has its own random stream,
 * so the threads do not affect it.
 */
final class Simulation {
  /** Losses are found for this many samples side by side, in loops that become vector code. */
  private static final int SAMPLES_PER_TASK = 200;

  /** A fit this many times wider than a window looks, from there, just like the truth. */
  private static final double FAR_WIDER = 200;

  /**
   * By window, fit and sample: the loss of the fit in the window, less that of the window's own
   * fit. For a wider fit this is the statistic T; for a narrower one, the cost of a false alarm.
   * The diagonal holds the excess loss of the truth.
   */
  final float[][][] excess;

  private final SimulatedDesign design;
  private final Plan plan;
  private final CalibrationNoise noise;
  private final WilksWindow[] wide;
  private final ExactLosses narrowLosses;

  Simulation(SimulatedDesign design, Plan plan, Job job) {
    this.design = design;
    this.plan = plan;
    noise = new CalibrationNoise(plan.target(), plan.noise());
    int steps = design.bandwidths().length;
    Limits.require(
        "samples times the squared number of bandwidths",
        (long) plan.samples() * steps * steps,
        Limits.STORED_STATISTICS);
    excess = new float[steps][steps][];
    for (int l = 0; l < steps; l++) {
      float[] ofTruth = new float[plan.samples()];
      for (int k = 0; k < steps; k++) {
        excess[l][k] = isLikeTruth(l, k) ? ofTruth : new float[plan.samples()];
      }
    }
    narrowLosses = new ExactLosses(design, plan);
    wide = new WilksWindow[steps];
    for (int k = design.exactSteps(); k < steps; k++) {
      wide[k] = new WilksWindow(design, design.bandwidths()[k], plan, noise);
    }
    long[] seeds = new SplittableRandom(plan.seed()).longs(plan.samples()).toArray();
    job.forRanges(
        plan.samples(),
        SAMPLES_PER_TASK,
        (from, to) -> {
          Worker worker = new Worker(to - from);
          for (int sample = from; sample < to; sample++) {
            job.checkCancelled();
            worker.draw(new SplittableRandom(seeds[sample]));
            worker.keep(sample - from);
          }
          worker.record(from, job);
        });
  }

  private final class Worker {
    final int exactSteps = design.exactSteps();
    final double[] y = new double[design.exactRows().length];
    final double[] scores = new double[design.groups().length];
    final ExactWindow[] narrow = ExactWindow.all(design, plan, y);
    final double[][] fits = new double[wide.length][plan.terms()];
    final double[] truth = new double[plan.terms()];
    final double[] scratch = new double[plan.terms()];

    /** By row and sample, and by window, term and sample. */
    final double[][] keptY;

    final double[][][] keptFits;

    Worker(int samples) {
      keptY = new double[y.length][samples];
      keptFits = new double[wide.length][plan.terms()][samples];
    }

    void draw(SplittableRandom random) {
      Arrays.setAll(y, row -> noise.draw(random));
      for (int group = 0; group < scores.length; group++) {
        int start = design.groupStarts()[group];
        int rows = design.groupRows()[group];
        scores[group] =
            start < 0 ? Math.sqrt(plan.target().curvature() * rows) * random.nextGaussian() : 0;
        for (int row = start; start >= 0 && row < start + rows; row++) {
          scores[group] += plan.target().score(y[row]);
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

    void keep(int sample) {
      for (int row = 0; row < y.length; row++) {
        keptY[row][sample] = y[row];
      }
      for (int k = 0; k < fits.length; k++) {
        for (int m = 0; m < truth.length; m++) {
          keptFits[k][m][sample] = fits[k][m];
        }
      }
    }

    void record(int from, Job job) {
      double[][][] losses = new double[fits.length][][];
      double[] none = new double[keptFits[0][0].length];
      for (int k = 0; k < fits.length; k++) {
        job.checkCancelled();
        if (exactSteps > 0 && (k < exactSteps || !isLikeTruth(exactSteps - 1, k))) {
          losses[k] = narrowLosses.of(keptFits[k], keptY);
        }
      }
      double[][] zeros = new double[truth.length][none.length];
      double[][] ofTruth = narrowLosses.of(zeros, keptY);
      for (int l = 0; l < fits.length; l++) {
        boolean isNarrow = l < exactSteps;
        double[] own = isNarrow ? losses[l][l] : none;
        store(isNarrow ? ofTruth[l] : wide[l].excess(keptFits[l], zeros), own, excess[l][l], from);
        for (int k = 0; k < fits.length; k++) {
          if (!isLikeTruth(l, k)) {
            store(
                isNarrow ? losses[k][l] : wide[l].excess(keptFits[l], keptFits[k]),
                own,
                excess[l][k],
                from);
          }
        }
      }
    }
  }

  private boolean isLikeTruth(int window, int fit) {
    return fit == window
        || (fit >= design.exactSteps()
            && design.bandwidths()[fit] > FAR_WIDER * design.bandwidths()[window]);
  }

  private static void store(double[] losses, double[] own, float[] into, int from) {
    for (int i = 0; i < own.length; i++) {
      double value = losses[i] - own[i];
      // Equal fits must not differ by their rounding.
      into[from + i] = value < 1e-10 * own[i] || value < 0 ? 0 : (float) value;
    }
  }
}
