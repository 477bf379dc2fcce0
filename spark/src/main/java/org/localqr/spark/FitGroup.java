package org.localqr.spark;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapGroupsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.Missing;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Compaction;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** Fits one group. Its rows hold the keys, and then a number or a text for each role. */
final class FitGroup implements MapGroupsFunction<Row, Row, Row> {
  private static final long serialVersionUID = 1L;

  private static final String COMPACT = "compact";

  /** The options that name one column of numbers. */
  static final List<String> NUMBER_COLUMNS =
      List.of("weights", "time", "left_censored", "right_censored");

  private final List<String> roles;
  private final List<String> textRoles;
  private final int keys;
  private final int[] collatedKeys;
  private final Entries shared;
  private final boolean isCompact;
  private boolean isCurve;

  FitGroup(Map<String, NumberColumn> columns, StructType by, Map<String, ?> options) {
    roles = List.copyOf(columns.keySet());
    textRoles =
        columns.entrySet().stream()
            .filter(entry -> entry.getValue().kind() == Kind.TEXT)
            .map(Map.Entry::getKey)
            .toList();
    keys = by.size();
    collatedKeys =
        IntStream.range(0, keys)
            .filter(i -> Collations.isCollated(by.fields()[i].dataType()))
            .toArray();
    Map<String, ?> plain = new HashMap<>(options);
    plain.keySet().removeAll(NUMBER_COLUMNS);
    plain.remove("cluster");
    Object compact = plain.remove(COMPACT);
    isCompact =
        compact != null
            && new Entries(Map.of(COMPACT, compact)).request().under("option.").get(COMPACT).flag();
    shared = new Entries(plain);
    columns.forEach(
        (role, column) ->
            column.describe(role).forEach((name, text) -> shared.put("data." + name, text)));
    shared.put("data." + Layout.KEYS_ENTRY, Labels.join(List.of(by.fieldNames())));
  }

  /**
   * Settles how the models will be fitted. Bad options fail here, on the driver, and not in every
   * group. A gap that is kept makes all models additive, also those of groups without one, as in
   * the other hosts.
   */
  Values settle(Dataset<Row> rows) {
    Values settings = settings(rows);
    isCurve = !roles.contains("x2") && !settings.has("additive");
    return settings;
  }

  private Values settings(Dataset<Row> rows) {
    Values request = shared.request();
    roles.forEach(role -> request.put("data." + role));
    textRoles.forEach(role -> request.put("data." + role + "_labels", ""));
    Values settings = Operations.run("settings", request, new Monitor());
    if (isCompact) {
      Compaction.checkMethod(settings.get("method").choice(Method.class));
    }
    boolean keepsGaps =
        request.has("option.missing")
            && request.get("option.missing").choice(Missing.class) == Missing.KEEP;
    if (!keepsGaps || settings.has("additive")) {
      return settings;
    }
    if (rows.isStreaming()) {
      throw new LqrException(
          "a stream cannot be searched for gaps, so missing \"keep\" needs additive on");
    }
    List<Row> found = rows.where(isKeptGap(rows.columns())).takeAsList(1);
    if (found.isEmpty()) {
      return settings;
    }
    request.putAll("data.", new Buffer(found.iterator(), 1).columns(request));
    Values additive = Operations.run("settings", request, new Monitor());
    shared.put("option.additive", 1);
    // Else the option above would change the link's default.
    shared.put("option.link", additive.text("link"));
    return additive;
  }

  /** Whether a row of numbers lacks a predictor, and could otherwise be fitted. */
  private Column isKeptGap(String[] columns) {
    Column hasGap = functions.lit(false);
    Column isUsable = functions.lit(true);
    for (int c = 0; c < roles.size(); c++) {
      Column values = functions.col(columns[keys + c]);
      Column isMissing = values.isNull().or(functions.isnan(values));
      if (roles.get(c).startsWith("x")) {
        hasGap = hasGap.or(isMissing);
      } else {
        isUsable = isUsable.and(functions.not(isMissing));
        isUsable = roles.get(c).equals("weights") ? isUsable.and(values.gt(0)) : isUsable;
      }
    }
    return hasGap.and(isUsable);
  }

