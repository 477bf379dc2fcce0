package org.localqr.internal.applications;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;

/** How far a conditional quantile of two return series lies from that of a bivariate normal. */
public final class TailDependence {
  private static final List<String> OPTIONS = List.of("tau", "margins", "method", "threads");
  private static final int LEAST_ROWS = 20;
  private static final int POINTS = 200;

  /** The curves leave out this share of x at each end, where a few rows would decide them. */
  private static final double TRIM = 0.005;

  /** How each series is rescaled before the fit. */
  private enum Margins {
    /** To mean 0 and standard deviation 1. */
    STANDARD,
    /** To normal scores, which leaves only the dependence. */
    NORMAL
  }

  private TailDependence() {}

  public static Values run(Values data, Values options, Monitor monitor, Job job) {
    options.allowOnly(OPTIONS);
    CheckedRows rows = new CheckedRows(data, 0, job.quiet());
    rows.require(LEAST_ROWS);
    SortedRows sample = SortedRows.of(rows, 0, job.quiet());
    Margins margins = options.choice("margins", Margins.STANDARD);
    double[] x = rescaled(sample.x(), margins, "x");
    double[] y = rescaled(sample.y(), margins, "y");

    Fits fits = Fits.sharing(options, monitor);
    Values adaptive = fits.fit(x, y, options.without("margins"));
    if (adaptive.column("fit.tau").size() > 1) {
      throw options.invalid("tau", "one level");
    }
    double tau = adaptive.numbers("fit.tau")[0];
    double[] grid = Numbers.grid(Numbers.quantile(x, TRIM), Numbers.quantile(x, 1 - TRIM), POINTS);
    Values fixed = fits.fit(x, y, new Values().put("tau", tau).put("method", Strategy.FIXED));
    Values band = fits.ask("bands", fixed, grid, new Values().put("type", Coverage.UNIFORM));

    // Given X = x, a standard bivariate normal Y is normal with mean rho x and variance 1 - rho^2.
    double rho = Numbers.clamp(new PearsonsCorrelation().correlation(x, y), -1, 1);
    double offset = Math.sqrt(1 - rho * rho) * Numbers.normalQuantile(tau);
    double[] typical = Numbers.tabulate(POINTS, i -> Numbers.quantile(x, (i + 0.5) / POINTS));
    double[] atTypical = fits.predict(adaptive, typical);
    return new Values()
        .put("curves.x", grid)
        .put("curves.adaptive", fits.predict(adaptive, grid))
        .put(
            "curves.bandwidth",
            fits.ask("bandwidths", adaptive, grid, new Values()).column("bandwidth"))
        .put("curves.fixed", band.column("estimate"))
        .put("curves.lower", band.column("lower"))
        .put("curves.upper", band.column("upper"))
        .put("curves.normal", Numbers.tabulate(POINTS, i -> rho * grid[i] + offset))
        .put("points.x", x)
        .put("points.y", y)
        .put("correlation", rho)
        .put(
            "distance",
            StatUtils.mean(
                Numbers.tabulate(POINTS, i -> Math.abs(atTypical[i] - rho * typical[i] - offset))));
  }

  private static double[] rescaled(double[] values, Margins margins, String name) {
    if (StatUtils.min(values) == StatUtils.max(values)) {
      throw new Refusal(name + " is constant, so it has no dependence to measure");
    }
    if (margins == Margins.STANDARD) {
      return StatUtils.normalize(values);
    }
    double[] ranks = new NaturalRanking().rank(values);
    return StatUtils.normalize(
        Arrays.stream(ranks)
            .map(rank -> Numbers.normalQuantile(rank / (ranks.length + 1)))
            .toArray());
  }
}
