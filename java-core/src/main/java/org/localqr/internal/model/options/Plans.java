package org.localqr.internal.model.options;

import java.util.Arrays;
import java.util.List;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.paper.Plan;

/** Turns options into the plan of a calibration, or of the local fits of one level. */
public final class Plans {
  public static final List<Option<?>> OPTIONS =
      List.of(
          Option.TAU,
          Option.DEGREE,
          Option.BANDWIDTHS,
          Option.KERNEL,
          Option.ALPHA,
          Option.R,
          Option.NOISE,
          Option.SAMPLES,
          Option.AT,
          Option.LOSS,
          Option.SEED,
          Option.THREADS,
          Option.PROGRESS);

  /** As many distinct x as any degree needs. */
  public static final int ENOUGH_DISTINCT = Polynomial.MOST_TERMS;

  private Plans() {}

  /** For data with this many distinct x. */
  public static Plan of(Options options, int distinct) {
    double[] levels = options.get(Option.TAU);
    options.argument(Option.TAU).require(levels.length == 1, "one level for a calibration");
    LossFunction target = LossFunction.of(loss(options), levels[0]);
    return new Plan(
        target,
        options.predictors(),
        degree(options, distinct),
        options.get(Option.KERNEL),
        options.get(Option.ALPHA),
        options.get(Option.R),
        options.has(Option.NOISE) ? options.get(Option.NOISE) : target.likelihoodNoise(),
        options.get(Option.SAMPLES),
        options.get(Option.SEED));
  }

  static Loss loss(Options options) {
    Loss loss = options.get(Option.LOSS);
    options
        .argument(Option.TAU)
        .require(
            loss == Loss.CHECK || Arrays.equals(options.get(Option.TAU), Option.TAU.fallback),
            "left out with loss \"squared\", which estimates the mean");
    return loss;
  }

  /** The degree given, or else the default, lowered to what the distinct x support. */
  static int degree(Options options, int distinct) {
    int degree = options.get(Option.DEGREE);
    if (degree >= distinct && options.has(Option.DEGREE)) {
      throw new LqrException(
          "degree "
              + degree
              + " needs at least "
              + (degree + 1)
              + " distinct values of x, but there are "
              + distinct
              + "; use a lower degree");
    }
    return Math.min(degree, distinct - 1);
  }
}
