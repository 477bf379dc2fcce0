package org.localqr.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.Hypothesis;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.query.BreakSizes;
import org.localqr.internal.query.Contrasts;
import org.localqr.internal.query.HeldOutScores;
import org.localqr.internal.query.Hypotheses;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Values;

/** Contrasts, tests, the sizes of breaks and scores, for a table of models. */
final class ModelComparisons {
  private static final String REFERENCE = "reference";

  private final Models models;

  ModelComparisons(Dataset<Row> models) {
    this.models = Models.of(models);
  }

  /** Bad options fail here, and not in a task. */
  private Entries checked(String operation, Map<String, ?> options, String... others) {
    Map<String, Object> own = new HashMap<>(options);
    own.keySet().removeAll(List.of(others));
    Entries entries = new Entries(own);
    models.layouts().forEach(layout -> layout.checkComparison(operation, entries));
    return entries;
  }

  Dataset<Row> contrast(@Nullable Dataset<Row> at, Map<String, ?> options) {
    Entries entries = checked("contrast", options, REFERENCE);
    if (options.get(REFERENCE) instanceof Map<?, ?> reference) {
      entries.putAll(REFERENCE + ".", referenceOf(reference));
    } else if (options.get(REFERENCE) != null) {
      throw new LqrException("reference must be a map from the names of columns to one value each");
    }
    Values request = entries.request();
    Predicate<String> isOn =
        name -> request.has("option." + name) && request.get("option." + name).flag();
    List<String> columns = new ArrayList<>(Contrasts.COLUMNS);
    if (isOn.test("deriv") && models.predictors().size() > 1) {
      columns.add("term");
    }
    TableAnswer answer = new TableAnswer(columns, !isOn.test("average"));
    if (at == null && answer.isPerRow()) {
      throw new LqrException(
          "in Spark, a contrast needs its points as at, unless it is an average");
    }
    if (at == null) {
      return new Tables(models).table("contrast", entries, answer);
    }
    boolean hasKeys =
        Arrays.stream(models.keys().fieldNames()).anyMatch(key -> Columns.has(at, key));
    return atRows(
        hasKeys ? at : at.crossJoin(selected(models.table(), models.keys().fieldNames())),
        "contrast",
        Map.of(),
        null,
        entries,
        answer);
  }

  private static Dataset<Row> selected(Dataset<Row> table, String... names) {
    return table.select(
        Arrays.stream(names)
            .map(name -> Columns.of(Columns.find(table, name)))
            .toArray(Column[]::new));
  }

  /** The predictors of a reference, and the model of any group that it names. */
  private Values referenceOf(Map<?, ?> reference) {
    Entries points = new Entries(Map.of());
    Dataset<Row> group = models.table();
    Map<String, Object> keys = new LinkedHashMap<>();
    int count = 0;
    for (Map.Entry<?, ?> given : reference.entrySet()) {
      String name = String.valueOf(given.getKey());
      Optional<StructField> key =
          Arrays.stream(models.keys().fields())
              .filter(field -> field.name().equalsIgnoreCase(name))
              .findFirst();
      if (key.isPresent()) {
        keys.put(name, given.getValue());
        group =
            group.where(
                Columns.of(key.get())
                    .equalTo(functions.lit(given.getValue()).try_cast(key.get().dataType())));
        continue;
      }
      String predictor =
          models.predictors().stream()
              .filter(name::equalsIgnoreCase)
              .findFirst()
              .orElseThrow(
                  () ->
                      new LqrException(
                          "reference names "
                              + Names.quoted(name)
                              + ", but the predictors are "
                              + Names.nearestFirst(name, models.predictors())));
      points.putPoint(NamedColumns.numbered("at", count++), predictor, given.getValue());
    }
    if (keys.isEmpty()) {
      return points.request().without("option.");
    }
    List<Row> found =
        group
            .select(Columns.of(models.table().schema().fields()[models.modelColumn()]))
            .limit(2)
            .collectAsList();
    if (found.size() != 1 || found.get(0).isNullAt(0)) {
      throw new LqrException(
          "reference must name one fitted group by all its keys, but "
              + keys
              + " names "
              + (found.size() > 1 ? "several" : "none"));
    }
    return SavedFiles.read(found.get(0).<byte[]>getAs(0))
        .putAll("", points.request().without("option."));
  }

