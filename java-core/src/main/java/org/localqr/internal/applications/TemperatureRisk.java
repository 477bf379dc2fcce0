package org.localqr.internal.applications;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.jspecify.annotations.Nullable;
import org.localqr.FitOptions;
import org.localqr.LocalQr;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;

/**
 * The paper's model of daily temperature: a season, an autoregression, and shocks whose volatility
 * follows the season. The volatility is estimated in the paper's four ways.
 */
public final class TemperatureRisk {
  public static final List<Option<?>> OPTIONS = List.of(Option.LAGS, Option.METHOD, Option.THREADS);

  private static final double YEAR = 365.25;

  /** The season is a trend and this many harmonics: a smoother would follow the autocorrelation. */
  private static final int HARMONICS = 3;

  /** Two years, so that the season is seen twice. */
  private static final int LEAST_DAYS = 730;

  /** One for each day of the year. */
  private static final int SEASON_POINTS = 366;

  /**
   * A local fit to squares can dip below zero; the volatility stays above this share of its median.
   */
  private static final double LEAST_VOLATILITY = 0.05;

  private TemperatureRisk() {}

  /**
   * Returns one row for each day with a temperature, in order. A shock needs the days before it.
   */
  public static NamedColumns run(Dataset data, Options options, Monitor monitor) {
    int lags = options.get(Option.LAGS);
    SortedRows sample = Inputs.sorted(data, LEAST_DAYS, options, monitor);
    double[] days = sample.x();
    for (int i = 1; i < days.length; i++) {
      double gap = days[i] - days[i - 1];
      if (gap < 0.9 || Math.abs(gap - Math.rint(gap)) > 0.1) {
        throw new LqrException(
            "the dates must be distinct whole days, but two lie "
                + Numbers.show(gap)
                + " days apart");
      }
    }
    double[] anomalies = residuals(sample.y(), i -> seasonTerms(days[i], days[0]));
    double[] shocks =
        residuals(
            anomalies,
            i ->
                i >= lags && days[i] - days[i - lags] < lags + 0.5
                    ? Arrays.copyOfRange(anomalies, i - lags, i)
                    : null);
    double[] squares = Arrays.stream(shocks).map(Numbers::square).toArray();

    FitOptions seasonal = Inputs.fitOptions(options, monitor).withPeriod(YEAR).withTime(days);
    double[] grid = Numbers.grid(0, YEAR, SEASON_POINTS);
    double[] median = LocalQr.fit(days, squares, seasonal).predict(grid)[0];
    double[][] quartiles = LocalQr.fit(days, shocks, seasonal.withTau(0.25, 0.75)).predict(grid);
    FitOptions squared = seasonal.withLoss(Loss.SQUARED);
    double[] mean = LocalQr.fit(days, squares, squared).predict(grid)[0];
    double[] fixed = LocalQr.fit(days, squares, squared.withMethod(Method.FIXED)).predict(grid)[0];
    double quartile = Numbers.normalQuantile(0.75);
    return NamedColumns.NONE
        .with("x", days)
        .with("season", Numbers.tabulate(days.length, i -> sample.y()[i] - anomalies[i]))
        .with("shock", shocks)
        .with("sigma_median", onDays(days, grid, i -> Math.sqrt(Math.max(0, median[i])) / quartile))
        .with(
            "sigma_iqr",
            onDays(days, grid, i -> (quartiles[1][i] - quartiles[0][i]) / (2 * quartile)))
        .with("sigma_mean", onDays(days, grid, i -> Math.sqrt(Math.max(0, mean[i]))))
        .with("sigma_fixed", onDays(days, grid, i -> Math.sqrt(Math.max(0, fixed[i]))));
  }

  private static double[] seasonTerms(double day, double first) {
    return Numbers.tabulate(
        1 + 2 * HARMONICS,
        j -> {
          int harmonic = (j + 1) / 2;
          double angle = 2 * Math.PI * harmonic * day / YEAR;
          return j == 0 ? (day - first) / YEAR : j % 2 == 1 ? Math.cos(angle) : Math.sin(angle);
        });
  }

  /** Least-squares residuals, with NaN where a row has no regressors. */
  private static double[] residuals(double[] y, IntFunction<double @Nullable []> regressors) {
    int[] rows = IntStream.range(0, y.length).filter(i -> regressors.apply(i) != null).toArray();
    if (rows.length < LEAST_DAYS / 2) {
      throw new LqrException(
          "only "
              + rows.length
              + " days follow an unbroken run of earlier days; at least "
              + LEAST_DAYS / 2
              + " are needed");
    }
    OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression(1e-9);
    regression.newSampleData(
        Numbers.at(y, rows), Arrays.stream(rows).mapToObj(regressors).toArray(double[][]::new));
    double[] residuals = Numbers.tabulate(y.length, i -> Double.NaN);
    try {
      double[] found = regression.estimateResiduals();
      IntStream.range(0, rows.length).forEach(i -> residuals[rows[i]] = found[i]);
    } catch (SingularMatrixException e) {
      throw new LqrException(
          "the temperatures have no random part, so there is no risk to estimate");
    }
    return residuals;
  }

  private static double[] onDays(double[] days, double[] grid, IntToDoubleFunction volatility) {
    double[] values = Numbers.tabulate(grid.length, volatility);
    double least = LEAST_VOLATILITY * Numbers.median(values);
    Curve curve = new Curve(grid, values, 0);
    return Arrays.stream(days)
        .map(day -> Math.max(least, curve.value(Period.wrap(day, YEAR))))
        .toArray();
  }
}
