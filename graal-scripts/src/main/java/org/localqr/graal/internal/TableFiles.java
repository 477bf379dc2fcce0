package org.localqr.graal.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DateMilliVector;
import org.apache.arrow.vector.DurationVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.ArrowType.ArrowTypeID;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.AtomicFiles;
import org.localqr.arrow.internal.Umask;
import org.localqr.arrow.internal.text.ColumnValues;
import org.localqr.arrow.internal.text.TextOptions;
import org.localqr.arrow.internal.text.TextTable;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.wire.Values;

/**
 * Tables as Arrow IPC files, or read from text files. A column is a double[], with NaN for null, or
 * a String[]. Dates become days and times seconds since 1970, as in the other hosts, and the text
 * "kind.NAME" says so. A time also has a "zone.NAME", which may be empty. Integers that doubles
 * would merge become text.
 */
final class TableFiles {
  private static final double MILLISECONDS_PER_DAY = 86_400_000;
  private static final Map<ArrowTypeID, Kind> KINDS =
      Map.of(
          ArrowTypeID.Date,
          Kind.DATE,
          ArrowTypeID.Timestamp,
          Kind.TIME,
          ArrowTypeID.Duration,
          Kind.DURATION);

  private TableFiles() {}

  /** Any file that is not Arrow's is read as text, with the options. */
  static Map<String, Object> read(Path path, Values options) {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new LqrException("cannot read " + path + ": it is not a regular file");
    }
    TextOptions ofText = TextOptions.of(options, "");
    try {
      if (!isArrow(path)) {
        return text(TextTable.of(path, ofText, Job.serial()));
      }
      if (!options.names().isEmpty()) {
        throw new LqrException("it is an Arrow file, which takes no options");
      }
      return arrow(path);
    } catch (IOException e) {
      throw new LqrException("cannot read " + path + ": " + AtomicFiles.reason(e));
    } catch (LqrException e) {
      throw new LqrException("cannot read " + path + ": " + e.getMessage());
    }
  }

  /** Whether it starts as a file or as a stream of Arrow does. */
  private static boolean isArrow(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      String start = new String(in.readNBytes(6), StandardCharsets.ISO_8859_1);
      return start.equals("ARROW1") || start.startsWith("\u00FF".repeat(4));
    }
  }

  /** A column with limits is text, which lqr_fit takes as y. */
  private static Map<String, Object> text(TextTable table) {
    Map<String, Object> columns = new LinkedHashMap<>();
    ColumnValues.ofAll(table, Job.serial())
        .forEach(
            (name, column) -> {
              Kind kind = column.reading.kind();
              columns.put(
                  "column." + name,
                  kind == Kind.TEXT || column.reading.hasLimits()
                      ? column.texts()
                      : column.numbers());
              if (kind != Kind.TEXT && kind != Kind.NUMBER) {
                columns.put("kind." + name, Argument.label(kind));
              }
              if (kind == Kind.TIME) {
                columns.put("zone." + name, column.reading.hasZone() ? "UTC" : "");
              }
            });
    return columns;
  }

  private static Map<String, Object> arrow(Path path) throws IOException {
    // The limit turns a size that a damaged file claims into an error, not into an allocation.
    try (BufferAllocator allocator = new RootAllocator(Runtime.getRuntime().maxMemory());
        TableReader reader = new TableReader(FileChannel.open(path), allocator)) {
      reader.completeDictionaries();
      return columns(reader);
    } catch (LqrException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new LqrException("it is damaged, or not an Arrow IPC (Feather version 2) file");
    }
  }

  private static Map<String, Object> columns(ArrowFileReader reader) throws IOException {
    List<FieldVector> vectors = reader.getVectorSchemaRoot().getFieldVectors();
    vectors.forEach(vector -> refuseExtension(vector.getField()));
    List<List<Object>> batches = new ArrayList<>();
    do {
      // Before the first batch the vectors are empty, which gives an empty table its columns.
      List<Object> batch = new ArrayList<>();
      for (FieldVector vector : vectors) {
        DictionaryEncoding encoding = vector.getField().getDictionary();
        batch.add(
            encoding == null
                ? plain(vector, vector.getName())
                : decoded(
                    vector, plain(reader.lookup(encoding.getId()).getVector(), vector.getName())));
      }
      batches.add(batch);
    } while (reader.loadNextBatch());
    Map<String, Object> columns = new LinkedHashMap<>();
    for (int i = 0; i < vectors.size(); i++) {
      int column = i;
      DictionaryEncoding encoding = vectors.get(i).getField().getDictionary();
      FieldVector values =
          encoding == null ? vectors.get(i) : reader.lookup(encoding.getId()).getVector();
      List<Object> parts = batches.stream().map(batch -> batch.get(column)).toList();
      Object whole =
          parts.stream().allMatch(double[].class::isInstance)
              ? parts.stream().flatMapToDouble(part -> Arrays.stream((double[]) part)).toArray()
              : WideIntegers.canBeIn(values)
                  ? WideIntegers.joined(parts)
                  : parts.stream()
                      .flatMap(part -> Arrays.stream((String[]) part))
                      .toArray(String[]::new);
      if (columns.put("column." + vectors.get(i).getName(), whole) != null) {
        throw new LqrException("it has two columns named \"" + vectors.get(i).getName() + "\"");
      }
      Kind kind = KINDS.get(values.getField().getType().getTypeID());
      if (kind != null) {
        columns.put("kind." + vectors.get(i).getName(), Argument.label(kind));
      }
      if (values.getField().getType() instanceof ArrowType.Timestamp stamp) {
        columns.put(
            "zone." + vectors.get(i).getName(),
            Objects.requireNonNullElse(stamp.getTimezone(), ""));
      }
    }
    return columns;
  }

  /** What it stores is not what it means: pandas stores the period 2020-01 as 600. */
  private static void refuseExtension(Field field) {
    String extension = field.getMetadata().get(ArrowType.ExtensionType.EXTENSION_METADATA_KEY_NAME);
    if (extension != null) {
      throw new LqrException(
          "column \""
              + field.getName()
              + "\" has the extension type "
              + extension
              + "; convert it to numbers, dates or text first");
    }
  }

  private static Object plain(FieldVector vector, String name) {
    int size = vector.getValueCount();
    ArrowType type = vector.getField().getType();
    return switch (type.getTypeID()) {
      case Utf8, LargeUtf8, Utf8View ->
          texts(size, i -> vector.isNull(i) ? null : String.valueOf(vector.getObject(i)));
      case Int, FloatingPoint, Decimal, Bool, Date, Timestamp, Duration, Null ->
          WideIntegers.exact(
              vector,
              Numbers.tabulate(size, i -> vector.isNull(i) ? Double.NaN : number(vector, i)));
      default ->
          throw new LqrException(
              "column \""
                  + name
                  + "\" has type "
                  + type.getTypeID()
                  + ", which is neither numbers, dates nor text");
    };
  }

  private static double number(FieldVector vector, int i) {
    if (vector instanceof FloatingPointVector floats) {
      return floats.getValueAsDouble(i);
    } else if (vector instanceof UInt8Vector unsigned) {
      return unsigned.getObjectNoOverflow(i).doubleValue();
    } else if (vector instanceof BaseIntVector integers) {
      return (double) integers.getValueAsLong(i);
    } else if (vector instanceof DateDayVector days) {
      return days.get(i);
    } else if (vector instanceof DateMilliVector milliseconds) {
      return (double) milliseconds.get(i) / MILLISECONDS_PER_DAY;
    } else if (vector instanceof DurationVector durations) {
      Duration duration = Objects.requireNonNull(durations.getObject(i));
      return (double) duration.getSeconds() + duration.getNano() / 1e9;
    } else if (vector instanceof TimeStampVector ticks) {
      return (double) ticks.get(i)
          / Math.pow(
              1000, ((ArrowType.Timestamp) vector.getField().getType()).getUnit().getFlatbufID());
    }
    return vector.getObject(i) instanceof Number number
        ? number.doubleValue()
        : vector.getObject(i).equals(true) ? 1 : 0;
  }

  private static Object decoded(FieldVector codes, Object dictionary) {
    int size = codes.getValueCount();
    return dictionary instanceof double[] numbers
        ? Numbers.tabulate(
            size, i -> codes.isNull(i) ? Double.NaN : numbers[(int) number(codes, i)])
        : texts(
            size, i -> codes.isNull(i) ? null : ((String[]) dictionary)[(int) number(codes, i)]);
  }

  private static @Nullable String[] texts(int size, IntFunction<@Nullable String> text) {
    @Nullable String[] texts = new String[size];
    Arrays.setAll(texts, text);
    return texts;
  }

  static void write(Map<String, Object> columns, Path path, Umask umask) {
    Set<Integer> sizes =
        columns.values().stream()
            .map(java.lang.reflect.Array::getLength)
            .collect(Collectors.toSet());
    if (sizes.size() != 1) {
      throw new LqrException(
          "table must have one or more columns of the same length, but has lengths "
              + new TreeSet<>(sizes));
    }
    try (BufferAllocator allocator = new RootAllocator();
        VectorSchemaRoot root =
            new VectorSchemaRoot(
                columns.entrySet().stream()
                    .map(c -> vector(c.getKey(), c.getValue(), allocator))
                    .toList())) {
      AtomicFiles.write(
          path,
          umask,
          channel -> {
            ArrowFileWriter writer = new ArrowFileWriter(root, null, channel);
            writer.writeBatch();
            writer.end();
          });
    }
  }

  private static FieldVector vector(String name, Object column, BufferAllocator allocator) {
    if (column instanceof double[] numbers) {
      Float8Vector vector = new Float8Vector(name, allocator);
      vector.allocateNew(numbers.length);
      IntStream.range(0, numbers.length)
          .filter(i -> !Double.isNaN(numbers[i]))
          .forEach(i -> vector.set(i, numbers[i]));
      vector.setValueCount(numbers.length);
      return vector;
    }
    String[] texts = (String[]) column;
    VarCharVector vector = new VarCharVector(name, allocator);
    IntStream.range(0, texts.length)
        .filter(i -> texts[i] != null)
        .forEach(i -> vector.setSafe(i, texts[i].getBytes(StandardCharsets.UTF_8)));
    vector.setValueCount(texts.length);
    return vector;
  }
}
