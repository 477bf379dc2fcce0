package org.localqr.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.BandwidthRule;
import org.localqr.Kernel;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Values;
import org.localqr.internal.solver.Target;

/**
 * The options of a fit, checked and with their defaults filled in.
 *
 * @param degree {@link #EVERY_DEGREE} for a blend of all
 * @param period 0 for none
 */
public record Settings(
    double[] levels,
    Method method,
    Loss loss,
    int degree,
    Kernel kernel,
    double period,
    boolean noncrossing,
    long seed) {

  static final int EVERY_DEGREE = -1;

  /** Noise cannot be told from slope with fewer rows. */
  static final int LEAST_ADAPTIVE_ROWS = 3;

  private static final List<String> OPTIONS =
      List.of(
          "tau",
          "method",
          "degree",
          "bandwidth",
          "kernel",
          "calibration",
          "scale",
          "weights",
          "period",
          "noncrossing",
          "loss",
          "seed",
          "threads",
          "progress");

  /** Adds to the user's options what they and the calibration imply, and rejects contradictions. */
  static Values implied(Values given, @Nullable Calibrated calibration) {
    given.allowOnly(OPTIONS);
    Values options = given.copy();
    boolean hasBandwidth = options.has("bandwidth");
    Method method =
        options.choice(
            "method",
            hasBandwidth ? Method.FIXED : calibration != null ? Method.POINTWISE : Method.BLEND);
    options.put("method", method);
    if (hasBandwidth && method != Method.FIXED) {
      throw options.invalid("method", "\"fixed\" or left out when a bandwidth is given");
    }
    if (method == Method.FIXED && (calibration != null || options.has("scale"))) {
      throw new LqrException(
          "a fixed bandwidth is not tested, so it takes no "
              + (calibration != null ? "calibration" : "scale")
              + "; leave one of them out");
    }
    if (method == Method.FIXED && !hasBandwidth) {
      options.put("bandwidth", BandwidthRule.YU_JONES);
    }
    if (calibration != null) {
      Values fixed = calibration.write();
      for (String name : List.of("tau", "degree", "kernel", "loss")) {
        if (options.has(name) && !options.describe(name).equals(fixed.describe(name))) {
          throw options.invalid(name, fixed.describe(name) + " as in the calibration, or left out");
        }
        if (fixed.isText(name)) {
          options.put(name, fixed.text(name));
        } else {
          options.put(name, fixed.column(name));
        }
      }
    }
    return options;
  }

  /** Reads options, or the state of a fit, which holds them under the same names. */
  static Settings read(Values options, int distinct) {
    Method method = options.choice("method", Method.BLEND);
    boolean everyDegree = method == Method.BLEND && !options.has("degree") && !options.has("scale");
    return new Settings(
        Options.levels(options),
        method,
        Options.loss(options),
        everyDegree ? EVERY_DEGREE : Options.degree(options, distinct),
        Options.kernel(options),
        options.positive("period", 0),
        options.flag("noncrossing", true),
        Options.seed(options));
  }

  Values write() {
    Values state =
        new Values()
            .put("tau", levels)
            .put("method", method)
            .put("loss", loss)
            .put("kernel", kernel)
            .put("noncrossing", noncrossing ? 1 : 0)
            .put("seed", (double) seed);
    if (degree != EVERY_DEGREE) {
      state.put("degree", degree);
    }
    return period > 0 ? state.put("period", period) : state;
  }

  Target target(int level) {
    return new Target(loss, levels[level]);
  }

  int[] degrees() {
    return degree == EVERY_DEGREE ? Blend.ALL_DEGREES : new int[] {degree};
  }
}
