package org.localqr.spark;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Values;

/** What must be known of a table of models before any is read: its keys, predictors and levels. */
record Layout(String modelColumn, List<String> by, List<String> x, long levels) {
  /** The entry of a model that names the keys, for formats that lose a column's metadata. */
  static final String KEYS_ENTRY = "keys";

  private static final String PREDICTORS_KEY = "localqr.x";
  private static final String BY_KEY = "localqr.by";
  private static final String LEVELS_KEY = "localqr.levels";

  Metadata metadata() {
    return new MetadataBuilder()
        .putStringArray(PREDICTORS_KEY, x.toArray(String[]::new))
        .putStringArray(BY_KEY, by.toArray(String[]::new))
        .putLong(LEVELS_KEY, levels)
        .build();
  }

  static Layout of(Dataset<Row> models) {
    StructField model =
        Arrays.stream(models.schema().fields())
            .filter(
                field ->
                    field.name().matches("(?i)(lqr_)*model")
                        && field.dataType().equals(DataTypes.BinaryType))
            .reduce((first, last) -> last)
            .orElseThrow(
                () ->
                    new LqrException(
                        "models must come from lqr_fit, but has no binary column \"model\""));
    Metadata about = model.metadata();
    return about.contains(BY_KEY)
        ? new Layout(
            model.name(),
            List.of(about.getStringArray(BY_KEY)),
            List.of(about.getStringArray(PREDICTORS_KEY)),
            about.getLong(LEVELS_KEY))
        : ofFirstModel(models, model);
  }

  private static Layout ofFirstModel(Dataset<Row> models, StructField model) {
    List<Row> first =
        models.select(Columns.of(model)).where(Columns.of(model).isNotNull()).takeAsList(1);
    if (first.isEmpty()) {
      throw new LqrException("models holds no fitted model");
    }
    Values saved = SavedFiles.read(first.get(0).<byte[]>getAs(0));
    Values data = saved.under("data.");
    // The models of 0.1.0 do not name their keys, which are the columns that it did not add.
    List<String> by =
        data.has(KEYS_ENTRY)
            ? Labels.split(data.text(KEYS_ENTRY))
            : Arrays.stream(models.columns())
                .filter(name -> !name.matches("model|n|problem|warnings"))
                .toList();
    List<String> x =
        IntStream.iterate(0, axis -> axis + 1)
            .mapToObj(axis -> NamedColumns.numbered("x", axis) + "_name")
            .takeWhile(data::has)
            .map(data::text)
            .toList();
    return new Layout(model.name(), by, x, saved.column("fit.tau").size());
  }
}
