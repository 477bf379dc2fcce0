package org.localqr.internal.applications;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.localqr.BandType;
import org.localqr.Fit;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.Table;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.Rescaling;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;

/** How far a conditional quantile of two return series lies from that of a bivariate normal. */
public final class TailDependence {
  public static final List<Option<?>> OPTIONS =
      List.of(Option.TAU, Option.MARGINS, Option.METHOD, Option.THREADS);

  /** Fewer show nothing of a tail. */
  private static final int LEAST_ROWS = 20;

  /** The curves are given at this many points. */
  private static final int POINTS = 200;

  /** The curves leave out this share of x at each end, where a few rows would decide them. */
  private static final double TRIM = 0.005;

  private TailDependence() {}

  public static NamedColumns run(Dataset data, Options options, Monitor monitor) {
    SortedRows sample = Inputs.sorted(data, LEAST_ROWS, options, monitor);
    double[] x = rescaled(sample.x(), options.get(Option.MARGINS), "x");
    double[] y = rescaled(sample.y(), options.get(Option.MARGINS), "y");
    options.argument(Option.TAU).require(options.get(Option.TAU).length == 1, "one level");
    double tau = options.get(Option.TAU)[0];

    FitOptions plain = Inputs.fitOptions(options, monitor).withTau(tau);
    FitOptions fitting =
        sample.clusterTime() == null ? plain : plain.withTime(sample.clusterTime().times());
    Fit adaptive = LocalQr.fit(x, y, fitting);
    double[] grid = Numbers.grid(Numbers.quantile(x, TRIM), Numbers.quantile(x, 1 - TRIM), POINTS);
    Table band =
        LocalQr.fit(x, y, fitting.withMethod(Method.FIXED))
            .bands(grid, options.get(Option.CONFIDENCE), BandType.UNIFORM);

    // Given X = x, a standard bivariate normal Y is normal with mean rho x and variance 1 - rho^2.
    double rho = Numbers.clamp(new PearsonsCorrelation().correlation(x, y), -1, 1);
    double offset = Math.sqrt(1 - rho * rho) * Numbers.normalQuantile(tau);
    double[] typical = Numbers.tabulate(POINTS, i -> Numbers.quantile(x, (i + 0.5) / POINTS));
    double[] atTypical = adaptive.predict(typical)[0];
    double distance =
        StatUtils.mean(
            Numbers.tabulate(POINTS, i -> Math.abs(atTypical[i] - rho * typical[i] - offset)));
    return NamedColumns.NONE
        .with("curves.x", grid)
        .with("curves.adaptive", adaptive.predict(grid))
        .with("curves.bandwidth", adaptive.bandwidths(grid).column("bandwidth"))
        .with("curves.fixed", band.column("estimate"))
        .with("curves.lower", band.column("lower"))
        .with("curves.upper", band.column("upper"))
        .with("curves.normal", Numbers.tabulate(POINTS, i -> rho * grid[i] + offset))
        .with("points.x", x)
        .with("points.y", y)
        .with("correlation", new double[] {rho})
        .with("distance", new double[] {distance});
  }

  private static double[] rescaled(double[] values, Rescaling margins, String name) {
    if (StatUtils.min(values) == StatUtils.max(values)) {
      throw new LqrException(name + " is constant, so it has no dependence to measure");
    }
    if (margins == Rescaling.STANDARD) {
      return StatUtils.normalize(values);
    }
    double[] ranks = new NaturalRanking().rank(values);
    return StatUtils.normalize(
        Arrays.stream(ranks)
            .map(rank -> Numbers.normalQuantile(rank / (ranks.length + 1)))
            .toArray());
  }
}
