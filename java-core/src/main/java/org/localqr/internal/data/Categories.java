package org.localqr.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.numeric.Numbers;

/** Checks that a predictor with labels holds categories, and not numbers that were read as text. */
public final class Categories {
  /** A number as people write one, with separators, a currency or a sign of comparison. */
  private static final Pattern WRITTEN =
      Pattern.compile(
          "(?U)[\\s<>~(+\\-\\p{Sc}]*+[.,]?\\d[\\d.,'\\s]*+([eE][+-]?\\d++)?[\\s%)\\p{Sc}]*+");

  private static final Pattern PLAIN =
      Pattern.compile("\\s*+[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?\\s*+");

  private static final Pattern WHOLE = Pattern.compile("\\s*+[+-]?\\d++\\s*+");

  /** What people write for a missing number. */
  private static final Pattern MISSING =
      Pattern.compile("(?i)\\s*+(#?n[/.]?a\\.?|nan|null|missing|[-.?]*+)\\s*+");

  /** Text is numbers if this share of its cells are, or of its many distinct values. */
  private static final double MOSTLY = 0.75;

  /** Declared categories may be as many numbers as this, whatever else they hold. */
  private static final int FEW = 20;

  private Categories() {}

  public static void check(Variable x, String role) {
    List<String> labels = x.labels();
    if (labels == null) {
      if (x.isCategorical()) {
        throw new LqrException(x.describe(role) + " holds categories, but has no labels");
      }
      return;
    }
    double[] codes = x.values().values();
    int[] counts = new int[labels.size()];
    for (double code : codes) {
      if (code >= 0 && code < counts.length && code == Math.rint(code)) {
        counts[(int) code]++;
      } else if (!Double.isNaN(code)) {
        throw new LqrException(x.describe(role) + " has a category without a label");
      }
    }
    int[] used = IntStream.range(0, counts.length).filter(code -> counts[code] > 0).toArray();
    if (x.isCategorical() && areNumbers(labels, used, counts, Kind.of(x.kind()) == Kind.TEXT)) {
      int row = culprit(labels, codes);
      throw BadRow.exception(
          x.describe(role) + " must hold numbers or categories, but holds numbers as text: row ",
          row,
          " (counting from 1) has \""
              + labels.get((int) codes[row])
              + '"'
              + "; convert it to numbers, or if they are categories, declare them so or start their labels with a letter");
    }
    Limits.require(
        "the number of categories in " + x.describe(role), used.length, Limits.CATEGORIES);
  }

  /** Whether a column of text is numbers, or nearly all numbers. */
  public static boolean areNumbers(@Nullable String[] texts) {
    LabelColumn column = LabelColumn.ofTexts(texts);
    List<String> labels = column.labels();
    int[] counts = new int[labels.size()];
    Arrays.stream(column.codes()).filter(code -> code >= 0).forEach(code -> counts[(int) code]++);
    return areNumbers(labels, Numbers.upTo(counts.length), counts, true);
  }

  private static boolean areNumbers(List<String> labels, int[] used, int[] counts, boolean isText) {
    int[] numbers = Arrays.stream(used).filter(code -> is(WRITTEN, labels.get(code))).toArray();
    boolean areMany = numbers.length > FEW && numbers.length >= MOSTLY * used.length;
    if (!isText) {
      return areMany && !Arrays.stream(used).allMatch(code -> is(WHOLE, labels.get(code)));
    }
    long cells = Arrays.stream(numbers).mapToLong(code -> counts[code]).sum();
    long given =
        Arrays.stream(used)
            .filter(code -> !is(MISSING, labels.get(code)))
            .mapToLong(code -> counts[code])
            .sum();
    return areMany || (cells > 0 && cells >= MOSTLY * given);
  }

  private static boolean is(Pattern pattern, String label) {
    return pattern.matcher(label).matches();
  }

  /** The first row that holds no plain number, or else the first that holds anything. */
  private static int culprit(List<String> labels, double[] codes) {
    int[] known =
        IntStream.range(0, codes.length).filter(row -> !Double.isNaN(codes[row])).toArray();
    return Arrays.stream(known)
        .filter(i -> !is(PLAIN, labels.get((int) codes[i])))
        .findFirst()
        .orElse(known[0]);
  }
}
