package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.numeric.Numbers;

/**
 * A label for each row: of its category, group or cluster.
 *
 * @param codes the number of each row's label, counting from 0; NaN if it is missing
 * @param areNumbers whether the labels were numbers before they were written as text
 */
public record LabelColumn(double[] codes, List<String> labels, boolean areNumbers) {
  private static final String SEPARATOR = ", ";

  /** With the labels in order; null is a missing one. */
  public static LabelColumn ofTexts(@Nullable String[] ofRows) {
    List<String> labels =
        Arrays.stream(ofRows).filter(Objects::nonNull).distinct().sorted().toList();
    Map<String, Integer> numbers = new HashMap<>();
    labels.forEach(label -> numbers.put(label, numbers.size()));
    return new LabelColumn(
        Numbers.tabulate(
            ofRows.length,
            row ->
                ofRows[row] == null
                    ? Double.NaN
                    : Objects.requireNonNull(numbers.get(ofRows[row]))),
        labels,
        false);
  }

  /** With the labels in order. */
  public static LabelColumn ofNumbers(double[] values) {
    double[] distinct = distinct(values);
    return new LabelColumn(
        ranks(values, distinct), Arrays.stream(distinct).mapToObj(Numerals::of).toList(), true);
  }

  private static double[] distinct(double[] values) {
    double[] sorted =
        Arrays.stream(values).filter(v -> !Double.isNaN(v)).map(v -> v + 0.0).sorted().toArray();
    return IntStream.range(0, sorted.length)
        .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
        .mapToDouble(i -> sorted[i])
        .toArray();
  }

  private static double[] ranks(double[] values, double[] distinct) {
    return Arrays.stream(values)
        .map(value -> Double.isNaN(value) ? value : Arrays.binarySearch(distinct, value + 0.0))
        .toArray();
  }

  /** With one spelling for numbers and for accents. Labels that then are equal become one. */
  public LabelColumn respelled(String role) {
    List<String> spelled = labels.stream().map(label -> spelling(label, role)).toList();
    List<String> distinct = spelled.stream().distinct().toList();
    return distinct.equals(labels) ? this : relabelled(spelled, distinct.stream());
  }

  private String spelling(String label, String role) {
    if (label.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
      throw new LqrException(role + " has a label that is not valid Unicode; repair its encoding");
    }
    String numeral = areNumbers ? Numerals.respelled(label) : null;
    return numeral == null ? Names.composed(label) : numeral;
  }

  public LabelColumn inTextOrder() {
    return relabelled(labels, labels.stream().sorted());
  }

  /** For numbers that were sorted as text. */
  public LabelColumn inNumericOrder() {
    return relabelled(labels, labels.stream().sorted(Comparator.comparingDouble(Numerals::value)));
  }

  private LabelColumn relabelled(List<String> ofCodes, Stream<String> inOrder) {
    List<String> distinct = inOrder.toList();
    Map<String, Integer> numbers = new HashMap<>();
    distinct.forEach(label -> numbers.put(label, numbers.size()));
    return new LabelColumn(
        recoded(ofCodes.stream().mapToDouble(numbers::get).toArray()), distinct, areNumbers);
  }

  /** For each row, the number that is given for its label. */
  public double[] recoded(double[] ofLabels) {
    return Arrays.stream(codes)
        .map(code -> code >= 0 && code < ofLabels.length ? ofLabels[(int) code] : Double.NaN)
        .toArray();
  }

  /**
   * A label for each combination that some row has, in the order of the first key, then of the
   * second, and so on.
   */
  public static LabelColumn combined(String role, List<LabelColumn> keys) {
    if (keys.stream().map(key -> key.codes.length).distinct().count() != 1) {
      throw new LqrException(
          keys.isEmpty()
              ? role + " has no column"
              : "the columns of " + role + " must have the same length");
    }
    if (keys.size() == 1) {
      return keys.get(0);
    }
    double[] codes = new double[keys.get(0).codes.length];
    for (LabelColumn key : keys) {
      double[] pairs = codes.clone();
      Arrays.setAll(pairs, row -> pairs[row] * key.labels.size() + key.codes[row]);
      codes = ranks(pairs, distinct(pairs));
    }
    Map<Double, String> labels = new TreeMap<>();
    for (int row = 0; row < codes.length; row++) {
      if (!Double.isNaN(codes[row]) && !labels.containsKey(codes[row])) {
        int at = row;
        labels.put(
            codes[row], joined(keys.stream().map(key -> key.labels.get((int) key.codes[at]))));
      }
    }
    return new LabelColumn(codes, List.copyOf(labels.values()), false);
  }

  /** The label of a combination: its parts as in CSV, with a space after each comma. */
  public static String joined(Stream<String> parts) {
    return parts
        .map(
            part ->
                part.contains(",") || part.contains("\"")
                    ? '"' + part.replace("\"", "\"\"") + '"'
                    : part)
        .collect(Collectors.joining(SEPARATOR));
  }

  /** The inverse of {@link #joined}. */
  public static List<String> parts(String label) {
    List<String> parts = new ArrayList<>();
    boolean isInQuotes = false;
    for (int start = 0, i = 0; i <= label.length(); i++) {
      if (i == label.length() || (!isInQuotes && label.startsWith(SEPARATOR, i))) {
        String part = label.substring(start, i);
        boolean isQuoted = part.length() > 1 && part.startsWith("\"") && part.endsWith("\"");
        parts.add(isQuoted ? part.substring(1, part.length() - 1).replace("\"\"", "\"") : part);
        start = i + SEPARATOR.length();
      } else if (label.charAt(i) == '"') {
        isInQuotes = !isInQuotes;
      }
    }
    return parts;
  }
}
