package org.localqr.arrow.internal.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.AtomicFiles;

/** The records of a text file, one after the other. It may be gzipped. */
final class Records implements AutoCloseable {
  /** Past these, a file is refused at once. */
  static final int LONGEST_RECORD = 1_000_000;

  static final int MOST_FIELDS = 10_000;

  private static final int BUFFER = 1 << 16;

  /** How a file is written. With {@code isPadded}, there are spaces outside its quotes. */
  record Dialect(Charset charset, char delimiter, boolean isPadded) {}

  /** Not a fault of the file, while another encoding may still fit. */
  static final class Undecodable extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Reader text;
  private final Iterator<CsvRecord> records;
  private long line;

  Records(Path file, Dialect dialect) {
    text = reader(file, dialect.charset);
    records =
        CsvReader.builder()
            .fieldSeparator(dialect.delimiter)
            .skipEmptyLines(true)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .allowUnclosedQuote(false)
            .trimWhitespacesAroundQuotes(dialect.isPadded)
            .maxBufferSize(2 * LONGEST_RECORD)
            .build(
                CsvRecordHandler.of(
                    limits ->
                        limits
                            .maxFields(MOST_FIELDS)
                            .maxFieldSize(LONGEST_RECORD)
                            .maxRecordSize(LONGEST_RECORD)),
                text)
            .iterator();
  }

  static InputStream bytes(Path file) throws IOException {
    InputStream plain = new BufferedInputStream(Files.newInputStream(file), BUFFER);
    plain.mark(2);
    boolean isZipped = plain.read() + 256 * plain.read() == GZIPInputStream.GZIP_MAGIC;
    plain.reset();
    try {
      return isZipped ? new GZIPInputStream(plain, BUFFER) : plain;
    } catch (IOException e) {
      plain.close();
      throw e;
    }
  }

  /** Without any byte-order mark. It refuses bytes that are no text in the encoding. */
  private static Reader reader(Path file, Charset charset) {
    try {
      Reader text = new BufferedReader(new InputStreamReader(bytes(file), charset.newDecoder()));
      try {
        text.mark(1);
        if (text.read() != '\uFEFF') {
          text.reset();
        }
        return text;
      } catch (IOException e) {
        text.close();
        throw e;
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Whether any letter beyond ASCII is written as UTF-8 writes it. */
  static boolean holdsUtf8(Path file) {
    try (Reader text =
        new BufferedReader(new InputStreamReader(bytes(file), StandardCharsets.UTF_8))) {
      int letter = 0;
      while (letter >= 0 && (letter < 0x80 || letter == '\uFFFD')) {
        letter = text.read();
      }
      return letter >= 0;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  static RuntimeException failure(IOException e) {
    return e instanceof CharacterCodingException
        ? new Undecodable()
        : new LqrException(
            e instanceof EOFException || e instanceof ZipException
                ? "its gzip stream is damaged or cut short"
                : AtomicFiles.reason(e));
  }

  /** Null after the last one. */
  @Nullable CsvRecord next() {
    try {
      CsvRecord next = records.hasNext() ? records.next() : null;
      line = next == null ? line : next.getStartingLineNumber();
      return next;
    } catch (UncheckedIOException e) {
      throw failure(Objects.requireNonNull(e.getCause()));
    } catch (CsvParseException e) {
      String reasons =
          e.getMessage() + " " + (e.getCause() == null ? "" : e.getCause().getMessage());
      Matcher place = Pattern.compile("line (\\d+)").matcher(reasons);
      throw new LqrException(
          "line "
              + (place.find() ? place.group(1) : line + 1)
              + (reasons.toLowerCase(Locale.ROOT).contains("maximum")
                  ? " passes the limit of "
                      + LONGEST_RECORD
                      + " characters or "
                      + MOST_FIELDS
                      + " cells, or opens a quote that is not closed"
                  : " has a quote that is not closed, or text after a closing quote; within quotes, write a quote twice"));
    }
  }

  @Override
  public void close() {
    try {
      text.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
