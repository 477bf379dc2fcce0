package org.localqr.internal.data;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.numeric.Numbers;

/** Users' names for columns and labels, as messages show them. */
public final class Names {
  private static final int MOST_SHOWN = 12;

  /** Shown bare, such a name would hide where it starts and ends. */
  private static final Pattern UNCLEAR = Pattern.compile("(?sU)|\\s.*|.*\\s|.*[,;\\p{Cntrl}].*");

  private Names() {}

  /** With composed accents (Unicode's NFC), so that texts that look alike are equal. */
  public static String composed(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  public static String quoted(String text) {
    return '"' + text.replace("\n", "\\n").replace("\t", "\\t") + '"';
  }

  /** A name, in quotes if it needs them. */
  public static String shown(String name) {
    return UNCLEAR.matcher(name).matches() ? quoted(name) : name;
  }

  /** The first few of some phrases, with commas between them. */
  public static String listed(Stream<String> phrases) {
    List<String> first = phrases.limit(MOST_SHOWN + 1).toList();
    return first.size() > MOST_SHOWN
        ? String.join(", ", first.subList(0, MOST_SHOWN)) + ", ..."
        : String.join(", ", first);
  }

  /** The names that are spelled most like one that was not found. */
  public static String nearestFirst(String wanted, List<String> names) {
    String folded = wanted.toLowerCase(Locale.ROOT);
    int[] order =
        Numbers.ascending(
            names.stream()
                .mapToDouble(name -> editDistance(folded, name.toLowerCase(Locale.ROOT)))
                .toArray());
    return listed(Arrays.stream(order).mapToObj(names::get).map(Names::shown));
  }

  /** The message for a table that lacks a column. */
  public static String noColumn(String table, String wanted, List<String> names) {
    return table
        + " has no column "
        + shown(wanted)
        + (names.isEmpty() ? "" : "; its columns are " + nearestFirst(wanted, names));
  }

  /** The Levenshtein distance. */
  private static int editDistance(String first, String second) {
    int[] previous = IntStream.rangeClosed(0, second.length()).toArray();
    for (int i = 0; i < first.length(); i++) {
      int[] row = new int[previous.length];
      row[0] = i + 1;
      for (int j = 0; j < second.length(); j++) {
        int replacing = previous[j] + (first.charAt(i) == second.charAt(j) ? 0 : 1);
        row[j + 1] = Math.min(replacing, Math.min(row[j], previous[j + 1]) + 1);
      }
      previous = row;
    }
    return previous[second.length()];
  }
}
