package org.localqr.spark;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.Extrapolation;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;

/**
 * Fits one model for each group of a DataFrame, in the executors' own JVMs. All methods are lazy
 * transformations, but a fit first looks at a sample of each predictor that holds text, or with
 * missing "keep" for a gap among numeric ones, and a query first looks through models that were
 * stored, or that come from different fits. A column that they add gets the prefix "lqr_" if its
 * name is taken.
 */
public final class LqrSpark {
  private LqrSpark() {}

  /**
   * Returns the columns {@code by}, then {@code model} (the bytes of a saved fit, or null), {@code
   * n}, {@code problem} (why the group has no model) and {@code warnings}.
   *
   * @param options those of {@code lqr_fit}, as numbers, durations, texts or lists; "weights",
   *     "time", "left_censored" and "right_censored" name a column, "cluster" one or several, and
   *     "shape" and "period" may be maps by predictor; with "compact", the models hold no rows
   */
  public static Dataset<Row> fit(
      Dataset<Row> data, List<String> by, List<String> x, String y, Map<String, ?> options) {
    if (by.isEmpty() || x.isEmpty()) {
      throw new LqrException("by and x must each name at least one column");
    }
    Map<String, NumberColumn> columns = new LinkedHashMap<>();
    IntStream.range(0, x.size())
        .forEach(
            axis ->
                columns.put(
                    NamedColumns.numbered("x", axis),
                    NumberColumn.ofCheckedPredictor(data, x.get(axis))));
    columns.put("y", NumberColumn.of(data, y));
    for (String role : FitGroup.NUMBER_COLUMNS) {
      if (options.get(role) != null) {
        columns.put(role, NumberColumn.of(data, String.valueOf(options.get(role))));
      }
    }
    Object cluster = options.get("cluster");
    if (cluster != null) {
      columns.put(
          "cluster",
          NumberColumn.ofLabels(
              data, cluster instanceof List<?> several ? several : List.of(cluster)));
    }
    StructType keys = Keys.of(data, by);
    FitGroup work = new FitGroup(columns, keys, withExactNames(data, options));
    Dataset<Row> narrow =
        data.select(
            Columns.numbered(
                    Stream.concat(
                        Arrays.stream(keys.fields())
                            .map(key -> Keys.converted(key, key.dataType())),
                        columns.values().stream().map(NumberColumn::values)))
                .toArray(Column[]::new));
    Layout layout =
        new Layout(
            List.of(keys.fieldNames()),
            columns.values().stream().limit(x.size()).map(NumberColumn::name).toList(),
            columns.values().stream().limit(x.size()).map(NumberColumn::kind).toList(),
            work.settle(narrow));
    String modelColumn = Columns.unused(keys, "model");
    StructType schema =
        keys.add(modelColumn, DataTypes.BinaryType)
            .add(Columns.unused(keys, "n"), DataTypes.LongType)
            .add(Columns.unused(keys, "problem"), DataTypes.StringType)
            .add(Columns.unused(keys, "warnings"), DataTypes.createArrayType(DataTypes.StringType));
    return Collations.restored(
        Keys.grouped(Keys.withComparable(narrow, keys, 0), keys.size(), Keys.tasks(narrow))
            .mapGroups(work, Encoders.row(schema))
            .withMetadata(modelColumn, layout.metadata()),
        keys);
  }

  /** Spells the predictors in an option that is a map as the data do. */
  private static Map<String, ?> withExactNames(Dataset<Row> data, Map<String, ?> options) {
    Map<String, Object> exact = new HashMap<>(options);
    options.forEach(
        (name, value) -> {
          if (value instanceof Map<?, ?> byPredictor) {
            Map<String, Object> respelt = new LinkedHashMap<>();
            byPredictor.forEach(
                (predictor, own) -> {
                  String column = Columns.spelling(data, String.valueOf(predictor));
                  if (respelt.put(column, own) != null) {
                    throw new LqrException(name + " names \"" + column + "\" twice");
                  }
                });
            exact.put(name, respelt);
          }
        });
    return exact;
  }

  /**
   * Returns the rows of {@code data} with the column {@code estimate}: a number for one level, and
   * an array for several. It is null where the group has no model, or where a predictor is missing
   * and the model keeps no gaps.
   */
  public static Dataset<Row> predict(Dataset<Row> models, Dataset<Row> data) {
    return predict(models, data, Extrapolation.CONSTANT);
  }

