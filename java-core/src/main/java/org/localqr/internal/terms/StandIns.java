package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * A y for each censored row, drawn from its distribution beyond its limit (Wei and Tanner 1991).
 * That distribution is the one of a {@link LocationScale} and a few of its levels, whose Newton
 * steps allow for censoring, and so need no refits.
 */
public final class StandIns {
  /** These let the noise change its shape along the predictors. */
  private static final double[] LEVELS = {0.15, 0.5, 0.85};

  private final LocationScale fit;
  private final double[] residuals;
  private final NoiseDistribution noise;
  private final List<LevelFit> levels;
  private final double[] heights;

  private StandIns(TableRows table, FitSpec spec, Job job) {
    fit = LinkChoice.fit(table, table.masses(spec), spec, job.part(0, 0.7));
    SharedPilot pilot = new SharedPilot(fit, job.quiet());
    residuals = pilot.residuals;
    levels =
        job.part(0.7, 1)
            .map(LEVELS.length, (k, own) -> new LevelFit(pilot, new CheckLoss(LEVELS[k]), own));
    heights = Numbers.sorted(levels.stream().mapToDouble(level -> level.height).toArray());
    noise =
        new NoiseDistribution(
            Numbers.tabulate(
                residuals.length, row -> carried(residuals[row], heightsAt(row), heights)),
            fit.rows);
  }

  /** The y of each row of a table, with those of the censored rows replaced. */
  public static double[] of(TableRows table, FitSpec spec, Job job) {
    StandIns standIns = new StandIns(table, spec, job);
    double[] y = table.sample().y().clone();
    // Draws that cover their range evenly all along x add little noise to a curve.
    int[] order =
        Numbers.ascending(
            table.x().length == 1
                ? Arrays.stream(table.x()[0])
                    .map(x -> Double.isNaN(x) ? Double.MAX_VALUE : x)
                    .toArray()
                : standIns.fit.centre.values);
    int[] drawn = new int[3];
    for (int row : order) {
      int side = table.sides()[row];
      if (side != 0) {
        double beyond = standIns.draw(row, side, Numbers.scattered(drawn[1 + side]++));
        y[row] = side * Math.max(side * beyond, Math.nextUp(side * y[row]));
      }
    }
    return y;
  }

  /** {@code share} says how far beyond the limit, among the rows there. */
  private double draw(int row, int side, double share) {
    double[] own = heightsAt(row);
    double level = noise.levelOf(carried(residuals[row], own, heights));
    double residual =
        carried(noise.quantile(level + share * (side < 0 ? -level : 1 - level)), heights, own);
    LatentRows rows = fit.rows;
    return rows.response()
        .value(rows.sum(rows.y()[row] + fit.spreads[row] * (residual - residuals[row])));
  }

  /** Of the levels at a row, in spreads. */
  private double[] heightsAt(int row) {
    double[] own =
        Numbers.tabulate(
            heights.length,
            k -> levels.get(k).height + levels.get(k).corrections.values[row] / fit.spreads[row]);
    Arrays.sort(own);
    return own;
  }

  /** A residual from its place among some heights to the same place among others. */
  private static double carried(double residual, double[] from, double[] to) {
    double within = Numbers.clamp(residual, from[0], from[from.length - 1]);
    return Numbers.interpolate(from, to, within) + residual - within;
  }
}
