package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.Objects;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;

/**
 * A predictor as the axis of a panel. Positions on it are the core's plain numbers, which a host
 * turns back into dates or times by {@code kind} and {@code zone}.
 *
 * @param isPeriodic whether positions count from the start of a period, and so are no dates
 * @param unit one in which the positions read well, if they are durations or lie within a period
 */
public record PlotAxis(String name, Kind kind, String zone, boolean isPeriodic, LengthUnit unit) {
  PlotAxis named(String other) {
    return new PlotAxis(other, kind, zone, isPeriodic, unit);
  }

  static PlotAxis of(FittedModel fit, int axis) {
    return of(fit.rows().data(), axis, fit.spec().periods()[axis]);
  }

  static PlotAxis of(Dataset data, int axis, double period) {
    Variable x = data.predictor(axis);
    Kind kind = Kind.of(x.kind());
    LengthUnit unit =
        period > 0
            ? LengthUnit.readable(kind, period)
            : kind == Kind.DURATION ? LengthUnit.readable(kind, longest(x)) : LengthUnit.NONE;
    return new PlotAxis(
        data.name(axis), kind, Objects.requireNonNullElse(x.zone(), ""), period > 0, unit);
  }

  private static double longest(Variable durations) {
    return Arrays.stream(durations.values().values())
        .filter(Double::isFinite)
        .map(Math::abs)
        .max()
        .orElse(0);
  }
}
