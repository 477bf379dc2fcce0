package org.localqr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.calibration.CalibratedLadder;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.estimate.Estimator;
import org.localqr.internal.estimate.GroupedModel;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.FitSpec;

/**
 * Fits and calibrates. No method changes or keeps the caller's arrays. NaN marks a missing value,
 * bad input raises {@link LqrException}, and interrupting the calling thread cancels the work.
 *
 * <pre>{@code
 * Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9));
 * double[] curve = fit.predict(grid)[0];
 * }</pre>
 */
public final class LocalQr {
  private LocalQr() {}

  /** Fits the median curve with the default method. */
  public static Fit fit(double[] x, double[] y) {
    return fit(x, y, FitOptions.defaults());
  }

  /** Fits one curve for each level. */
  public static Fit fit(double[] x, double[] y, FitOptions options) {
    return fit(new double[][] {x}, y, options);
  }

  /**
   * Fits one surface for each level, over one to four predictors. {@code x} holds a column for
   * each.
   */
  public static Fit fit(double[][] x, double[] y, FitOptions options) {
    List<String> warnings = new ArrayList<>();
    Model model =
        options.run(warnings, job -> Estimator.fit(data(x, y, options), spec(x, options), job));
    return new Fit(model, options, warnings);
  }

  /** Fits each group of rows on its own, in parallel. A row whose label is null is dropped. */
  public static GroupedFit fitGroups(
      @Nullable String[] by, double[][] x, double[] y, FitOptions options) {
    return fitGroups(Collections.singletonList(by), x, y, options);
  }

  /**
   * The same for each combination of several columns of labels. A group's label has its parts
   * joined as in CSV: {@code north, "Smith, J"}.
   */
  public static GroupedFit fitGroups(
      List<@Nullable String[]> by, double[][] x, double[] y, FitOptions options) {
    List<String> warnings = new ArrayList<>();
    GroupedModel models =
        options.run(
            warnings,
            job ->
                GroupedModel.fit(
                    data(x, y, options).withGroups(Partition.combined("by", by)),
                    spec(x, options),
                    job));
    return new GroupedFit(models, warnings);
  }

  /** Simulates the critical values of the paper's procedure for a design. */
  public static Calibration calibrate(double[] x, CalibrationOptions options) {
    return calibrate(new double[][] {x}, options);
  }

  /** The same for one to four predictors, each a column of {@code x}. */
  public static Calibration calibrate(double[][] x, CalibrationOptions options) {
    List<String> warnings = new ArrayList<>();
    CalibratedLadder ladder =
        options.run(warnings, job -> Estimator.calibrate(design(x), options.given, job));
    return new Calibration(ladder, warnings);
  }

  private static FitSpec spec(double[][] x, FitOptions options) {
    return FitSpec.of(options.given.forPredictors(x.length), options.calibration);
  }

  private static Dataset design(double[][] x) {
    return Dataset.of(Arrays.stream(x).map(column -> Variable.of(column.clone())).toList());
  }

  private static Dataset data(double[][] x, double[] y, FitOptions options) {
    return new Dataset(design(x).predictors(), options.columns, List.of())
        .with(Role.RESPONSE, Variable.of(y.clone()));
  }
}
