package org.localqr.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Values;

/**
 * What must be known of a table of models before any is read: its keys, predictors and levels.
 *
 * @param kinds of the predictors; none for the models of 0.1.0
 */
record Layout(String modelColumn, List<String> by, List<String> x, List<Kind> kinds, long levels) {
  /** The entry of a model that names the keys, for formats that lose a column's metadata. */
  static final String KEYS_ENTRY = "keys";

  private static final String PREDICTORS_KEY = "localqr.x";
  private static final String KINDS_KEY = "localqr.kinds";
  private static final String BY_KEY = "localqr.by";
  private static final String LEVELS_KEY = "localqr.levels";

  Metadata metadata() {
    return new MetadataBuilder()
        .putStringArray(PREDICTORS_KEY, x.toArray(String[]::new))
        .putStringArray(BY_KEY, by.toArray(String[]::new))
        .putStringArray(KINDS_KEY, kinds.stream().map(Argument::label).toArray(String[]::new))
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
            about.contains(KINDS_KEY)
                ? Arrays.stream(about.getStringArray(KINDS_KEY)).map(Kind::of).toList()
                : List.of(),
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
    List<Kind> kinds = data.numberedTexts("x", "_kind").stream().map(Kind::of).toList();
    return new Layout(
        model.name(), by, data.numberedTexts("x", "_name"), kinds, saved.column("fit.tau").size());
  }

  /** Here a mismatch is a plain error, where in a task it would fail the whole job. */
  void check(List<NumberColumn> given) {
    for (int axis = 0; axis < kinds.size(); axis++) {
      NumberColumn column = given.get(axis);
      if (!kinds.get(axis).accepts(column.kind())) {
        throw new LqrException(
            "the column \""
                + column.name()
                + "\" holds "
                + column.kind().plural()
                + ", but the models were fitted on "
                + kinds.get(axis).plural());
      }
    }
  }
}