  /** The same, with a choice of what the curves do beyond their data. */
  public static Dataset<Row> predict(
      Dataset<Row> models, Dataset<Row> data, Extrapolation extrapolate) {
    return predict(models, data, Map.of("extrapolate", extrapolate));
  }

  /**
   * The same with the options "tau", "deriv" and "extrapolate". A gradient has the predictors of
   * one level next to each other.
   */
  public static Dataset<Row> predict(
      Dataset<Row> models, Dataset<Row> data, Map<String, ?> options) {
    return new Queries(Models.of(models)).atRows(data, "predict", null, options, "estimate");
  }

  /**
   * Adds {@code estimate}, {@code lower} and {@code upper}, shaped as by {@link #predict}. The
   * options are "level", "type", "deriv" and "extrapolate".
   */
  public static Dataset<Row> bands(Dataset<Row> models, Dataset<Row> data, Map<String, ?> options) {
    return new Queries(Models.of(models))
        .atRows(data, "bands", null, options, "estimate", "lower", "upper");
  }

  /** Adds {@code cdf}, the centile of the column {@code y} in each row. */
  public static Dataset<Row> cdf(Dataset<Row> models, Dataset<Row> data, String y) {
    return new Queries(Models.of(models)).atRows(data, "cdf", y, Map.of(), "cdf");
  }

  /**
   * Adds {@code shortfall}, the mean beyond each level, and a {@code warning} where the tail may
   * have no mean. The options are "tau" and "tail".
   */
  public static Dataset<Row> shortfall(
      Dataset<Row> models, Dataset<Row> data, Map<String, ?> options) {
    return new Queries(Models.of(models)).atRows(data, "shortfall", null, options, "shortfall");
  }

  /**
   * For each fitted group of additive models: the keys, and the rows of {@code lqr_terms} across
   * its data. The options are "level", "type" and "deriv".
   */
  public static Dataset<Row> terms(Dataset<Row> models, Map<String, ?> options) {
    return new Tables(Models.of(models)).terms(options);
  }

  /**
   * The terms at the rows of {@code at}. Each row comes once for each term and level, with the
   * columns of {@code lqr_terms} after its own. A row without a model comes once, with nulls.
   */
  public static Dataset<Row> terms(Dataset<Row> models, Dataset<Row> at, Map<String, ?> options) {
    return new Queries(Models.of(models)).terms(at, options);
  }

  /**
   * For each fitted group and level: the keys, the columns of a fit's summary, and its {@code note}
   * or null. Additive models have no bandwidths, and add their ranked {@code terms}.
   */
  public static Dataset<Row> summary(Dataset<Row> models) {
    return summary(models, Map.of());
  }

  /** The same, where the option "tests" adds a {@code p_value} to each of the {@code terms}. */
  public static Dataset<Row> summary(Dataset<Row> models, Map<String, ?> options) {
    return new Tables(Models.of(models)).summary(options);
  }

  /**
   * Each row of {@code at} once for each level, with {@code tau}, {@code estimate}, {@code se},
   * {@code lower} and {@code upper}. Without the keys, every group gets all its rows. With
   * "average", each group gets one row for each level, and {@code at} may be null for its fitted
   * rows.
   *
   * @param options "level", "type", "deriv", "average", "versus", and "reference": a map with one
   *     value for some predictors, for all keys, or for both. The model of its group is collected
   *     at once
   */
  public static Dataset<Row> contrast(
      Dataset<Row> models, @Nullable Dataset<Row> at, Map<String, ?> options) {
    return new ModelComparisons(models).contrast(at, options);
  }

  /**
   * For each fitted group: the keys, and the rows of {@code lqr_test}. The options are "hypothesis"
   * and "term". The hypothesis "equal" has no keys, and takes the rows of all groups into one task.
   */
  public static Dataset<Row> test(Dataset<Row> models, Map<String, ?> options) {
    return new ModelComparisons(models).test(options);
  }

  /** For each fitted group: the keys, and the rows of {@code lqr_breaks}. The option is "level". */
  public static Dataset<Row> breaks(Dataset<Row> models, Map<String, ?> options) {
    return new ModelComparisons(models).breaks(options);
  }

  /**
   * For each fitted group: the keys, and the rows of {@code lqr_score}; by cross-validation if
   * {@code data} is null. The options "y" and "split" name columns.
   */
  public static Dataset<Row> score(
      Dataset<Row> models, @Nullable Dataset<Row> data, Map<String, ?> options) {
    return new ModelComparisons(models).score(data, options);
  }
}
