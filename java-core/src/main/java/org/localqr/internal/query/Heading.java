package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import org.localqr.Link;
import org.localqr.Loss;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.Version;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CalibratedLadder;

/** The first lines of a printed fit or calibration. */
public final class Heading {
  private Heading() {}

  public static String of(FittedModel model) {
    return of(
        model,
        model.model().borrowedTerms().isPresent()
            ? "; the levels are those of a model of terms"
            : "",
        Set.of(model.spec().get(Option.LINK)),
        model.rows().used(),
        model.rows().dropped(),
        new int[] {model.censoring().left(), model.censoring().right()});
  }

  public static String of(GroupedModel grouped) {
    return of(
            grouped.typical(),
            "",
            grouped.links(),
            grouped.used(),
            grouped.dropped(),
            grouped.censored())
        + "\nGroups: "
        + grouped.groups().size()
        + ", of which "
        + grouped.groups().stream().filter(group -> !group.isFitted()).count()
        + " failed";
  }

  public static String of(CalibratedLadder calibration) {
    Plan plan = calibration.plan();
    double[] values = calibration.criticalValues().values();
    NamedColumns steps =
        NamedColumns.NONE
            .with("bandwidth", calibration.ladder().bandwidths())
            .with("critical_value", values, new double[] {Double.NaN});
    return "Calibration for tau "
        + Numbers.show(plan.target().tau())
        + ", degree "
        + plan.degree()
        + ", "
        + Argument.label(plan.kernel())
        + " kernel\n"
        + TableText.of(steps, Map.of());
  }

  private static String of(
      FittedModel model, String borrowing, Set<Link> links, int rows, int dropped, int[] censored) {
    int left = censored[0];
    int right = censored[1];
    FitSpec spec = model.spec();
    String version = model.model().version();
    String levels =
        String.join(", ", Arrays.stream(spec.levels()).mapToObj(Numbers::show).toList());
    return (spec.get(Option.LOSS) == Loss.CHECK
            ? "Local quantile regression\ntau: " + levels
            : "Local mean regression")
        + "\nMethod: "
        + (spec.isAdditive() ? "additive " : "")
        + Argument.label(spec.get(Option.METHOD))
        + ", "
        + Argument.label(spec.get(Option.KERNEL))
        + " kernel"
        + borrowing
        + (links.contains(Link.LOG)
            ? ", log link" + (links.size() > 1 ? " in some groups" : "")
            : "")
        + "\nRows: "
        + rows
        + (dropped > 0 ? " (" + dropped + " dropped as missing)" : "")
        + (model.rows().data().isCompact() ? ", which this compact fit does not hold" : "")
        + (left + right == 0
            ? ""
            : "\nCensored: "
                + (left > 0 ? left + " on the left" : "")
                + (left > 0 && right > 0 ? ", " : "")
                + (right > 0 ? right + " on the right" : ""))
        + (version.equals(Version.CURRENT) ? "" : "\nFitted by localqr " + version);
  }
}
