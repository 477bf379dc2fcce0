package org.localqr.arrow.internal.text;

import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Names;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Values;

/**
 * The operations by which the command reads a text file, a batch of rows at a time. docs/schemas.md
 * lists them.
 */
public final class TextService {
  /** A batch ends after this many rows, or this many characters of the rows that it repeats. */
  private static final int BATCH_ROWS = 1 << 16;

  private static final int BATCH_CHARACTERS = 1 << 22;

  /** The command has one table, so opening another closes it. */
  private static @Nullable TextService open;

  private final TextTable table;
  private final String name;
  private TextTable.@Nullable Rows rows;

  private TextService(TextTable table, String name) {
    this.table = table;
    this.name = name;
  }

  public static synchronized Values handle(String operation, Values request, Monitor monitor) {
    Job job = new Job(1, monitor);
    if (operation.equals("text_columns")) {
      return new Values()
          .put(
              "columns",
              columns(
                  Labels.split(request.text("wanted")),
                  Labels.split(request.text("names")),
                  request.text("shown_as")));
    }
    if (operation.equals("text_open")) {
      TextOptions options = TextOptions.of(request, "--");
      Optional.ofNullable(open).ifPresent(TextService::close);
      String name = request.text("shown_as");
      TextService opened =
          new TextService(
              named(name, () -> TextTable.of(AtomicFiles.path(request.text("path")), options, job)),
              name);
      open = opened;
      return new Values()
          .put("names", Labels.join(opened.table.names()))
          .put("delimiter", String.valueOf(opened.table.delimiter()))
          .put("decimal", opened.table.hasDecimalComma() ? "," : ".");
    }
    TextService own = Objects.requireNonNull(open);
    return named(own.name, () -> own.batch(request, job));
  }

  private static <T> T named(String name, Supplier<T> read) {
    try {
      return read.get();
    } catch (LqrException e) {
      throw new LqrException("cannot read " + name + ": " + e.getMessage());
    }
  }

  private void close() {
    Optional.ofNullable(rows).ifPresent(TextTable.Rows::close);
    rows = null;
  }

  /** The place of each name: as it is spelt, or else in another case or with other spaces. */
  private static double[] columns(List<String> wanted, List<String> names, String table) {
    UnaryOperator<String> folded =
        name ->
            Names.composed(Cells.trimmed(name))
                .replaceAll("(?U)\\s+", " ")
                .toLowerCase(Locale.ROOT);
    List<String> loose = names.stream().map(folded).toList();
    return wanted.stream()
        .mapToDouble(
            name -> {
              List<String> among = names.contains(name) ? names : loose;
              String key = names.contains(name) ? name : folded.apply(name);
              if (!among.contains(key)) {
                throw new LqrException(Names.noColumn(table, name, names));
              }
              if (among.indexOf(key) != among.lastIndexOf(key)) {
                throw new LqrException(
                    table + " has two columns named " + Names.quoted(name) + "; rename one");
              }
              return among.indexOf(key);
            })
        .toArray();
  }

  /** The next rows of some columns. With "repeat", also as records without a line end. */
  private Values batch(Values request, Job job) {
    boolean repeats = request.has("repeat");
    double[] wanted = request.numbers("columns");
    List<String> uses = Labels.split(request.text("uses"));
    List<ColumnValues> columns =
        IntStream.range(0, wanted.length)
            .mapToObj(
                i ->
                    new ColumnValues(
                        table,
                        (int) wanted[i],
                        new Argument("use", uses.get(i)).choice(Reading.Use.class),
                        BATCH_ROWS))
            .toList();
    TextTable.Rows own = rows == null ? table.new Rows(repeats) : rows;
    rows = own;
    List<String> records = new ArrayList<>();
    int characters = 0;
    boolean isLast = false;
    for (int count = 0; count < BATCH_ROWS && characters < BATCH_CHARACTERS && !isLast; count++) {
      CsvRecord row = own.next(job);
      isLast = row == null;
      if (row != null) {
        columns.forEach(column -> column.add(row));
      }
      if (row != null && repeats) {
        records.add(written(row));
        characters += records.get(count).length();
      }
    }
    Values batch =
        new Values().put("header", written(own.header)).put("records", Labels.join(records));
    IntStream.range(0, wanted.length)
        .forEach(i -> batch.putAll("column" + i + ".", entries(columns.get(i))));
    if (isLast) {
      close();
      batch.put("last", "yes");
    }
    return batch;
  }

  /** With as many cells as the header, each quoted if it must be (RFC 4180). */
  private String written(CsvRecord row) {
    char delimiter = table.delimiter();
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < table.width(); i++) {
      String cell = i < row.getFieldCount() ? row.getField(i) : "";
      boolean isPlain =
          cell.indexOf(delimiter) < 0
              && cell.indexOf('"') < 0
              && cell.indexOf('\n') < 0
              && cell.indexOf('\r') < 0;
      line.append(isPlain ? cell : '"' + cell.replace("\"", "\"\"") + '"').append(delimiter);
    }
    return line.substring(0, line.length() - 1);
  }

  private static Values entries(ColumnValues column) {
    Reading reading = column.reading;
    Values entries =
        new Values()
            .put("values", column.numbers())
            .put("kind", reading.isTruth() ? "truth" : Argument.label(reading.kind()))
            .put("zone", reading.hasZone() ? "UTC" : "")
            .put("labels", Labels.join(column.labels()));
    return reading.hasLimits()
        ? entries.put("left_censored", column.marks(-1)).put("right_censored", column.marks(1))
        : entries;
  }
}
