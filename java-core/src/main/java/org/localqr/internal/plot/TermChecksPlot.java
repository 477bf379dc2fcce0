package org.localqr.internal.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.localqr.Loss;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.query.TermChecks;
import org.localqr.internal.run.Job;

/** The checks of an additive model: a panel for its median, and one for each strong term. */
final class TermChecksPlot {
  /** With the median, four panels by three. In more, the bars of the runs would touch. */
  private static final int MOST_TERMS = 11;

  /** The panels are small, and each repeats the rows. */
  private static final int MOST_ROWS = 3000;

  /** Categories stand 1 apart, and their rows are jittered over this width. */
  private static final double JITTER = 0.7;

  private TermChecksPlot() {}

  static Picture check(FittedModel fit, Job job) {
    TermChecks checks = TermChecks.ofLevels(fit, job.part(0, 0.7));
    return picture(fit, checks, (panel, x) -> panel, job.part(0.7, 1));
  }

  /**
   * With the centile of each row. Those in a point mass are spread over the centiles that it spans,
   * as in the randomised quantile residuals of Dunn and Smyth (1996).
   */
  static Picture centiles(FittedModel fit, Job job) {
    TermChecks.OfCentiles found = TermChecks.ofCentiles(fit, job.part(0, 0.7));
    double[] below = found.below();
    double[] centiles =
        Numbers.tabulate(
            below.length,
            row ->
                below[row]
                    + (found.upTo()[row] - below[row])
                        * ShownRows.equidistributed(row, Math.sqrt(3)));
    return picture(
        fit, found.checks(), (panel, x) -> panel.with("rows", dots(x, centiles)), job.part(0.7, 1));
  }

  private static NamedColumns dots(double[] x, double[] y) {
    int[] shown =
        ShownRows.thinned(
            IntStream.range(0, x.length).filter(row -> !Double.isNaN(x[row])).toArray(), MOST_ROWS);
    return NamedColumns.NONE.with("x", Numbers.at(x, shown)).with("y", Numbers.at(y, shown));
  }

  /** {@code withRows} adds any rows to a panel, given their places along it. */
  private static Picture picture(
      FittedModel fit, TermChecks checks, BiFunction<Panel, double[], Panel> withRows, Job job) {
    double[] ranked =
        Arrays.stream(
                Query.RANKING.ask(fit, new Places(List.of()), Options.NONE, job).column("term"))
            .filter(code -> code >= 0 && code < fit.domain().predictors())
            .toArray();
    int[] shown =
        Arrays.stream(ranked)
            .mapToInt(term -> (int) term)
            .filter(axis -> !Arrays.stream(checks.x(axis)).allMatch(Double::isNaN))
            .limit(MOST_TERMS)
            .sorted()
            .toArray();
    String centre = fit.spec().get(Option.LOSS) == Loss.SQUARED ? "fitted mean" : "fitted median";
    Panel first =
        Panel.over(new PlotAxis(centre, Kind.NUMBER, "", false, LengthUnit.NONE))
            .with("shares", checks.along(checks.centres()));
    List<Panel> panels = new ArrayList<>(List.of(withRows.apply(first, checks.centres())));
    for (int axis : shown) {
      job.checkCancelled();
      Panel panel = Panel.over(PlotAxis.of(fit, axis));
      double[] x = checks.x(axis);
      if (fit.domain().isCategory(axis)) {
        TermChecks.ByCategory found = checks.byCategory(axis);
        panel =
            panel
                .with("shares", found.shares())
                .withLabels(names(fit.rows().data().predictor(axis), found));
        panels.add(withRows.apply(panel, jittered(found.places())));
      } else {
        panels.add(withRows.apply(panel.with("shares", checks.along(x)), x));
      }
    }
    return Picture.of(Picture.Layout.CHECKS, fit, panels)
        .withLevels(checks.levels())
        .withNote(
            shown.length < ranked.length
                ? "the " + shown.length + " strongest of " + ranked.length + " terms"
                : "");
  }

  private static List<String> names(Variable predictor, TermChecks.ByCategory found) {
    List<String> names = new ArrayList<>();
    for (double code : found.codes()) {
      names.add(Objects.requireNonNullElse(predictor.label(code), ""));
    }
    if (found.hasPool()) {
      names.add(names.isEmpty() ? "(all)" : "(others)");
    }
    return names;
  }

  private static double[] jittered(double[] places) {
    return Numbers.tabulate(
        places.length,
        row -> places[row] + JITTER * (ShownRows.equidistributed(row, Math.sqrt(2)) - 0.5));
  }
}
