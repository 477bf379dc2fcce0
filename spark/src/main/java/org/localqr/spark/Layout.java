package org.localqr.spark;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/**
 * What the driver must know of a model to plan a query: its keys, predictors and settings.
 *
 * @param kinds of the predictors; none for the models of 0.1.0
 * @param settings those options of the fit that decide which queries it can answer, and how
 */
record Layout(List<String> by, List<String> x, List<Kind> kinds, Values settings) {
  /** The entry of a model that names the keys, for formats that lose a column's metadata. */
  static final String KEYS_ENTRY = "keys";

  private static final String PREDICTORS_KEY = "localqr.x";
  private static final String KINDS_KEY = "localqr.kinds";
  private static final String BY_KEY = "localqr.by";
  private static final String SETTING_KEY = "localqr.fit.";
  private static final List<String> NUMBERS = List.of("tau", "degree", "noncrossing", "additive");
  private static final List<String> TEXTS = List.of("method", "loss");

  Metadata metadata() {
    MetadataBuilder about = new MetadataBuilder();
    NUMBERS.stream()
        .filter(settings::has)
        .forEach(name -> about.putDoubleArray(SETTING_KEY + name, settings.numbers(name)));
    TEXTS.forEach(name -> about.putString(SETTING_KEY + name, settings.text(name)));
    // As JSON, an empty array would lose its type.
    if (!kinds.isEmpty()) {
      about.putStringArray(KINDS_KEY, kinds.stream().map(Argument::label).toArray(String[]::new));
    }
    return about
        .putStringArray(PREDICTORS_KEY, x.toArray(String[]::new))
        .putStringArray(BY_KEY, by.toArray(String[]::new))
        .build();
  }

  /** What the metadata of a column of models say, if the storage has kept them. */
  static Optional<Layout> declared(Metadata about) {
    if (!about.contains(BY_KEY)) {
      return Optional.empty();
    }
    return Optional.of(
        new Layout(
            List.of(about.getStringArray(BY_KEY)),
            List.of(about.getStringArray(PREDICTORS_KEY)),
            about.contains(KINDS_KEY)
                ? Arrays.stream(about.getStringArray(KINDS_KEY)).map(Kind::of).toList()
                : List.of(),
            about.contains(SETTING_KEY + "tau") ? settingsIn(about) : settingsOfOld(about)));
  }

  /** That of a saved fit, with the keys to assume if it names none. */
  static Layout of(Values saved, List<String> assumedKeys) {
    Values data = saved.under("data.");
    return new Layout(
        data.has(KEYS_ENTRY) ? Labels.split(data.text(KEYS_ENTRY)) : assumedKeys,
        predictorsOf(saved),
        data.numberedTexts("x", "_kind").stream().map(Kind::of).toList(),
        settingsOf(saved));
  }

  static List<String> predictorsOf(Values saved) {
    return saved.numberedTexts("data.x", "_name");
  }

  private static Values settingsIn(Metadata about) {
    Values settings = new Values();
    NUMBERS.stream()
        .filter(name -> about.contains(SETTING_KEY + name))
        .forEach(name -> settings.put(name, about.getDoubleArray(SETTING_KEY + name)));
    TEXTS.forEach(name -> settings.put(name, about.getString(SETTING_KEY + name)));
    return settings;
  }

  /** The metadata of 0.1.0 only count the levels, which is enough if no group has a model. */
  private static Values settingsOfOld(Metadata about) {
    int levels = (int) about.getLong("localqr.levels");
    return new Values().put("tau", Numbers.tabulate(levels, k -> (k + 1.0) / (levels + 1)));
  }

  private static Values settingsOf(Values saved) {
    Values settings = new Values();
    Values fit = saved.under("fit.");
    NUMBERS.stream().filter(fit::has).forEach(name -> settings.put(name, fit.numbers(name)));
    TEXTS.forEach(name -> settings.put(name, fit.text(name)));
    return settings;
  }

  /** How many values a query gives for each row. */
  int valuesPerRow(String operation, Entries options) {
    Values request =
        options
            .request()
            .putAll("fit.", settings)
            .put("query", operation)
            .put("predictors", x.size());
    return (int) Operations.run("query_size", request, new Monitor()).numbers("size")[0];
  }

  void checkComparison(String operation, Entries options) {
    Operations.run(
        "check_comparison",
        options
            .request()
            .putAll("fit.", settings)
            .put("query", operation)
            .put("predictors", x.size()),
        new Monitor());
  }

  /** Here a mismatch is a plain error, where in a task it would fail the whole job. */
  void check(Map<String, NumberColumn> given) {
    for (int axis = 0; axis < kinds.size(); axis++) {
      NumberColumn column = given.get(x.get(axis));
      if (column != null && !kinds.get(axis).accepts(column.kind())) {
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