  /** A table that is not one of each row keeps only the keys of the data. */
  private Dataset<Row> atRows(
      Dataset<Row> data,
      String operation,
      Map<String, String> responses,
      @Nullable String split,
      Entries entries,
      TableAnswer answer) {
    Dataset<Row> found =
        new Queries(models).ask(data, operation, responses, split, entries, answer);
    if (answer.isPerRow()) {
      return found;
    }
    String[] added =
        Arrays.copyOfRange(found.columns(), data.columns().length, found.columns().length);
    Column tau = Columns.of(Columns.find(found, added[answer.columns().indexOf("tau")]));
    return selected(
            found.where(tau.isNotNull()),
            Stream.concat(Stream.of(models.keys().fieldNames()), Stream.of(added))
                .toArray(String[]::new))
        .toDF(answer.after(models.keys()).fieldNames());
  }

  Dataset<Row> test(Map<String, ?> options) {
    Entries entries = checked("test", options, "term");
    Object term = options.get("term");
    if (term != null) {
      entries.put(
          "term",
          Labels.join(
              (term instanceof List<?> several ? several : List.of(term))
                  .stream().map(String::valueOf).toList()));
    }
    TableAnswer answer = new TableAnswer(Hypotheses.COLUMNS, false);
    Values request = entries.request();
    if (!request.has("option.hypothesis")
        || request.get("option.hypothesis").choice(Hypothesis.class) != Hypothesis.EQUAL) {
      return new Tables(models).table("test", entries, answer);
    }
    Column model = Columns.of(models.table().schema().fields()[models.modelColumn()]);
    return models
        .table()
        .where(model.isNotNull())
        .select(model)
        .repartition(1)
        .mapPartitions(new Together(entries, answer), Encoders.row(answer.after(new StructType())));
  }

  /** Tests whether all groups are equal, in one task. */
  private record Together(Entries options, TableAnswer answer)
      implements MapPartitionsFunction<Row, Row>, Serializable {
    @Override
    public Iterator<Row> call(Iterator<Row> models) {
      return Tasks.run(
          () -> {
            Values request = options.request();
            for (int group = 0; models.hasNext(); group++) {
              request.putAll(
                  NamedColumns.numbered("group", group) + ".",
                  SavedFiles.read(models.next().<byte[]>getAs(0)));
            }
            return answer.rows(Tables.logged("test_separate", request)).stream()
                .map(cells -> RowFactory.create(cells.toArray()))
                .iterator();
          });
    }
  }

  Dataset<Row> breaks(Map<String, ?> options) {
    return new Tables(models)
        .table("breaks", checked("breaks", options), new TableAnswer(BreakSizes.COLUMNS, false));
  }

  Dataset<Row> score(@Nullable Dataset<Row> data, Map<String, ?> options) {
    Entries entries = checked("score", options, "split", "y");
    String split = options.get("split") == null ? null : String.valueOf(options.get("split"));
    TableAnswer answer =
        new TableAnswer(
            Stream.concat(
                    Stream.ofNullable(split).map(name -> "split"), HeldOutScores.COLUMNS.stream())
                .toList(),
            false);
    Object y = options.get("y");
    if (data != null) {
      Map<Role, String> names = models.names();
      Map<String, String> responses =
          new LinkedHashMap<>(
              Map.of("at_y", String.valueOf(y == null ? names.get(Role.RESPONSE) : y)));
      names.forEach(
          (role, name) -> {
            if (Marks.ROLES.contains(role) && Columns.has(data, name)) {
              responses.put("at_" + role.label, name);
            }
          });
      return atRows(data, "score", responses, split, entries, answer);
    }
    if (y != null) {
      throw new LqrException("y names the response in data, so it needs data");
    }
    if (split != null
        && Arrays.stream(models.keys().fieldNames()).anyMatch(split::equalsIgnoreCase)) {
      throw new LqrException(
          "each group has scores of its own already, so leave split "
              + Names.quoted(split)
              + " out");
    }
    if (split != null) {
      entries.put("split_name", split);
    }
    return new Tables(models).table("score", entries, answer);
  }
}
