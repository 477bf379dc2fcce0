package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/**
 * What every estimator answers to every query, so that no result changes by accident. It uses the
 * public API alone. After a deliberate change, run it with -Dlocalqr.record and read the
 * difference. {@link RecordedCase} explains the words of a case.
 */
class RecordedAnswersTest {
  private static final double[] OTHER_LEVELS = {0.07, 0.999};

  private final Recording recording = new Recording();

  @Test
  void curves() throws IOException {
    check(
        "curves",
        "x=a",
        "x=a tau=0.8,0.2 weights",
        "x=a period=0.7 kernel=tricube degree=2",
        "x=a loss=squared",
        "x=a rows=12",
        "x=a rows=5000 tau=0.9",
        "x=a y=floor tau=0.3",
        "x=a y=outliers",
        "x=whole y=counts",
        "x=a shape=increasing tau=0.3,0.6",
        "x=a y=bowl shape=convex",
        "x=a y=floor shape=increasing+concave bounds=0,5",
        "x=a y=clustered cluster",
        "x=a y=serial time",
        "x=a y=serial cluster time weights",
        "x=a y=serial rows=1500",
        "x=a scale=0.2");
  }

  @Test
  void curvesOfExactMethods() throws IOException {
    check(
        "exact-curves",
        "x=a method=pointwise weights",
        "x=a method=pointwise scale=0.2 period=0.7",
        "x=a method=pointwise y=clustered cluster",
        "x=a method=smoothed",
        "x=a calibrated",
        "x=a bandwidth=0.02 tau=0.5,0.52 degree=2",
        "x=a bandwidth=0.1 tau=0.5,0.52 degree=3 crossing kernel=gaussian",
        "x=a bandwidth=0.2 y=floor bounds=0,5 time degree=0 kernel=uniform",
        "x=a bandwidth=yu-jones tau=0.8 kernel=biweight",
        "x=a bandwidth=cai-xu period=0.7",
        "x=a method=fixed loss=squared kernel=triangular");
  }

  @Test
  void surfaces() throws IOException {
    check(
        "surfaces",
        "x=a,b tau=0.8,0.2",
        "x=a,b period=0.7,NaN weights loss=squared",
        "x=a,b,c",
        "x=a,b y=floor shape=increasing, bounds=0,Infinity",
        "x=a,b y=clustered cluster time",
        "x=a,b method=pointwise",
        "x=a,b calibrated scale=0.2",
        "x=a,b bandwidth=0.9 tau=0.5,0.52 period=NaN,0.7",
        "x=a,b,c,d bandwidth=2.5");
  }

  @Test
  void additiveModels() throws IOException {
    check(
        "additive",
        "x=a,b additive",
        "x=a,b,region y=regional tau=0.8,0.2",
        "x=region y=regional",
        "x=a,b,c,d,whole y=outliers",
        "x=a,region y=regional rows=5000 tau=0.9",
        "x=a,region y=regional weights period=0.7,NaN",
        "x=a,region y=regional loss=squared",
        "x=a,b,region y=regional shape=increasing,convex,",
        "x=a,region y=floor bounds=0,Infinity tau=0.3",
        "x=whole,region y=counts",
        "x=a,region y=clustered cluster",
        "x=a,region y=serial time");
  }

  @Test
  void groups() throws IOException {
    check(
        "groups",
        "x=a by=half tau=0.3,0.6",
        "x=a by=half,side bandwidth=0.2",
        "x=a by=half method=pointwise",
        "x=a by=half y=clustered cluster shape=increasing",
        "x=a,b by=half bandwidth=1",
        "x=a,region by=half y=regional weights");
  }

  @Test
  void aDifferenceSaysWhatMovedAndHowFar() {
    recording.text("words", "new");
    recording.numbers("rounded", 1 + 1e-9, Double.NaN);
    recording.numbers("moved", 1, 2.002, 3.0003);
    recording.numbers("lost", Double.NaN);
    recording.numbers("added", 1);
    List<String> old =
        List.of("words: 'old'", "rounded: 1 NaN", "moved: 1 2 3", "lost: 4", "gone: 5");
    assertEquals(
        List.of(
            "lost: 1 of 1 moved, by up to Infinity: value 1 was 4, is NaN",
            "moved: 2 of 3 moved, by up to 1.0e-03: value 2 was 2, is 2.002",
            "words: was 'old', is 'new'",
            "gone: was 5, is 'no answer'",
            "added: was 'no answer', is 1"),
        recording.differences(old));
    assertEquals(
        List.of("words: 'new'", "rounded: 1 NaN", "moved: 1 2.002 3.0003", "lost: NaN", "added: 1"),
        recording.updated(old));
  }

