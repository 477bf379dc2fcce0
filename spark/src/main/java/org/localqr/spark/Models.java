package org.localqr.spark;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SerializeFromObject;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Role;
import org.localqr.internal.wire.Values;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A table of models. It may join several fits, with other levels or predictors.
 *
 * @param modelColumn the position of the saved fits
 * @param layouts the distinct ones of its models; at least one
 */
record Models(Dataset<Row> table, int modelColumn, StructType keys, List<Layout> layouts) {
  static Models of(Dataset<Row> table) {
    StructField model =
        modelField(table.schema())
            .orElseThrow(
                () ->
                    new LqrException(
                        "models must come from lqr_fit, but has no binary column \"model\""));
    // A union or a folder of files has the metadata of one part, so only a plain fit is believed.
    Optional<Layout> declared = Layout.declared(model.metadata());
    boolean isKnown =
        declared.isPresent()
            && (table.isStreaming()
                || comesFromFit(table.queryExecution().analyzed(), model.metadata()));
    List<Layout> found = isKnown ? List.of() : survey(table, model, declared);
    List<Layout> layouts =
        found.isEmpty()
            ? List.of(declared.orElseThrow(() -> new LqrException("models holds no fitted model")))
            : found;
    Models models =
        new Models(
            table,
            table.schema().fieldIndex(model.name()),
            Keys.of(table, sharedKeys(table, layouts, declared)),
            layouts);
    KeyOrder.check(models);
    return models;
  }

  private static Optional<StructField> modelField(StructType schema) {
    return Arrays.stream(schema.fields())
        .filter(field -> field.name().matches("(?i)(lqr_)*model") && isBinary(field))
        .reduce((first, last) -> last);
  }

  private static boolean isBinary(StructField field) {
    return field.dataType().equals(DataTypes.BinaryType);
  }

  /** Whether every model in a plan's result is yet to be made by a fit with these metadata. */
  private static boolean comesFromFit(LogicalPlan plan, Metadata about) {
    if (plan instanceof Project named && named.child() instanceof SerializeFromObject) {
      return modelField(plan.schema()).filter(made -> made.metadata().equals(about)).isPresent();
    }
    List<LogicalPlan> inputs =
        CollectionConverters.asJava(plan.children()).stream()
            .filter(input -> Arrays.stream(input.schema().fields()).anyMatch(Models::isBinary))
            .toList();
    return !inputs.isEmpty() && inputs.stream().allMatch(input -> comesFromFit(input, about));
  }

  /** Reads all models in the executors, and collects only their distinct layouts. */
  private static List<Layout> survey(
      Dataset<Row> table, StructField model, Optional<Layout> declared) {
    // The oldest models do not name their keys, which are the columns that their fit did not add.
    List<String> assumedKeys =
        declared
            .map(Layout::by)
            .orElseGet(
                () ->
                    Arrays.stream(table.columns())
                        .filter(name -> !name.matches("model|n|problem|warnings"))
                        .toList());
    if (assumedKeys.isEmpty()) {
      throw new LqrException("models has no column that names a group");
    }
    return table
        .select(Columns.of(model))
        .where(Columns.of(model).isNotNull())
        .mapPartitions(new Survey(assumedKeys), Encoders.STRING())
        .collectAsList()
        .stream()
        .distinct()
        .sorted()
        .flatMap(json -> Layout.declared(Metadata.fromJson(json)).stream())
        .toList();
  }

  private record Survey(List<String> assumedKeys) implements MapPartitionsFunction<Row, String> {
    @Override
    public Iterator<String> call(Iterator<Row> models) {
      Set<String> found = new HashSet<>();
      while (models.hasNext()) {
        try {
          Layout layout = Layout.of(SavedFiles.read(models.next().<byte[]>getAs(0)), assumedKeys);
          found.add(layout.metadata().json());
        } catch (LqrException unreadable) {
          // It fails only a query that needs this model.
        }
      }
      return found.iterator();
    }
  }

  /** The names of the keys, in the order of the table's first part. */
  private static List<String> sharedKeys(
      Dataset<Row> table, List<Layout> layouts, Optional<Layout> declared) {
    List<String> by = layouts.get(0).by();
    for (Layout other : layouts) {
      if (!folded(other.by()).equals(folded(by))) {
        throw new LqrException(
            "models mixes fits by "
                + String.join(", ", by)
                + " with fits by "
                + String.join(", ", other.by())
                + "; keep those with different keys in separate tables");
      }
    }
    List<String> columns = List.of(table.columns());
    Comparator<String> asInTable =
        Comparator.comparingInt(name -> columns.indexOf(Columns.find(table, name).name()));
    return declared
        .map(Layout::by)
        .filter(first -> folded(first).equals(folded(by)))
        .orElseGet(() -> by.stream().sorted(asInTable).toList());
  }

  private static Set<String> folded(List<String> names) {
    return names.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
  }

  int[] keyColumns() {
    return Arrays.stream(keys.fieldNames()).mapToInt(table.schema()::fieldIndex).toArray();
  }

  /**
   * The names that a fit has for its columns that are no predictors, for which one model is
   * collected.
   */
  Map<Role, String> names() {
    Column model = Columns.of(table.schema().fields()[modelColumn]);
    Values saved =
        table.select(model).where(model.isNotNull()).takeAsList(1).stream()
            .findFirst()
            .map(row -> SavedFiles.read(row.<byte[]>getAs(0)))
            .orElseThrow(() -> new LqrException("models holds no fitted model"));
    return Stream.of(Role.values())
        .collect(
            Collectors.toMap(
                role -> role, role -> saved.textOr("data." + role.label + "_name", role.label)));
  }

  /** The names of the columns that any model needs. */
  List<String> predictors() {
    return layouts.stream().flatMap(layout -> layout.x().stream()).distinct().toList();
  }

  /** The most values that a model gives for a row. Bad options fail here, and not in a task. */
  int mostValuesPerRow(String operation, Entries options) {
    return layouts.stream()
        .mapToInt(layout -> layout.valuesPerRow(operation, options))
        .max()
        .orElseThrow();
  }
}
