package org.localqr.internal.plot;

import java.util.List;
import org.localqr.Loss;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Option;

/**
 * Everything that one plot draws.
 *
 * @param isMean whether the only curve is the mean, and not a quantile
 * @param response the name of y
 * @param limits the range of y that all panels share, or empty if it is just that of what is drawn
 * @param note which groups or terms are shown, as in "25 of 40 groups", or empty if all are
 */
public record Picture(
    Layout layout,
    Legend legend,
    boolean isMean,
    String response,
    List<Panel> panels,
    double[] limits,
    String note) {

  /** How a host draws the panels. docs/schemas.md lists the tables of each. */
  public enum Layout {
    CURVE,
    DERIVATIVE,
    CRITICAL,
    CHECK,
    FAN,
    CENTILES,
    GROUPS,
    SURFACE,
    TERMS,
    CHECKS
  }

  static Picture of(Layout layout, FittedModel fit, List<Panel> panels) {
    return new Picture(
        layout,
        Legend.of(fit.spec().levels()),
        fit.spec().get(Option.LOSS) == Loss.SQUARED,
        fit.rows().data().name(Role.RESPONSE),
        panels,
        new double[0],
        "");
  }

  Picture withLevels(double[] levels) {
    return new Picture(layout, Legend.of(levels), isMean, response, panels, limits, note);
  }

  /** Open bands end there. */
  Picture withLimits(double[] range) {
    return new Picture(
        layout,
        legend,
        isMean,
        response,
        panels.stream().map(panel -> panel.closedAt(range)).toList(),
        range,
        note);
  }

  Picture withNote(String text) {
    return new Picture(layout, legend, isMean, response, panels, limits, text);
  }
}
