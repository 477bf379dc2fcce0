package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Places;
import org.localqr.internal.run.Job;

/**
 * Reads the points of a request, and numbers their categories and groups as the fit does. The
 * predictors are "at", "at2" and so on, and the keys of the groups "by", "by2" and so on.
 */
final class PointReader {
  private final Values request;
  private final Dataset data;
  private final Job job;
  private final List<String> unseen = new ArrayList<>();

  PointReader(Values request, Dataset data, Job job) {
    this.request = request;
    this.job = job;
    this.data = data;
  }

  /** With {@code isPartial}, some predictors may be left out. */
  Places places(boolean isPartial) {
    Places places = predictors(isPartial);
    if (request.has("by") && places.at().isEmpty()) {
      throw new LqrException("by names the group of each point, so it needs at");
    }
    return request.has("by") ? withGroups(places, groups(places.at().get(0).size())) : places;
  }

  /** The reference of a contrast. Any keys that it lacks are those of the points that it is for. */
  Places reference(Places at) {
    Places places = predictors(request.has("partial"));
    int keys = Math.max(1, data.keyNames().size());
    List<String> lacking =
        IntStream.range(0, keys)
            .mapToObj(key -> NamedColumns.numbered("by", key))
            .filter(key -> !request.has(key))
            .toList();
    if (lacking.size() == keys) {
      return places;
    }
    Values whole = request.copy();
    for (int key = 0; key < keys && request.has("some_keys"); key++) {
      if (lacking.contains(NamedColumns.numbered("by", key))) {
        whole.putAll("", Labels.encode(NamedColumns.numbered("by", key), keyOf(at, key)));
      }
    }
    PointReader completed = new PointReader(whole, data, job);
    completed.unseen.addAll(unseen);
    double[] groups = completed.groups(1);
    if (completed.unseen.size() > unseen.size()) {
      throw new LqrException(
          "reference names the group "
              + Names.quoted(completed.unseen.get(unseen.size()))
              + ", but the groups are "
              + Names.nearestFirst(completed.unseen.get(unseen.size()), data.labels()));
    }
    return withGroups(places, groups);
  }

  private @Nullable String[] keyOf(Places at, int key) {
    Column by = at.by();
    if (by == null && !at.at().isEmpty()) {
      throw new LqrException(
          "reference has only some keys of the groups, so at must have them all");
    }
    double[] groups = by != null ? by.values() : data.get(Role.GROUP).values().values();
    return Arrays.stream(groups)
        .mapToObj(
            group -> group >= 0 ? LabelColumn.parts(data.labels().get((int) group)).get(key) : null)
        .toArray(String[]::new);
  }

  private static Places withGroups(Places places, double[] groups) {
    return new Places(places.at(), places.y(), Column.of(groups), places.remarks());
  }

  private Places predictors(boolean isPartial) {
    int sent = request.numbered("at").size();
    int count = isPartial ? data.predictors().size() : sent;
    Map<Integer, Column> given = new TreeMap<>();
    for (int axis = 0; axis < Math.max(count, sent); axis++) {
      if (request.has(NamedColumns.numbered("at", axis))) {
        given.put(axis, predictor(axis));
      }
    }
    List<Column> at = new ArrayList<>(given.values());
    int size = at.isEmpty() ? 1 : at.get(0).size();
    Set<Integer> omitted = new HashSet<>();
    for (int axis = 0; axis < count && !given.isEmpty(); axis++) {
      if (!given.containsKey(axis)) {
        omitted.add(axis);
        at.add(axis, Column.of(Numbers.filled(size, Double.NaN)));
      }
    }
    return new Places(
        at,
        request.has("at_y") ? request.column("at_y") : null,
        null,
        new Places.Remarks(unseen, omitted, request.has("own_points"), false));
  }

  private Column predictor(int axis) {
    String entry = NamedColumns.numbered("at", axis);
    boolean hasLabels = request.has(entry + "_labels") || Labels.areNumbers(request, entry);
    // The query says what is wrong with a column too many.
    if (axis >= data.predictors().size() || !(hasLabels || data.predictor(axis).isCategorical())) {
      return request.column(entry);
    }
    if (!data.predictor(axis).isCategorical()) {
      return truthValues(Labels.read(request, entry), axis);
    }
    LabelIndex index = new LabelIndex(Objects.requireNonNull(data.predictor(axis).labels()));
    LabelColumn asked = Labels.read(request, entry);
    if (!hasLabels && !asked.labels().isEmpty() && !index.hasNumbers()) {
      throw new LqrException(
          "at holds numbers, but "
              + data.describe(axis)
              + " holds categories; give their labels as text");
    }
    return Column.of(
        numbered(asked, label -> index.find(label, asked.areNumbers()), label -> label));
  }

