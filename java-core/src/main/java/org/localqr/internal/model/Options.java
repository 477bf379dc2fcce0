package org.localqr.internal.model;

import java.util.Arrays;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.solver.Objective;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Quadratics;

/** The options that fits and calibrations share, with their defaults and checks. */
final class Options {
  static final int DEFAULT_DEGREE = 1;
  private static final double DEFAULT_TAU = 0.5;
  private static final long DEFAULT_SEED = 1;

  /** Hosts pass numbers as doubles, which hold whole numbers up to this size. */
  private static final long LARGEST_SEED = 1L << 53;

  /** Closer to 0 or 1 than this, no sample within the limit on rows has a point in the tail. */
  private static final double THINNEST_TAIL = 1e-9;

  private Options() {}

  static double[] levels(Values options) {
    if (!options.has("tau")) {
      return new double[] {DEFAULT_TAU};
    }
    Limits.require("the number of levels in tau", options.column("tau").size(), Limits.LEVELS);
    double[] levels = options.numbers("tau");
    if (levels.length == 0
        || !Arrays.stream(levels).allMatch(tau -> Numbers.tail(tau) >= THINNEST_TAIL)) {
      throw options.invalid("tau", "one or more numbers strictly between 0 and 1");
    }
    if (Arrays.stream(levels).distinct().count() < levels.length) {
      throw options.invalid("tau", "free of repeats");
    }
    return levels;
  }

  static Objective loss(Values options) {
    Objective loss = options.choice("loss", Objective.CHECK);
    if (loss == Objective.SQUARED && !Arrays.equals(levels(options), new double[] {DEFAULT_TAU})) {
      throw options.invalid("tau", "left out with loss \"squared\", which estimates the mean");
    }
    return loss;
  }

  static KernelShape kernel(Values options) {
    return options.choice("kernel", KernelShape.EPANECHNIKOV);
  }

  /** The degree given, or else the default, lowered to what the distinct x support. */
  static int degree(Values options, int predictors, int distinct) {
    int degree =
        (int)
            options.whole(
                "degree", Math.min(DEFAULT_DEGREE, distinct - 1), 0, highestDegree(predictors));
    if (degree >= distinct) {
      throw new Refusal(
          "degree "
              + degree
              + " needs at least "
              + (degree + 1)
              + " distinct values of x, but there are "
              + distinct
              + "; use a lower degree");
    }
    return degree;
  }

  static long seed(Values options) {
    return options.whole("seed", DEFAULT_SEED, -LARGEST_SEED, LARGEST_SEED);
  }

  static int threads(Values options) {
    return (int)
        options.whole("threads", Runtime.getRuntime().availableProcessors(), 1, Limits.THREADS);
  }

  static double[] bandwidths(Values options) {
    Limits.require(
        "the number of bandwidths", options.column("bandwidths").size(), Limits.BANDWIDTHS);
    double[] bandwidths = options.numbers("bandwidths");
    boolean valid = bandwidths.length >= 2;
    for (int k = 0; k < bandwidths.length; k++) {
      valid &=
          Values.isModeratePositive(bandwidths[k]) && (k == 0 || bandwidths[k] > bandwidths[k - 1]);
    }
    if (!valid) {
      throw options.invalid("bandwidths", "two or more positive numbers in increasing order");
    }
    return bandwidths;
  }

  static int highestDegree(int predictors) {
    return predictors == 1 ? Polynomial.MOST_TERMS - 1 : Quadratics.HIGHEST_DEGREE;
  }
}
