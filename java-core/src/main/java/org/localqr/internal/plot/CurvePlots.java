package org.localqr.internal.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Job;

/** The curves of one predictor: among the rows, as slopes, as a fan chart, or group by group. */
final class CurvePlots {
  /** Five panels by five are still legible on a page. */
  private static final int MOST_GROUPS = 25;

  private CurvePlots() {}

  static Picture curve(FittedModel fit, PlotRequest request, Job job) {
    DrawnCurves drawn = DrawnCurves.of(fit, job.part(0, 0.1));
    NamedColumns curves = drawn.curves(request, job.part(0.1, 0.9));
    NamedColumns widths = drawn.ask(Query.BANDWIDTHS, Options.NONE, job.part(0.9, 1));
    double[] bandwidths = widths.column("bandwidth");
    PlotAxis axis = PlotAxis.of(fit, 0);
    LengthUnit unit = LengthUnit.readable(axis.kind(), Numbers.median(bandwidths));
    Panel panel =
        drawn
            .panel(axis, curves)
            .with("bandwidths", placesOf(widths).with("bandwidth", unit.count(bandwidths)))
            .withUnit(unit)
            .comparing(bandwidths, fit.levels());
    return Picture.of(Picture.Layout.CURVE, fit, List.of(panel))
        .withLimits(YLimits.of(drawn.y(), YLimits.drawnIn(curves), request.isLogY()));
  }

  static Picture derivative(FittedModel fit, Job job) {
    DrawnCurves drawn = DrawnCurves.of(fit, job.part(0, 0.2));
    NamedColumns slopes =
        drawn.ask(Query.CURVES, Options.NONE.with(Option.DERIV, 1), job.part(0.2, 1));
    PlotAxis axis = PlotAxis.of(fit, 0);
    double[] x = drawn.points();
    LengthUnit unit = LengthUnit.readable(axis.kind(), x[x.length - 1] - x[0]);
    double[] perUnit =
        Arrays.stream(slopes.column("estimate")).map(slope -> slope * unit.size()).toArray();
    Panel panel =
        Panel.over(axis).with("curves", placesOf(slopes).with("estimate", perUnit)).withUnit(unit);
    return Picture.of(Picture.Layout.DERIVATIVE, fit, List.of(panel));
  }

  private static NamedColumns placesOf(NamedColumns table) {
    return NamedColumns.NONE.with("x", table.column("x")).with("tau", table.column("tau"));
  }

  /** The median, within central intervals from the widest in. */
  static Picture fan(FittedModel fit, PlotRequest request, Job job) {
    DrawnCurves drawn = DrawnCurves.of(fit, job.part(0, 0.1));
    // Its levels ascend, and lie in pairs around the median.
    NamedColumns fan = drawn.ask(Query.FAN, Options.NONE, job.part(0.1, 1));
    double[] tau = fan.column("tau");
    double[] quantiles = fan.column("estimate");
    int size = drawn.points().length;
    int below = (quantiles.length - size) / 2;
    NamedColumns median =
        NamedColumns.NONE
            .with("x", drawn.points())
            .with("tau", Arrays.copyOfRange(tau, below, below + size))
            .with("estimate", Arrays.copyOfRange(quantiles, below, below + size));
    NamedColumns intervals =
        NamedColumns.NONE
            .with("coverage", Numbers.tabulate(below, i -> 1 - 2 * tau[i]))
            .with("lower", Arrays.copyOf(quantiles, below))
            .with(
                "upper",
                Numbers.tabulate(below, i -> quantiles[2 * below - i / size * size + i % size]));
    Panel panel = drawn.panel(PlotAxis.of(fit, 0), median).with("intervals", intervals);
    return Picture.of(Picture.Layout.FAN, fit, List.of(panel))
        .withLimits(YLimits.of(drawn.y(), quantiles, request.isLogY()));
  }

  /** A panel for each of the first groups that could be fitted, all on the same axes. */
  static Picture groups(GroupedModel grouped, PlotRequest request, Job job) {
    List<GroupedModel.Group> groups = grouped.groups();
    int[] shown =
        IntStream.range(0, groups.size())
            .filter(group -> groups.get(group).isFitted())
            .limit(MOST_GROUPS)
            .toArray();
    FittedModel typical = grouped.typical();
    PlotAxis axis = PlotAxis.of(grouped.data(), 0, typical.spec().periods()[0]);
    List<Panel> panels = new ArrayList<>();
    double[][] y = new double[shown.length][];
    double[][] inView = new double[shown.length][];
    for (int i = 0; i < shown.length; i++) {
      Job own = job.share(i, shown.length);
      DrawnCurves drawn = DrawnCurves.of(groups.get(shown[i]).model().get(), own.part(0, 0.1));
      NamedColumns curves = drawn.curves(request, own.part(0.1, 1));
      String label = grouped.data().labels().get(shown[i]);
      panels.add(drawn.panel(axis, curves).withLabels(List.of(label)));
      y[i] = drawn.y();
      inView[i] = YLimits.drawnIn(curves);
    }
    return Picture.of(Picture.Layout.GROUPS, typical, panels)
        .withLimits(YLimits.of(Numbers.joined(y), Numbers.joined(inView), request.isLogY()))
        .withNote(
            shown.length < groups.size() ? shown.length + " of " + groups.size() + " groups" : "");
  }
}
