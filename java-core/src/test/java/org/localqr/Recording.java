package org.localqr;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Answers, to compare with those in a file. Each is a line "label: values", or "label: 'text'".
 * With -Dlocalqr.record, the file takes the answers that differ, and keeps its other lines.
 */
final class Recording {
  private static final Path FOLDER = Path.of("src/test/resources/org/localqr/answers");

  /** Relative, but absolute below 1. Sums taken in another order stay well within it. */
  private static final double TOLERANCE = 1e-8;

  private static final MathContext DIGITS = new MathContext(10);
  private static final int SAMPLED = 8;
  private static final int SHOWN_DIFFERENCES = 40;

  private final Map<String, String> answers = new LinkedHashMap<>();

  void numbers(String label, double... values) {
    put(label, Arrays.stream(values).mapToObj(Recording::show).collect(Collectors.joining(" ")));
  }

  /** For a long column: evenly spaced values, and the count and mean of all finite ones. */
  void sample(String label, double[] values) {
    if (values.length <= 2 * SAMPLED) {
      numbers(label, values);
      return;
    }
    numbers(
        label + ", " + SAMPLED + " of " + values.length,
        IntStream.range(0, SAMPLED)
            .mapToDouble(i -> values[i * (values.length - 1) / (SAMPLED - 1)])
            .toArray());
    var finite = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    numbers(label + ", count and mean", (double) finite.getCount(), finite.getAverage());
  }

  void text(String label, String text) {
    put(label, "'" + text.replace("\n", "|") + "'");
  }

  /** Runs a call that notes its own answers. A refusal is an answer too. */
  void orRefusal(String label, Runnable call) {
    try {
      call.run();
    } catch (LqrException e) {
      text(label + " > refused", String.valueOf(e.getMessage()));
    }
  }

  private void put(String label, String answer) {
    assertTrue(answers.put(label, answer) == null, "two answers are labelled " + label);
  }

  private static String show(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, DIGITS).stripTrailingZeros();
    return Math.abs(value) < 1e-6 ? rounded.toString() : rounded.toPlainString();
  }

  void assertAsIn(String name) throws IOException {
    Path file = FOLDER.resolve(name + ".txt");
    if (System.getProperty("localqr.record") != null) {
      Files.write(file, updated(Files.exists(file) ? Files.readAllLines(file) : List.of()));
    }
    List<String> differences = differences(Files.readAllLines(file));
    assertTrue(
        differences.isEmpty(),
        differences.size()
            + " answers differ from "
            + file
            + ". The largest moves come first:\n"
            + differences.stream().limit(SHOWN_DIFFERENCES).collect(Collectors.joining("\n")));
  }

  List<String> updated(List<String> lines) {
    Map<String, String> recorded = byLabel(lines);
    List<String> updated = new ArrayList<>();
    answers.forEach(
        (label, found) -> {
          String old = recorded.getOrDefault(label, found);
          updated.add(label + ": " + (compare(label, old, found).size <= TOLERANCE ? old : found));
        });
    return updated;
  }

  /** What differs from some recorded lines: numbers by how far they moved, and then the rest. */
  List<String> differences(List<String> lines) {
    Map<String, String> recorded = byLabel(lines);
    List<Difference> all = new ArrayList<>();
    answers.keySet().forEach(label -> recorded.putIfAbsent(label, "'no answer'"));
    recorded.forEach(
        (label, old) -> all.add(compare(label, old, answers.getOrDefault(label, "'no answer'"))));
    return all.stream()
        .filter(difference -> difference.size > TOLERANCE)
        .sorted((a, b) -> a.isMove == b.isMove ? Double.compare(b.size, a.size) : a.isMove ? -1 : 1)
        .map(Difference::account)
        .toList();
  }

  private static Map<String, String> byLabel(List<String> lines) {
    Map<String, String> answers = new LinkedHashMap<>();
    lines.stream().map(line -> line.split(": ", 2)).forEach(two -> answers.put(two[0], two[1]));
    return answers;
  }

  private record Difference(boolean isMove, double size, String account) {}

  private static Difference compare(String label, String recorded, String found) {
    String[] before = recorded.split(" ", -1);
    String[] after = found.split(" ", -1);
    if (recorded.equals(found)) {
      return new Difference(false, 0, label);
    }
    if (!isNumbers(recorded) || !isNumbers(found) || before.length != after.length) {
      return new Difference(false, 1, label + ": was " + recorded + ", is " + found);
    }
    double[] moves = new double[before.length];
    Arrays.setAll(moves, i -> move(Double.parseDouble(before[i]), Double.parseDouble(after[i])));
    int worst = IntStream.range(0, moves.length).reduce(0, (i, j) -> moves[j] > moves[i] ? j : i);
    String account =
        String.format(
            Locale.ROOT,
            "%s: %d of %d moved, by up to %.1e: value %d was %s, is %s",
            label,
            Arrays.stream(moves).filter(move -> move > TOLERANCE).count(),
            moves.length,
            moves[worst],
            worst + 1,
            before[worst],
            after[worst]);
    return new Difference(true, moves[worst], account);
  }

  private static boolean isNumbers(String answer) {
    return !answer.isEmpty() && !answer.startsWith("'");
  }

  private static double move(double before, double after) {
    if (Double.isFinite(before) && Double.isFinite(after)) {
      return Math.abs(after - before) / Math.max(1, Math.abs(before));
    }
    return Double.compare(before, after) == 0 ? 0 : Double.POSITIVE_INFINITY;
  }
}
