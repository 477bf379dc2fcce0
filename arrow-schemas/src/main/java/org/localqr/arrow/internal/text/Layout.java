package org.localqr.arrow.internal.text;

import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.Names;

/**
 * Where a file's table starts, and how it is written, as its first records show.
 *
 * @param before the number of records above the header
 */
record Layout(Records.Dialect dialect, int before, List<String> header) {
  private static final int SAMPLE_RECORDS = 100;
  private static final int SAMPLE_BYTES = 1 << 16;

  /** Where two fit alike, the first wins, as commas also stand in text and in numbers. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',');

  /** One that no text has, for a table of one column. */
  private static final char NO_DELIMITER = '\u001F';

  /** What the first bytes of some other kinds of file are. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "PK\3\4",
          "a workbook or a zip archive",
          "\u00D0\u00CF\u0011\u00E0",
          "a workbook",
          "PAR1",
          "a Parquet file",
          "%PDF",
          "a PDF file");

  /**
   * {@code other} is the encoding of a file that is not UTF-16, and {@code given} a delimiter or
   * empty.
   */
  static Layout of(Path file, Charset other, String given) {
    String start;
    try (InputStream in = Records.bytes(file)) {
      start = new String(in.readNBytes(SAMPLE_BYTES), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw Records.failure(e);
    }
    Charset charset = charset(start, other);
    String text = start.replace("\0", "");
    Function<Character, Records.Dialect> dialect =
        delimiter ->
            new Records.Dialect(
                charset,
                delimiter,
                text.contains(delimiter + " \"")
                    || text.contains("\" " + delimiter)
                    || Pattern.compile("(?m)^ +\"|\" +$").matcher(text).find());
    char delimiter = !given.isEmpty() ? given.charAt(0) : delimiter(file, dialect);
    List<List<String>> sample = sample(file, dialect.apply(delimiter), false);
    int before = headerIn(sample);
    if (before < 0) {
      throw new LqrException("it holds no table");
    }
    // A name above numbers with a decimal comma, or with thousands, is one column.
    if (given.isEmpty()
        && delimiter == ','
        && before > 0
        && areValues(sample.get(before))
        && sample.get(before - 1).size() == 1
        && isValue(String.join(",", sample.get(before)))) {
      return of(file, other, String.valueOf(NO_DELIMITER));
    }
    List<String> last = List.of(sample.get(sample.size() - 1).get(0).split(" +", -1));
    if (delimiter == NO_DELIMITER
        && last.size() > 1
        && areValues(last)
        && !isValue(String.join(" ", last))) {
      throw new LqrException(
          "its cells are parted by spaces; save it as CSV, or give a space as the delimiter");
    }
    if (areValues(sample.get(before))) {
      throw new LqrException(
          "its first row holds only values, such as "
              + Names.quoted(String.join(" ", sample.get(before).stream().limit(3).toList()))
              + "; add a row above it that names the columns");
    }
    return new Layout(dialect.apply(delimiter), before, sample.get(before));
  }

  /** The delimiter with which more cells can be added to a record. */
  char outputDelimiter(boolean hasDecimalComma) {
    return dialect.delimiter() != NO_DELIMITER ? dialect.delimiter() : hasDecimalComma ? ';' : ',';
  }

  private static Charset charset(String start, Charset other) {
    FOREIGN.forEach(
        (magic, kind) -> {
          if (start.startsWith(magic)) {
            throw new LqrException("it is " + kind + "; save it as CSV");
          }
        });
    boolean isLong = start.length() > 3;
    if (start.startsWith("\u00FF\u00FE")
        || (isLong && start.charAt(0) != 0 && start.charAt(1) == 0 && start.charAt(3) == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.startsWith("\u00FE\u00FF")
        || (isLong && start.charAt(0) == 0 && start.charAt(1) != 0 && start.charAt(2) == 0)) {
      return StandardCharsets.UTF_16BE;
    }
    if (start.indexOf(0) >= 0) {
      throw new LqrException(
          "it is damaged, or neither text nor an Arrow IPC (Feather version 2) file");
    }
    return other;
  }

  /** The one that gives the most records one width above 1. */
  private static char delimiter(Path file, Function<Character, Records.Dialect> dialect) {
    char best = NO_DELIMITER;
    long most = 0;
    for (char delimiter : DELIMITERS) {
      List<List<String>> sample = sample(file, dialect.apply(delimiter), true);
      Map<Integer, Long> widths =
          sample.stream()
              .filter(cells -> cells.size() > 1)
              .collect(Collectors.groupingBy(List::size, Collectors.counting()));
      long agreeing = widths.values().stream().mapToLong(count -> count).max().orElse(0);
      if (agreeing > most) {
        best = delimiter;
        most = agreeing;
      }
    }
    // A file that no delimiter can read is no single column.
    if (most == 0) {
      DELIMITERS.forEach(delimiter -> sample(file, dialect.apply(delimiter), false));
    }
    return best;
  }

  /**
   * The first records, trimmed. A trial ends quietly where it fails, as another delimiter may not.
   */
  private static List<List<String>> sample(Path file, Records.Dialect dialect, boolean isTrial) {
    List<List<String>> sample = new ArrayList<>();
    try (Records records = new Records(file, dialect)) {
      for (CsvRecord next; sample.size() < SAMPLE_RECORDS && (next = records.next()) != null; ) {
        sample.add(next.getFields().stream().map(Cells::trimmed).toList());
      }
    } catch (LqrException e) {
      if (!isTrial) {
        throw e;
      }
    }
    return sample;
  }

  /**
   * The first record that fills over half of the columns, unless the next such one is more like a
   * header.
   */
  private static int headerIn(List<List<String>> sample) {
    BitSet used = new BitSet();
    sample
        .subList(sample.size() / 2, sample.size())
        .forEach(
            cells ->
                IntStream.range(0, cells.size())
                    .filter(i -> !cells.get(i).isEmpty())
                    .forEach(used::set));
    // R and pandas give the column of row names no name.
    IntUnaryOperator filled =
        row -> {
          List<String> cells = sample.get(row);
          int count = (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
          return count + (count > 0 && used.get(0) && cells.get(0).isEmpty() ? 1 : 0);
        };
    int[] wide =
        IntStream.range(0, sample.size())
            .filter(row -> 2 * filled.applyAsInt(row) > used.cardinality())
            .toArray();
    int k = 0;
    if (wide.length > 2 && hasValue(sample.get(wide[wide.length - 1]))) {
      // Rows of data have a value or a gap. Notes above the header may have values too, but are
      // few.
      int lastWords =
          IntStream.range(1, Math.min(wide.length - 1, 10))
              .filter(i -> areWords(sample.get(wide[i]), used))
              .findFirst()
              .orElse(0);
      k =
          lastWords == 1
                  || !areWords(sample.get(wide[0]), used)
                  || sample.get(wide[0]).size() < used.length()
              ? lastWords
              : 0;
    }
    return wide.length == 0 ? -1 : wide[k];
  }

  private static boolean isValue(String cell) {
    return !Double.isNaN(NumberText.value(cell, '.'))
        || !Double.isNaN(NumberText.value(cell, ','))
        || Moment.of(cell, true) != null
        || Moment.of(cell, false) != null;
  }

  private static boolean hasValue(List<String> cells) {
    return cells.stream().anyMatch(Layout::isValue);
  }

  private static boolean areValues(List<String> cells) {
    return cells.stream().allMatch(cell -> cell.isEmpty() || isValue(cell));
  }

  /** Whether each column that is used has a word here, or as the first one nothing. */
  private static boolean areWords(List<String> cells, BitSet used) {
    return !hasValue(cells)
        && used.stream()
            .allMatch(
                i ->
                    i < cells.size()
                        && (!Cells.isMissingValue(cells.get(i))
                            || (i == 0 && cells.size() > 1 && cells.get(0).isEmpty())));
  }
}
