package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/**
 * What hosts get from every method, domain and query, so that no result changes by accident. After
 * a deliberate change, run it with -Dlocalqr.record and read the difference.
 */
class RecordedAnswersTest {
  private static final Path RECORD = Path.of("src/test/resources/org/localqr/answers.txt");

  private static final List<String> CASES =
      List.of(
          "line",
          "line tau=0.8,0.2 weights",
          "line period=0.7 kernel=tricube degree=2",
          "line loss=squared",
          "line rows=5000 tau=0.9",
          "line method=pointwise weights",
          "line method=pointwise scale=0.2 period=0.7",
          "line method=smoothed",
          "line scale=0.2",
          "line calibrated",
          "line bandwidth=0.02 tau=0.5,0.52 degree=2",
          "line bandwidth=cai-xu period=0.7",
          "line method=fixed loss=squared",
          "line groups tau=0.3,0.6",
          "line groups bandwidth=0.2",
          "space tau=0.8,0.2",
          "space period=0.7,NaN weights loss=squared",
          "space method=pointwise",
          "space calibrated scale=0.2",
          "space bandwidth=0.9 tau=0.5,0.52 period=NaN,0.7",
          "space groups bandwidth=1");

  private static final List<String> QUERIES =
      List.of(
          "predict",
          "predict deriv=1",
          "predict deriv=2",
          "curves",
          "fitted",
          "bandwidths",
          "bands level=0.9",
          "bands type=uniform",
          "path",
          "summary",
          "check");

  private final List<String> lines = new ArrayList<>();

  @Test
  void everyAnswerIsAsRecorded() throws IOException {
    CASES.forEach(this::answer);
    Values pair = data("line").without("data.x_");
    note("tail_dependence", () -> ask("tail_dependence tau=0.005 margins=normal", pair));
    Random random = new Random(2);
    Values days =
        new Values()
            .put("data.x", Numbers.tabulate(800, day -> day))
            .put("data.y", Numbers.tabulate(800, day -> random.nextGaussian()));
    note("temperature_risk", () -> ask("temperature_risk lags=2", days));
    if (System.getProperty("localqr.record") != null) {
      Files.write(RECORD, lines);
    }
    List<String> recorded = Files.readAllLines(RECORD);
    assertEquals(recorded.size(), lines.size());
    List<Executable> checks = new ArrayList<>();
    recorded.forEach(line -> checks.add(sameToRounding(line, lines.get(checks.size()))));
    Assertions.assertAll(checks);
  }

  private static Executable sameToRounding(String recorded, String found) {
    return () -> {
      String[] expected = recorded.split("[ =]", -1);
      String[] actual = found.split("[ =]", -1);
      assertEquals(expected.length, actual.length, recorded + "\n" + found);
      for (int i = 0; i < expected.length; i++) {
        if (expected[i].matches("-?\\d\\.\\d+e.\\d+")) {
          double value = Double.parseDouble(expected[i]);
          assertEquals(value, Double.parseDouble(actual[i]), 1e-7 * Math.abs(value), recorded);
        } else {
          assertEquals(expected[i], actual[i], recorded + "\n" + found);
        }
      }
    };
  }

  private void answer(String setting) {
    Values data = data(setting);
    Values request = data.copy();
    if (setting.contains("calibrated")) {
      String calibrate = "calibrate tau=0.4 samples=200 bandwidths=0.3,0.6,1.2 noise=t3";
      request.putAll("calibration.", note(setting + " > calibrate", () -> ask(calibrate, data)));
    }
    Values fit = data.copy().putAll("fit.", note(setting, () -> ask("fit " + setting, request)));
    fit.put("at", 0.5, -0.3, 0.11, Double.NaN, 0.5, 0.93, 1.4);
    if (setting.contains("space")) {
      fit.put("at2", 0.2, 0.4, 1.3, 0.5, 0.2, 0.77, 0.1);
    }
    if (setting.contains("groups")) {
      note(setting + " > groups", () -> ask("groups", fit));
      note(setting + " > group", () -> ask("group group=1", fit).without("data.x_"));
      note(setting + " > all groups", () -> ask("bands", fit));
      fit.put("at_by", 0, 1, 1, 0, 2, -1, 0);
    }
    for (String query : QUERIES) {
      boolean ofRows = List.of("fitted", "summary", "check").contains(query);
      note(setting + " > " + query, () -> ask(query, ofRows ? fit.without("at") : fit));
    }
    if (setting.contains("tau=0.8,0.2") || setting.contains("tau=0.3,0.6")) {
      fit.put("at_y", 0.4);
      note(setting + " > cdf", () -> ask("cdf", fit));
      for (String query : List.of("predict tau=0.07,0.999", "shortfall", "bands type=prediction")) {
        note(setting + " > " + query, () -> ask(query, fit.without("at_y")));
      }
    }
    if (!setting.contains("space method")) {
      note(setting + " > grid", () -> ask("curves", fit.without("at")));
    }
  }

  private static Values data(String setting) {
    int n = setting.contains("rows=5000") ? 5000 : 240;
    Random random = new Random(1);
    double[] x = random.doubles(n).toArray();
    double[] x2 = random.doubles(n).toArray();
    double[] y =
        Numbers.tabulate(
            n, i -> Math.sin(9 * x[i]) + (x[i] > 0.6 ? 3 : 0) + 0.3 * random.nextGaussian());
    y[5] = Double.NaN;
    Values data = new Values().put("x", x).put("x_name", "dose").put("y", y);
    if (setting.contains("space")) {
      data.put("x2", x2);
    }
    if (setting.contains("weights")) {
      data.put("weights", Numbers.tabulate(n, i -> i % 4));
    }
    if (setting.contains("groups")) {
      data.put("by", Numbers.tabulate(n, i -> i == 5 ? 2 : i == 6 ? Double.NaN : i % 2));
      data.put("by_labels", "a\nb\nempty\n");
    }
    return new Values().putAll("data.", data);
  }

  /** Runs a call that is written as "operation option=value ...". */
  private static Values ask(String call, Values given) {
    Values request = given.copy();
    String[] words = call.split(" ", -1);
    for (String word : words) {
      String[] parts = word.split("[=,]", -1);
      if (parts.length > 1 && parts[1].matches("[a-z].*")) {
        request.put("option." + parts[0], parts[1]);
      } else if (parts.length > 1 && !parts[0].equals("rows")) {
        request.put(
            "option." + parts[0],
            Numbers.tabulate(parts.length - 1, i -> Double.parseDouble(parts[i + 1])));
      }
    }
    Monitor monitor = new Monitor();
    Values response = Operations.run(words[0], request, monitor);
    monitor.warnings().forEach((kind, message) -> response.put("warning." + kind, message));
    return response;
  }

  private Values note(String label, Supplier<Values> call) {
    StringBuilder line = new StringBuilder(label + ":");
    Values response = new Values();
    try {
      response = call.get();
    } catch (LqrException e) {
      line.append(" ").append(e.getMessage());
    }
    for (String name : response.names()) {
      line.append(" ").append(name).append("=");
      line.append(
          response.isText(name)
              ? response.text(name).replace("\n", "|")
              : digest(response.numbers(name)));
    }
    lines.add(line.toString());
    return response.without("warning.");
  }

  /** A sum in which each position counts differently, as does each missing value. */
  private static String digest(double[] values) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += (1 + Numbers.scattered(i)) * (Double.isNaN(values[i]) ? 77 : 3 + values[i]);
    }
    return String.format(Locale.ROOT, "%.9e", sum);
  }
}
