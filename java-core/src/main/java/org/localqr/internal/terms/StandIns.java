package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.localqr.internal.distribution.PointMasses;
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

  private final PointMasses masses;
  private final LocationScale fit;

  private final NoiseDistribution noise;
  private final List<LevelFit> levels;
  private final double[] heights;

  private StandIns(TableRows table, PointMasses masses, FitSpec spec, Job job) {
    this.masses = masses;
    fit = LinkChoice.fit(table, masses, spec, job.part(0, 0.7));
    SharedPilot pilot = new SharedPilot(fit, job.quiet());
    double[] residuals = pilot.residuals;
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
    double[] x = table.x()[0];
    boolean isLine =
        table.x().length == 1
            && !table.axes().isCategory(0)
            && Arrays.stream(x).noneMatch(Double::isNaN);
    int[] alongX = isLine ? Numbers.ascending(x) : new int[0];
    Optional<LineSample> some = isLine ? LineSample.of(table, alongX) : Optional.empty();
    StandIns standIns =
        new StandIns(some.map(LineSample::table).orElse(table), table.masses(spec), spec, job);
    double[] y = table.sample().y().clone();
    // Draws that cover their range evenly, all along x or along the centre, add little noise to a
    // fit.
    int[] drawn = new int[3];
    for (int row : isLine ? alongX : Numbers.ascending(standIns.fit.centre.values)) {
      int side = table.sides()[row];
      if (side != 0) {
        int place = some.isPresent() ? some.get().nearest()[row] : row;
        double beyond = standIns.draw(place, y[row], side, Numbers.scattered(drawn[1 + side]++));
        y[row] = side * Math.max(side * beyond, Math.nextUp(side * y[row]));
      }
    }
    return y;
  }

  /** A limit, as in {@link LatentRows}. */
  private double latent(double limit, int side) {
    LatentRows rows = fit.rows;
    Response response = rows.response();
    double edge = side < 0 ? masses.below(limit) : masses.upTo(limit);
    double sum =
        response.sumOf(response.isLog ? Math.max(edge, Math.nextUp(response.origin)) : edge);
    return (sum - rows.origin()) / rows.unit();
  }

  /**
   * For a row that is fitted as the one at {@code place} is. {@code share} says how far beyond the
   * limit, among the rows there.
   */
  private double draw(int place, double limit, int side, double share) {
    double[] own = heightsAt(place);
    double centre = fit.centre.values[place];
    double level =
        noise.levelOf(carried((latent(limit, side) - centre) / fit.spreads[place], own, heights));
    double drawn =
        carried(noise.quantile(level + share * (side < 0 ? -level : 1 - level)), heights, own);
    return fit.rows.response().value(fit.rows.sum(centre + fit.spreads[place] * drawn));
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
