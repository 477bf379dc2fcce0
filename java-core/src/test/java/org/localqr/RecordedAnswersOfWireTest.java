package org.localqr;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/**
 * As {@link RecordedAnswersTest}, for what only hosts can ask: the entries of a saved fit, what
 * plots draw, answers of all groups at once, and the paper's applications.
 */
class RecordedAnswersOfWireTest {
  private final Recording recording = new Recording();

  @Test
  void whatOnlyHostsAsk() throws IOException {
    for (String name :
        List.of(
            "x=a tau=0.8,0.2",
            "x=a method=pointwise",
            "x=a method=smoothed",
            "x=a bandwidth=cai-xu",
            "x=a,b",
            "x=a,b additive=1",
            "x=a by=half tau=0.3,0.6")) {
      Values data = data(name);
      Values fit = data.copy().putAll("fit.", note(name, "fit " + name, data));
      for (String query :
          List.of("curves", "standard-errors", "check", "fan", "centile-check", "terms")) {
        note(name + " > " + query, query, fit);
      }
      // The other plots add little to the queries above, so one fit stands for all.
      for (String which :
          name.contains("pointwise")
              ? List.of("curve", "derivative", "critical", "check", "fan", "centiles")
              : name.matches(".*(smoothed|cai-xu)") ? List.<String>of() : List.of("curve")) {
        note(name + " > plot " + which, "plot", fit.copy().put("which", which));
      }
      if (name.contains("by=")) {
        askGroups(name + " > ", fit);
      }
    }
    Values pair = data("x=a");
    note("tail_dependence", "tail_dependence tau=0.005 margins=normal", pair);
    Random random = new Random(2);
    Values days =
        new Values()
            .put("data.x", IntStream.range(0, 800).asDoubleStream().toArray())
            .put(
                "data.y",
                IntStream.range(0, 800).mapToDouble(i -> random.nextGaussian()).toArray());
    note("temperature_risk", "temperature_risk lags=2", days);
    recording.assertAsIn("wire");
  }

  private void askGroups(String of, Values fit) {
    for (String query : List.of("groups", "fitted", "cdf", "summary")) {
      note(of + query, query, fit);
    }
    note(of + "group group=1", "group", fit.copy().put("by", 0).put("by_labels", "b\n"));
    fit.put("at", 0.5, -0.3, Double.NaN, 0.93, 0.11);
    note(of + "bands of all groups", "bands", fit);
    fit.put("by", 0, 1, 0, 2, 3).put("by_labels", "a\nb\nempty\nother\n");
    for (String query : List.of("predict", "predict tau=0.07", "bands", "shortfall", "path")) {
      note(of + query, query, fit);
    }
  }

  private static Values data(String name) {
    RecordedCase given = new RecordedCase(name);
    double[][] x = given.columns();
    Values data = new Values().put("x", x[0]).put("y", given.y());
    if (x.length > 1) {
      data.put("x2", x[1]);
    }
    if (given.has("by")) {
      double[] by = IntStream.range(0, x[0].length).mapToDouble(row -> row % 2).toArray();
      by[5] = 2;
      by[6] = Double.NaN;
      data.put("by", by).put("by_labels", "a\nb\nempty\n");
    }
    return new Values().putAll("data.", data);
  }

  /** Runs a call that is written as "operation option=value ...", and notes its response. */
  private Values note(String label, String call, Values given) {
    Values request = given.copy();
    String[] words = call.split(" ", -1);
    for (String word : words) {
      String[] parts = word.split("[=,]", -1);
      if (parts.length == 1 || parts[0].matches("x|by")) {
        continue;
      }
      if (parts[1].matches("[a-z].*")) {
        request.put("option." + parts[0], parts[1]);
      } else {
        request.put(
            "option." + parts[0],
            List.of(parts).stream().skip(1).mapToDouble(Double::parseDouble).toArray());
      }
    }
    Values response = new Values();
    Monitor monitor = new Monitor();
    recording.orRefusal(
        label, () -> response.putAll("", Operations.run(words[0], request, monitor)));
    for (String name : response.names()) {
      if (response.isText(name)) {
        recording.text(label + " > " + name, response.text(name));
      } else {
        recording.sample(label + " > " + name, response.numbers(name));
      }
    }
    monitor.warnings().forEach((kind, text) -> recording.text(label + " > warning " + kind, text));
    return response;
  }
}