  /** A predictor of numbers has labels only if it holds true and false. */
  private Column truthValues(LabelColumn asked, int axis) {
    List<String> labels = data.predictor(axis).labels();
    LabelIndex index = new LabelIndex(Objects.requireNonNullElse(labels, List.of()));
    double[] values =
        asked.labels().stream().mapToDouble(label -> index.find(label, false)).toArray();
    if (labels == null || Arrays.stream(values).anyMatch(value -> value == LabelIndex.UNSEEN)) {
      String held = labels == null ? "numbers" : "true and false";
      throw new LqrException(
          "at holds text, but " + data.describe(axis) + " holds " + held + "; convert it first");
    }
    return Column.of(asked.recoded(values));
  }

  /** See {@link Places.Remarks} for the labels that are not found. */
  private double[] numbered(
      LabelColumn asked, ToIntFunction<String> find, UnaryOperator<String> shown) {
    double[] numbers = new double[asked.labels().size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = find.applyAsInt(asked.labels().get(i));
      if (numbers[i] == LabelIndex.UNSEEN) {
        unseen.add(shown.apply(asked.labels().get(i)));
        numbers[i] = -unseen.size();
      }
    }
    return asked.recoded(numbers);
  }

  /** The number of the one group that "by" names. */
  int group() {
    if (data.labels().isEmpty()) {
      throw new LqrException("the fit has no groups; fit it with by to get some");
    }
    double[] numbers = groups(1);
    if (numbers.length != 1 || !(numbers[0] >= 0)) {
      throw new LqrException(
          numbers.length != 1
              ? "give the label of one group, but there are " + numbers.length
              : "there is no group "
                  + (unseen.isEmpty() ? "with a missing label" : Names.quoted(unseen.get(0))));
    }
    return (int) numbers[0];
  }

  /** The number of each point's group. A single label stands for all points. */
  private double[] groups(int points) {
    if (data.labels().isEmpty()) {
      throw new LqrException("by was given, but the fit has no groups");
    }
    List<Key> given = keys().stream().map(key -> Key.read(request, key)).toList();
    int size =
        given.stream()
            .mapToInt(key -> key.column().codes().length)
            .filter(length -> length != 1)
            .findFirst()
            .orElse(points);
    LabelColumn asked =
        LabelColumn.combined(
            "by", given.stream().map(key -> repeated(key.column(), size)).toList());
    return numbered(asked, new GroupIndex(data, given)::find, label -> Key.full(given, label));
  }

  private static LabelColumn repeated(LabelColumn key, int size) {
    return key.codes().length == 1
        ? new LabelColumn(Numbers.filled(size, key.codes()[0]), key.labels(), key.areNumbers())
        : key;
  }

  /** The entries of the keys, in the order of the fit's. */
  private List<String> keys() {
    List<String> entries = request.numbered("by");
    List<String> names = entries.stream().map(key -> request.textOr(key + "_name", "")).toList();
    List<String> wanted = data.keyNames();
    boolean areNamed =
        Set.copyOf(wanted).size() == wanted.size()
            && wanted.stream().anyMatch(name -> !name.equals(Role.GROUP.label));
    // One column for several keys holds the labels of their combinations, as results show them.
    boolean areJoined = names.size() == 1 && !wanted.contains(names.get(0)) && wanted.size() > 1;
    if (!areNamed || areJoined || names.stream().allMatch(String::isEmpty)) {
      return entries;
    }
    boolean areLoose =
        request.has("loose.by") || names.contains("") || wanted.contains(Role.GROUP.label);
    NameMatch match =
        NameMatch.of(
            wanted,
            true,
            names,
            Set.of(),
            "by",
            areLoose ? NameMatch.Fallback.POSITION : NameMatch.Fallback.SINGLE);
    if (!match.caution().isEmpty()) {
      job.warn("names", match.caution());
    }
    return Arrays.stream(match.positions()).mapToObj(entries::get).toList();
  }
}
