package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Job;

/**
 * Maps of the levels and bandwidths of a fit of two predictors, which are blank far from its rows.
 */
final class SurfacePlot {
  /** A node this near a row, as a share of the panel, is never blank, so a map has no pinholes. */
  private static final double LEAST_BLANK_DISTANCE = 0.07;

  /** Nor is one within this many times 1 / sqrt(n), the spacing of n rows that fill the panel. */
  private static final double LEAST_BLANK_SPACINGS = 1.5;

  private SurfacePlot() {}

  static Picture of(FittedModel fit, Job job) {
    Places nodes = new Places(List.of());
    NamedColumns values = Query.CURVES.ask(fit, nodes, Options.NONE, job.part(0, 0.5));
    double[] bandwidths =
        Query.BANDWIDTHS.ask(fit, nodes, Options.NONE, job.part(0.5, 1)).column("bandwidth");
    double[] across = Arrays.stream(values.column("x")).distinct().toArray();
    double[] up = Arrays.stream(values.column("x2")).distinct().toArray();
    ShownRows rows = new ShownRows(fit);
    double[] x = rows.x(0);
    double[] x2 = rows.x(1);
    boolean[] isBlank = farFromRows(nearestNodes(x, across), nearestNodes(x2, up), across.length);
    double[] levels = values.column("estimate");
    // A map leaves out what censoring hides.
    double[] seen =
        Numbers.tabulate(
            levels.length,
            i ->
                fit.followUp()
                            .at(
                                new double[] {
                                  across[i % across.length], up[i / across.length % up.length]
                                })
                            .side(levels[i])
                        == 0
                    ? levels[i]
                    : Double.NaN);
    for (int level = 0; level < fit.levels(); level++) {
      int size = isBlank.length;
      int first = level * size;
      if (IntStream.range(0, size)
          .allMatch(node -> isBlank[node] || Double.isNaN(seen[first + node]))) {
        throw new LqrException(
            "censoring hides the level "
                + Numbers.show(fit.spec().levels()[level])
                + " everywhere, so it has no map; fit without it");
      }
    }
    NamedColumns places = NamedColumns.NONE.with("x", x).with("y", x2);
    Panel panel =
        Panel.over(PlotAxis.of(fit, 0), PlotAxis.of(fit, 1))
            .with(
                "rows", fit.censoring().isEmpty() ? places : places.with("censored", rows.sides()))
            .with("grid", NamedColumns.NONE.with("x", across).with("y", up))
            .with(
                "maps",
                NamedColumns.NONE
                    .with("tau", values.column("tau"))
                    .with("estimate", blanked(seen, isBlank))
                    .with("bandwidth", blanked(bandwidths, isBlank)))
            .comparing(bandwidths, fit.levels());
    return Picture.of(Picture.Layout.SURFACE, fit, List.of(panel));
  }

  private static double[] nearestNodes(double[] x, double[] grid) {
    int last = grid.length - 1;
    return Arrays.stream(x)
        .map(value -> Math.rint((value - grid[0]) / (grid[last] - grid[0]) * last))
        .toArray();
  }

  /** For each node of a square grid, with the first predictor changing fastest. */
  private static boolean[] farFromRows(double[] across, double[] up, int side) {
    double share = Math.max(LEAST_BLANK_DISTANCE, LEAST_BLANK_SPACINGS / Math.sqrt(across.length));
    double reach = share * (side - 1);
    boolean[] isFar = new boolean[side * side];
    // A compact fit has no rows to judge by.
    Arrays.fill(isFar, across.length > 0);
    for (int row = 0; row < across.length; row++) {
      for (int j = (int) Math.max(0, up[row] - reach); j < side && j <= up[row] + reach; j++) {
        for (int i = (int) Math.max(0, across[row] - reach);
            i < side && i <= across[row] + reach;
            i++) {
          isFar[j * side + i] &=
              Numbers.square(i - across[row]) + Numbers.square(j - up[row]) > reach * reach;
        }
      }
    }
    return isFar;
  }

  private static double[] blanked(double[] byLevel, boolean[] isBlank) {
    return Numbers.tabulate(
        byLevel.length, i -> isBlank[i % isBlank.length] ? Double.NaN : byLevel[i]);
  }
}
