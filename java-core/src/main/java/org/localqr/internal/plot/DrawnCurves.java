package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Role;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Job;

/** A fit of one predictor, with the rows that are shown and the points where curves are drawn. */
record DrawnCurves(FittedModel fit, ShownRows rows, double[] points) {
  /**
   * A curve turns about once in a bandwidth, so that lines between this many points look smooth.
   */
  private static final int POINTS_PER_BANDWIDTH = 4;

  /** About the pixels across a wide picture. */
  private static final int MOST_GRID_POINTS = 2000;

  /** Curves can turn faster where rows crowd, so this many quantiles of x join the grid. */
  private static final int QUANTILE_POINTS = 201;

  static DrawnCurves of(FittedModel fit, Job job) {
    NamedColumns widths = Query.BANDWIDTHS.ask(fit, new Places(List.of()), Options.NONE, job);
    double[] usual = Arrays.stream(widths.column("x")).distinct().toArray();
    double from = usual[0];
    double to = usual[usual.length - 1];
    double wanted = POINTS_PER_BANDWIDTH * (to - from) / Numbers.median(widths.column("bandwidth"));
    int count = (int) Math.min(MOST_GRID_POINTS, Math.ceil(wanted));
    double[] grid = count > usual.length ? Numbers.grid(from, to, count) : usual;
    ShownRows rows = new ShownRows(fit);
    double[] x = fit.rows().data().isCompact() ? grid : Numbers.sorted(rows.x(0));
    double[] shares = Numbers.grid(0, 1, x.length);
    double[] crowded =
        Arrays.stream(Numbers.grid(0, 1, QUANTILE_POINTS))
            .map(share -> Numbers.clamp(Numbers.interpolate(shares, x, share), from, to))
            .toArray();
    return new DrawnCurves(
        fit, rows, Numbers.thinned(Numbers.sorted(Numbers.joined(grid, crowded)), 0));
  }

  NamedColumns ask(Query query, Options options, Job job) {
    return query.ask(fit, new Places(List.of(Column.of(points))), options, job);
  }

  /** With bands if they are wanted, and there are rows enough to estimate the noise. */
  NamedColumns curves(PlotRequest request, Job job) {
    return request.hasBands() && fit.rows().used() >= FitSpec.LEAST_ADAPTIVE_ROWS
        ? ask(Query.BANDS, request.options(), job)
        : ask(Query.CURVES, Options.NONE, job);
  }

  /** A panel of some curves among the rows. */
  Panel panel(PlotAxis axis, NamedColumns curves) {
    return Panel.over(axis)
        .with("rows", NamedColumns.NONE.with("x", rows.x(0)).with("y", rows.y()))
        .with("curves", curves)
        .withCensoring(fit, rows.sides(), () -> unseen(curves.column("estimate")));
  }

  /** For values at the points, level after level: 1 where censoring hides one, and else 0. */
  double[] unseen(double[] values) {
    return Numbers.tabulate(
        values.length,
        i -> Math.abs(fit.followUp().at(new double[] {points[i % points.length]}).side(values[i])));
  }

  /** Of all rows, and not only those that are shown. */
  double[] y() {
    return fit.rows().data().isCompact()
        ? new double[0]
        : fit.rows().data().get(Role.RESPONSE).values().values();
  }
}
