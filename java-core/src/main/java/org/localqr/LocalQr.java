package org.localqr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.estimators.Estimator;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.calibration.CalibratedLadder;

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
   * Fits one surface for each level, or beyond four predictors an additive model. {@code x} holds a
   * column for each.
   */
  public static Fit fit(double[][] x, double[] y, FitOptions options) {
    return fit(columns(x), y, options);
  }

  /** The same for named columns. With categories among them, the model is additive. */
  public static Fit fit(Predictors x, double[] y, FitOptions options) {
    return fit(x.columns, y, options);
  }

  private static Fit fit(List<Variable> x, double[] y, FitOptions options) {
    List<String> warnings = new ArrayList<>();
    FittedModel model =
        options.run(
            warnings,
            job -> {
              Dataset data = data(x, y, options);
              return Estimator.fit(data, spec(data, options), job);
            });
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
    return fitGroups(by, columns(x), y, options);
  }

  /** The same for named columns. */
  public static GroupedFit fitGroups(
      List<@Nullable String[]> by, Predictors x, double[] y, FitOptions options) {
    return fitGroups(by, x.columns, y, options);
  }

  private static GroupedFit fitGroups(
      List<@Nullable String[]> by, List<Variable> x, double[] y, FitOptions options) {
    List<String> warnings = new ArrayList<>();
    GroupedModel models =
        options.run(
            warnings,
            job -> {
              Dataset data =
                  data(x, y, options).withGroups(groups(by), Collections.nCopies(by.size(), "by"));
              return Estimator.fitGroups(data, spec(data, options), job);
            });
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
        options.run(
            warnings, job -> Estimator.calibrate(Dataset.of(columns(x)), options.given, job));
    return new Calibration(ladder, warnings);
  }

  private static LabelColumn groups(List<@Nullable String[]> by) {
    return LabelColumn.combined(
            "by", by.stream().map(key -> LabelColumn.ofTexts(key).respelled("by")).toList())
        .inTextOrder();
  }

  private static FitSpec spec(Dataset data, FitOptions options) {
    return FitSpec.of(data, options.given, options.calibration);
  }

  private static List<Variable> columns(double[][] x) {
    return Arrays.stream(x).map(column -> Variable.of(column.clone())).toList();
  }

  private static Dataset data(List<Variable> x, double[] y, FitOptions options) {
    List<Variable> predictors = x.stream().map(column -> column.respelled(false)).toList();
    return new Dataset(predictors, options.columns, List.of())
        .with(Role.RESPONSE, Variable.of(y.clone()));
  }
}
