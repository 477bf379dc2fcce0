package org.localqr.spark;

import java.sql.Timestamp;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Values;
import org.slf4j.LoggerFactory;

/**
 * Spark's union pairs columns by position, so it swaps the keys of models whose {@code by} had
 * another order. Each model holds the values of its keys, which shows whether that happened.
 *
 * @param names of the table's keys, in the order of its first part
 */
record KeyOrder(List<String> names) implements MapFunction<Row, String> {
  static final String VALUES_ENTRY = "key_values";

  private static final String SWAPPED = "swapped";
  private static final String UNKNOWN = "unknown";
  private static final String SOUND = "sound";

  /** Reads the models again only if some list their keys in another order than the table. */
  static void check(Models models) {
    List<String> names = folded(List.of(models.keys().fieldNames()));
    if (models.layouts().stream().allMatch(layout -> folded(layout.by()).equals(names))) {
      return;
    }
    Column model = Columns.of(models.table().schema().fields()[models.modelColumn()]);
    Stream<Column> keys = Arrays.stream(models.keys().fields()).map(Columns::of);
    List<String> found =
        models
            .table()
            .where(model.isNotNull())
            .select(Stream.concat(keys, Stream.of(model)).toArray(Column[]::new))
            .map(new KeyOrder(names), Encoders.STRING())
            .distinct()
            .collectAsList();
    String mixed =
        "models mixes fits whose by lists " + String.join(", ", names) + " in different orders";
    if (found.contains(SWAPPED)) {
      throw new LqrException(
          mixed + ", and some stand under another group's keys; join them with unionByName");
    }
    if (found.contains(UNKNOWN)) {
      LoggerFactory.getLogger(LqrSpark.class)
          .warn("{}; unless they were joined with unionByName, their keys are swapped", mixed);
    }
  }

  /** For a row of the keys and then the model. */
  @Override
  public String call(Row row) {
    Values data = Tasks.run(() -> SavedFiles.read(row.<byte[]>getAs(names.size()))).under("data.");
    List<String> own =
        data.has(Layout.KEYS_ENTRY) ? folded(Labels.split(data.text(Layout.KEYS_ENTRY))) : names;
    if (own.equals(names)) {
      return SOUND;
    }
    if (!data.has(VALUES_ENTRY)) {
      return UNKNOWN;
    }
    String held = spelled(own.stream().map(name -> row.get(names.indexOf(name))));
    return held.equals(data.text(VALUES_ENTRY)) ? SOUND : SWAPPED;
  }

  static String spelled(Stream<@Nullable Object> values) {
    return Labels.join(values.map(KeyOrder::text).toList());
  }

  /** The same in any JVM. */
  private static String text(@Nullable Object value) {
    if (value instanceof Row struct) {
      return spelled(IntStream.range(0, struct.size()).mapToObj(struct::get));
    }
    return value instanceof byte[] bytes
        ? Arrays.toString(bytes)
        : String.valueOf(value instanceof Timestamp time ? time.toInstant() : value);
  }

  private static List<String> folded(List<String> names) {
    return names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
  }
}