  @Override
  public Row call(Row key, Iterator<Row> rows) {
    long perRow = HeapBudget.bytesPerRow(roles.size(), isCurve);
    long inHeap = HeapBudget.rowsInHeap(perRow);
    long most =
        Math.min(
            inHeap,
            isCompact ? Limits.ROWS : Math.min(Limits.ROWS, HeapBudget.rowsInCell(roles.size())));
    Buffer group = new Buffer(rows, most);
    List<@Nullable Object> result = new ArrayList<>(group.key);
    Monitor monitor = new Monitor();
    if (group.count <= most) {
      result.addAll(HeapBudget.with(group.count * perRow, () -> fitted(group, monitor)));
    } else {
      result.addAll(
          failed(
              "the group has "
                  + group.count
                  + " rows, but "
                  + (most == inHeap
                      ? "an executor's heap has room for "
                          + most
                          + ", at "
                          + perRow
                          + " bytes each; raise spark.executor.memory (in local mode spark.driver.memory), or fit a sample"
                      : "a model can hold "
                          + most
                          + (isCompact ? "; fit a sample" : "; fit a sample, or give compact"))));
    }
    result.add(monitor.warnings().values().toArray(String[]::new));
    return RowFactory.create(result.toArray());
  }

  /** The model, its rows, and no problem. */
  private List<@Nullable Object> fitted(Buffer group, Monitor monitor) {
    try {
      Values request = shared.request();
      request.putAll("data.", group.columns(request));
      request.put("data." + KeyOrder.VALUES_ENTRY, KeyOrder.spelled(group.key.stream()));
      Values state = Operations.run("fit", request, monitor);
      Values fit = Operations.fitted(request, state);
      if (isCompact) {
        fit = Operations.run(COMPACT, fit.put("option.threads", 1), monitor);
      }
      ByteArrayOutputStream model = new ByteArrayOutputStream();
      SavedFiles.write(fit, Channels.newChannel(model));
      return Arrays.asList(model.toByteArray(), (long) state.numbers("rows")[0], null);
    } catch (LqrException e) {
      return failed(e.getMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<@Nullable Object> failed(@Nullable String problem) {
    return Arrays.asList(null, 0L, problem);
  }

  /** The rows of one group. If there are too many, they are only counted. */
  private final class Buffer {
    final List<@Nullable Object> key = new ArrayList<>();
    long count;
    private final List<double[]> numbers = new ArrayList<>();
    private final List<Map<String, Integer>> seen =
        Stream.<Map<String, Integer>>generate(LinkedHashMap::new).limit(roles.size()).toList();

    Buffer(Iterator<Row> rows, long most) {
      while (rows.hasNext()) {
        Row row = rows.next();
        keepLeastSpelling(key, row);
        if (++count <= most) {
          numbers.add(Numbers.tabulate(roles.size(), c -> number(row.get(keys + c), seen.get(c))));
        } else if (count == most + 1) {
          numbers.clear();
        }
      }
    }

    /** Once only, as it lets go of the rows. */
    Values columns(Values request) {
      Values data = new Values();
      for (String role : textRoles) {
        int column = roles.indexOf(role);
        Set<String> texts = seen.get(column).keySet();
        String collation = "data." + role + NumberColumn.COLLATION;
        UnaryOperator<String> speller = Collations.speller(request.textOr(collation, ""), texts);
        Values sorted = Labels.encode(role, texts.stream().map(speller).toArray(String[]::new));
        double[] codes = sorted.numbers(role);
        numbers.forEach(
            row -> row[column] = Double.isNaN(row[column]) ? Double.NaN : codes[(int) row[column]]);
        data.putAll("", sorted);
      }
      // A model holds its rows, and a retried task may get them in another order.
      numbers.sort(Arrays::compare);
      data.putAll("", Operations.table(NamedColumns.ofRows(roles, numbers)));
      numbers.clear();
      return data;
    }
  }

  /** The rows of a group may spell its key in several ways, and come in any order. */
  private void keepLeastSpelling(List<@Nullable Object> key, Row row) {
    if (key.isEmpty()) {
      IntStream.range(0, keys).forEach(i -> key.add(row.get(i)));
    }
    for (int i : collatedKeys) {
      if (String.valueOf(row.get(i)).compareTo(String.valueOf(key.get(i))) < 0) {
        key.set(i, row.get(i));
      }
    }
  }

  /** A text gets the next number if it was not seen before. */
  private static double number(@Nullable Object cell, Map<String, Integer> seen) {
    if (cell instanceof String text) {
      return seen.computeIfAbsent(text, label -> seen.size());
    }
    return cell instanceof Double value ? value : Double.NaN;
  }
}
