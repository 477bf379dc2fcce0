package org.localqr.internal.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.LocalModel;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Job;

/** Plots by which to judge a fit: the shares of rows below its levels, and its critical values. */
final class DiagnosticPlots {
  private DiagnosticPlots() {}

  static Picture check(FittedModel fit, Job job) {
    NamedColumns shares = Query.CHECK.ask(fit, new Places(List.of()), Options.NONE, job);
    Panel panel = Panel.over(PlotAxis.of(fit, 0)).with("shares", shares);
    return Picture.of(Picture.Layout.CHECK, fit, List.of(panel));
  }

  /** The centile of each row, under the shares of them that lie below some fixed levels. */
  static Picture centiles(FittedModel fit, Job job) {
    NamedColumns shares = Query.CENTILE_CHECK.ask(fit, new Places(List.of()), Options.NONE, job);
    // A censored row has the centile of its stand-in.
    ShownRows rows = new ShownRows(FittedModel.of(fit.model()));
    double[] y = rows.y();
    // A row that was dropped for its weight, cluster or time has no centile.
    for (Variable other : fit.rows().data().others().values()) {
      double[] values = rows.of(other);
      Arrays.setAll(y, row -> Double.isNaN(values[row]) ? Double.NaN : y[row]);
    }
    // Muted, since rows without weight may lie beyond the others, and the user chose no points.
    Places places = new Places(rows.points(), Column.of(y), null, Places.Remarks.NONE);
    double[] centiles = Query.CDF.ask(fit, places, Options.NONE, job.muted()).column("estimate");
    Panel panel =
        Panel.over(PlotAxis.of(fit, 0))
            .with("rows", NamedColumns.NONE.with("x", rows.x(0)).with("y", centiles))
            .with("shares", shares);
    return Picture.of(Picture.Layout.CENTILES, fit, List.of(panel))
        .withLevels(Arrays.stream(shares.column("tau")).distinct().toArray());
  }

  static Picture criticalValues(FittedModel fit) {
    List<CalibratedLadder> calibrations =
        fit.model().asLocal().map(LocalModel::calibrations).orElse(List.of());
    if (calibrations.isEmpty()) {
      throw new LqrException("this fit has no critical values; fit with the method \"pointwise\"");
    }
    // The bandwidths of a surface count in robust standard deviations, and so are plain numbers.
    return criticalValues(
        calibrations, fit.spec().isCurve() ? PlotAxis.of(fit, 0).kind() : Kind.NUMBER);
  }

  /** Each critical value stands at its bandwidth, of which the largest has none. */
  static Picture criticalValues(List<CalibratedLadder> calibrations, Kind kind) {
    List<double[]> rows = new ArrayList<>();
    for (CalibratedLadder calibration : calibrations) {
      double[] values = calibration.criticalValues().values();
      double tau = calibration.plan().target().tau();
      for (int step = 0; step < values.length; step++) {
        rows.add(new double[] {calibration.ladder().bandwidths()[step], tau, values[step]});
      }
    }
    LengthUnit unit =
        LengthUnit.readable(
            kind, Numbers.median(rows.stream().mapToDouble(row -> row[0]).toArray()));
    rows.forEach(row -> row[0] /= unit.size());
    NamedColumns steps = NamedColumns.ofRows(List.of("x", "tau", "critical_value"), rows);
    return new Picture(
        Picture.Layout.CRITICAL,
        Legend.of(calibrations.stream().mapToDouble(one -> one.plan().target().tau()).toArray()),
        false,
        "",
        List.of(Panel.over().with("steps", steps).withUnit(unit)),
        new double[0],
        "");
  }
}
