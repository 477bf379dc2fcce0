package org.localqr.arrow.internal.text;

import de.siegmar.fastcsv.reader.CsvRecord;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.run.Job;

/**
 * A text file that has been read through once, to check its rows and to learn what each column
 * holds.
 */
public final class TextTable {
  private final Path file;
  private final Layout layout;
  private final Conventions conventions;

  /** Of each column that has a name or a cell, its name and its place in a record. */
  private final List<String> names = new ArrayList<>();

  private final List<Integer> places = new ArrayList<>();

  /** A row has at least this many cells: those up to the last name. */
  private final int least;

  private long rows;

  /** Text that is not UTF-8 is taken for Windows-1252. */
  public static TextTable of(Path file, TextOptions options, Job job) {
    for (Charset charset : List.of(StandardCharsets.UTF_8, Charset.forName("windows-1252"))) {
      try {
        TextTable table =
            new TextTable(file, Layout.of(file, charset, options.delimiter()), options, job);
        if (!charset.equals(StandardCharsets.UTF_8) && Records.holdsUtf8(file)) {
          job.warn(
              "encoding",
              "the file mixes UTF-8 with another encoding, and is read as Windows-1252, which garbles some letters; save it as UTF-8");
        }
        return table;
      } catch (Records.Undecodable e) {
        job.checkCancelled();
      }
    }
    throw new LqrException("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
  }

  private TextTable(Path file, Layout layout, TextOptions options, Job job) {
    this.file = file;
    this.layout = layout;
    List<String> header = layout.header();
    least =
        IntStream.range(0, header.size()).filter(i -> !header.get(i).isEmpty()).max().orElseThrow()
            + 1;
    List<ColumnSurvey> columns = Stream.generate(ColumnSurvey::new).limit(header.size()).toList();
    try (Rows all = new Rows(false)) {
      for (CsvRecord row; (row = all.next(job)) != null; rows++) {
        for (int i = 0; i < Math.min(row.getFieldCount(), columns.size()); i++) {
          columns.get(i).add(Cells.trimmed(row.getField(i)), row.getStartingLineNumber());
        }
      }
    }
    conventions = new Conventions(columns, layout.dialect().delimiter(), options);
    for (int i = 0; i < header.size(); i++) {
      if (!header.get(i).isEmpty() || !columns.get(i).isBlank) {
        names.add(header.get(i));
        places.add(i);
      }
    }
  }

  /** Trimmed. That of a column without one is empty. */
  public List<String> names() {
    return List.copyOf(names);
  }

  /** Without empty ones. */
  public long rows() {
    return rows;
  }

  int placeOf(int column) {
    return places.get(column);
  }

  int width() {
    return layout.header().size();
  }

  Reading reading(int column, Reading.Use use) {
    return conventions.of(conventions.columns().get(placeOf(column)), names.get(column), use);
  }

  public boolean hasDecimalComma() {
    return conventions.hasDecimalComma();
  }

  /** For a file that has more cells in each row. */
  public char delimiter() {
    return layout.outputDelimiter(hasDecimalComma());
  }

  /** The rows below the header. */
  final class Rows implements AutoCloseable {
    final CsvRecord header;
    private final Records records = new Records(file, layout.dialect());
    private final boolean keepsEmpty;

    /** A blank line is never a row. With {@code keepsEmpty}, one of only delimiters is. */
    Rows(boolean keepsEmpty) {
      this.keepsEmpty = keepsEmpty;
      IntStream.range(0, layout.before()).forEach(above -> records.next());
      header =
          Optional.ofNullable(records.next())
              .orElseThrow(() -> new LqrException("it changed while it was read"));
    }

    @Nullable CsvRecord next(Job job) {
      job.checkCancelled();
      for (CsvRecord row; (row = records.next()) != null; ) {
        int filled = row.getFieldCount();
        while (filled > 0 && Cells.trimmed(row.getField(filled - 1)).isEmpty()) {
          filled--;
        }
        if (filled == 0 && !(keepsEmpty && row.getFieldCount() >= least)) {
          continue;
        }
        if (row.getFieldCount() < least || filled > width()) {
          throw new LqrException(
              "line "
                  + row.getStartingLineNumber()
                  + " has "
                  + row.getFieldCount()
                  + (row.getFieldCount() == 1 ? " cell" : " cells")
                  + ", but the header in line "
                  + header.getStartingLineNumber()
                  + " has "
                  + width()
                  + (filled > width()
                      ? "; put a cell that holds the delimiter in quotes"
                      : "; complete the row, or remove it"));
        }
        return row;
      }
      return null;
    }

    @Override
    public void close() {
      records.close();
    }
  }
}