  private void check(String file, String... cases) throws IOException {
    for (String name : cases) {
      RecordedCase given = new RecordedCase(name);
      FitOptions options = given.options();
      if (given.has("calibrated")) {
        options = options.withCalibration(calibrate(name, given));
      }
      if (given.has("by")) {
        GroupedFit fits = LocalQr.fitGroups(given.by(), given.x(), given.y(), options);
        recording.text(name + " > labels", String.join("|", fits.labels()));
        recording.text(name + " > problems", new TreeMap<>(fits.problems()).toString());
        warnings(name + " > groups", fits.warnings());
        for (String label : fits.labels()) {
          String group = name + " > " + label;
          byLevel(group, () -> predict(fits.group(label), given.points()));
        }
        askAll(name, fits.group(fits.labels().get(0)), given);
      } else {
        askAll(name, LocalQr.fit(given.x(), given.y(), options), given);
      }
    }
    recording.assertAsIn(file);
  }

  private static double[][] predict(Fit fit, Predictors points) {
    return fit.predict(fit.points(points), 0);
  }

  private Calibration calibrate(String name, RecordedCase given) {
    CalibrationOptions options =
        CalibrationOptions.defaults()
            .withTau(0.4)
            .withSamples(200)
            .withBandwidths(0.3, 0.6, 1.2)
            .withNoise(Noise.T3);
    Calibration calibration = LocalQr.calibrate(given.columns(), options);
    recording.numbers(name + " > critical values", calibration.criticalValues());
    recording.numbers(name + " > risk bound", calibration.riskBound());
    return calibration;
  }

  private void askAll(String name, Fit fit, RecordedCase given) {
    String of = name + " > ";
    double[][] at = fit.points(given.points());
    double[][] first = Arrays.stream(at).map(x -> new double[] {x[0]}).toArray(double[][]::new);
    recording.text(of + "method", fit.method().name());
    recording.numbers(of + "rows and dropped", fit.rows(), fit.dropped());

    byLevel(of + "predict", () -> fit.predict(at, 0));
    byLevel(of + "slopes", () -> fit.predict(at, 1));
    byLevel(of + "second derivatives", () -> fit.predict(at, 2));
    byLevel(of + "linear", () -> fit.predict(at, 0, Extrapolation.LINEAR));
    byLevel(of + "other levels", () -> fit.predict(at, 0, Extrapolation.CONSTANT, OTHER_LEVELS));
    byLevel(of + "other slopes", () -> fit.predict(first, 1, Extrapolation.LINEAR, OTHER_LEVELS));
    recording.sample(of + "fitted", joined(fit.fitted()));

    for (BandType type : BandType.values()) {
      table(of + type.name().toLowerCase(Locale.ROOT), () -> fit.bands(at, 0.9, type));
    }
    table(
        of + "slope bands",
        () -> fit.bands(first, 0.8, BandType.POINTWISE, 1, Extrapolation.CONSTANT));
    table(
        of + "linear bands", () -> fit.bands(at, 0.8, BandType.POINTWISE, 0, Extrapolation.LINEAR));

    byLevel(of + "cdf", () -> new double[][] {fit.cdf(at, given.responses())});
    recording.orRefusal(of + "centiles", () -> recording.sample(of + "centiles", fit.cdf()));
    byLevel(of + "shortfall", () -> fit.shortfall(at, new double[] {0.1, 0.95}, Tail.NEARER));
    byLevel(of + "far shortfall", () -> fit.shortfall(first, new double[] {0.7}, Tail.LOWER));

    table(of + "terms", () -> fit.terms(0.9, at));
    table(of + "ranking", fit::ranking);
    table(of + "bandwidths", () -> fit.bandwidths(at));
    table(of + "path", () -> fit.path(first));
    table(of + "summary", fit::summary);
    fit.note().ifPresent(note -> recording.text(of + "note", note));
    warnings(name, fit.warnings());
  }

  private void warnings(String name, List<String> warnings) {
    if (!warnings.isEmpty()) {
      recording.text(name + " > warnings", String.join("|", warnings));
    }
  }

  private static double[] joined(double[][] levels) {
    return Arrays.stream(levels).flatMapToDouble(Arrays::stream).toArray();
  }

  private void byLevel(String label, Supplier<double[][]> query) {
    recording.orRefusal(label, () -> recording.numbers(label, joined(query.get())));
  }

  private void table(String label, Supplier<Table> query) {
    recording.orRefusal(
        label,
        () -> {
          Table table = query.get();
          // The points and levels only repeat the question, so one query of each kind shows them.
          boolean showsAll = label.matches(".* (pointwise|terms|summary)");
          for (String column : table.names()) {
            if (column.equals("term") || column.equals("category")) {
              recording.text(label + " > " + column, Arrays.toString(table.labels(column)));
            } else if (showsAll || !column.matches("x\\d*|tau")) {
              recording.numbers(label + " > " + column, table.column(column));
            }
          }
        });
  }
}
