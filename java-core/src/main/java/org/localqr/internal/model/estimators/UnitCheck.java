package org.localqr.internal.model.estimators;

import java.util.Arrays;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Warns of a period or a bandwidth below the spacing of x, which most often was meant in another
 * unit.
 */
final class UnitCheck {
  /** A low quantile of the gaps, so that sparse events may still have a daily period. */
  private static final double SHORT_GAPS = 0.1;

  private UnitCheck() {}

  static void check(Dataset data, FitSpec spec, Job job) {
    double[] periods = spec.periods();
    for (int axis = 0; axis < periods.length; axis++) {
      if (periods[axis] > 0) {
        check("period", periods[axis], data.predictor(axis), job);
      }
    }
    // On plain numbers no unit can be mistaken, and the warning of widened windows says enough.
    if (periods.length == 1
        && spec.hasGivenBandwidth()
        && Kind.of(data.predictor(0).kind()) != Kind.NUMBER) {
      check("bandwidth", spec.get(Option.BANDWIDTH).size(), data.predictor(0), job);
    }
  }

  private static void check(String name, double length, Variable x, Job job) {
    double[] sorted = Arrays.stream(x.values().values()).filter(Double::isFinite).toArray();
    Arrays.sort(sorted);
    int gaps = 0;
    for (int i = 1; i < sorted.length; i++) {
      if (sorted[i] > sorted[i - 1]) {
        sorted[gaps++] = sorted[i] - sorted[i - 1];
      }
    }
    if (Arrays.stream(sorted, 0, gaps).filter(gap -> gap <= length).count() >= SHORT_GAPS * gaps) {
      return;
    }
    Kind kind = Kind.of(x.kind());
    String days = Numbers.show(length);
    job.warn(
        "units",
        name
            + " is "
            + kind.show(length)
            + ", which is below the spacing of "
            + x.describe("x")
            + " (typically "
            + kind.show(Numbers.median(Arrays.copyOf(sorted, gaps)))
            + ")"
            + (kind == Kind.NUMBER || kind == Kind.DATE
                ? ""
                : "; for another unit give a duration, such as Timedelta(days="
                    + days
                    + ") in Python or as.difftime("
                    + days
                    + ", units = \"days\") in R"));
  }
}
