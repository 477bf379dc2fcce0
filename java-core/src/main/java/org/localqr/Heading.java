package org.localqr;

import java.util.Arrays;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.FitSpec;
import org.localqr.internal.options.Option;
import org.localqr.internal.solver.Objective;

/** The first lines of a printed fit. */
final class Heading {
  private Heading() {}

  static String of(Model model, int rows, int dropped) {
    FitSpec spec = model.spec();
    String levels =
        String.join(", ", Arrays.stream(spec.levels()).mapToObj(Numbers::show).toList());
    return (spec.get(Option.LOSS) == Objective.CHECK
            ? "Local quantile regression\ntau: " + levels
            : "Local mean regression")
        + "\nMethod: "
        + (spec.isAdditive() ? "additive " : "")
        + Argument.label(spec.get(Option.METHOD))
        + ", "
        + Argument.label(spec.get(Option.KERNEL))
        + " kernel\nRows: "
        + rows
        + (dropped > 0 ? " (" + dropped + " dropped as missing)" : "");
  }
}
