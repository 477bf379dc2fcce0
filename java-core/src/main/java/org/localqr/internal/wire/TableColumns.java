package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.run.Job;

/**
 * Which columns of a table of points are the predictors, the keys of the groups, and y.
 *
 * @param keys -1 for one that the table lacks
 * @param response -1 if the table has none
 * @param keyCaution says that the table has only some keys, or is empty
 */
record TableColumns(NameMatch predictors, int[] keys, int response, String keyCaution) {
  /** Marks a fit that was read from a file, whose user may not know how its call was written. */
  static final String LOADED = "loaded";

  /**
   * For the operation "match", by which a host learns which columns to convert and send. Without a
   * "fallback", the host finds the predictors itself, as R does for a formula. Without "names", the
   * answer is only the caution for points that have none.
   */
  static Values answer(Values request) {
    if (!request.has("names")) {
      return new Values()
          .put("caution", NameMatch.ofUnnamedPoints(ResultCodec.readData(request).names()));
    }
    TableColumns found = of(request, Labels.split(request.text("names")), request.has("partial"));
    return new Values()
        .put("predictors", Arrays.stream(found.predictors.positions()).asDoubleStream().toArray())
        .put("keys", Arrays.stream(found.allKeys()).asDoubleStream().toArray())
        .put("each_key", Arrays.stream(found.keys).asDoubleStream().toArray())
        .put("response", found.response)
        .put("key_caution", found.keyCaution)
        .put("caution", found.predictors.caution());
  }

  /** Empty unless the table has them all. */
  private int[] allKeys() {
    return Arrays.stream(keys).allMatch(position -> position >= 0) ? keys : new int[0];
  }

  /** For a host that sends a whole table, with the names "at_name", "at2_name" and so on. */
  static Values aligned(Values request, boolean isPartial, Job job) {
    List<String> entries = request.numbered("at");
    List<String> names = request.numberedTexts("at", "_name");
    if (names.isEmpty()) {
      if (request.has(LOADED) && request.has("unnamed_points")) {
        warn(NameMatch.ofUnnamedPoints(ResultCodec.readData(request).names()), job);
      }
      return request;
    }
    TableColumns found =
        of(request.copy().put("fallback", NameMatch.Fallback.POSITION), names, isPartial);
    warn(found.predictors.caution(), job);
    boolean isReference = request.textOr("table", "").equals("reference");
    int[] keys = isReference ? found.keys : found.allKeys();
    warn(
        request.has("by") || (isReference && Arrays.stream(keys).anyMatch(key -> key >= 0))
            ? ""
            : found.keyCaution,
        job);
    Values aligned = request.without("at").without("kind.at").without("numerals.at");
    aligned.putColumn(
        "at_y",
        request,
        request.has("response") && found.response >= 0 ? entries.get(found.response) : "at_y");
    if (request.has("response")) {
      Dataset data = ResultCodec.readData(request);
      for (Role role : Marks.ROLES) {
        int place = NameMatch.find(List.of(data.name(role)), names, "data")[0];
        aligned.putColumn(markOf(role), request, place >= 0 ? entries.get(place) : markOf(role));
      }
    }
    int[] positions = found.predictors.positions();
    for (int axis = 0; axis < positions.length; axis++) {
      if (positions[axis] >= 0) {
        aligned.putColumn(NamedColumns.numbered("at", axis), request, entries.get(positions[axis]));
      }
    }
    for (int key = 0; key < keys.length && !request.has("by"); key++) {
      if (keys[key] < 0) {
        aligned.put("some_keys", "yes");
        continue;
      }
      String name = NamedColumns.numbered("by", key);
      aligned.putColumn(name, request, entries.get(keys[key]));
      if (aligned.has("kind." + name)) {
        aligned.put(name + "_kind", aligned.text("kind." + name));
      }
    }
    return (isPartial ? aligned.put("partial", 1) : aligned).without("kind.by");
  }

  /** The entry of the marks of some points. */
  static String markOf(Role role) {
    return "at_" + role.label;
  }

  private static void warn(String caution, Job job) {
    if (!caution.isEmpty()) {
      job.warn("names", caution);
    }
  }

  /** With {@code isPartial}, any of the predictors will do. */
  private static TableColumns of(Values request, List<String> names, boolean isPartial) {
    Dataset data = ResultCodec.readData(request);
    String table = request.textOr("table", "at");
    List<String> wanted = data.names();
    // Results call the groups "group", so that is a name of those that have none.
    boolean isGroup =
        data.keyNames().equals(List.of(Role.GROUP.label))
            && !names.contains(Role.GROUP.label)
            && !wanted.contains("group");
    int[] keys = NameMatch.find(isGroup ? List.of("group") : data.keyNames(), names, table);
    boolean hasKeys = Arrays.stream(keys).allMatch(position -> position >= 0);

    String y = request.textOr("response", "");
    int response = y.isEmpty() ? -1 : NameMatch.find(List.of(y), names, table)[0];
    response = wanted.contains(y) ? -1 : response;

    Set<Integer> others = new HashSet<>(Set.of(response));
    Arrays.stream(keys).filter(key -> hasKeys || isPartial).forEach(others::add);
    int[] byName = NameMatch.find(wanted, names, table);
    // A key can be a predictor too.
    Arrays.stream(byName).forEach(others::remove);
    // A reference may name only a group.
    boolean areFound =
        isPartial
            && IntStream.concat(
                    Arrays.stream(byName),
                    Arrays.stream(table.equals("reference") ? keys : new int[0]))
                .anyMatch(position -> position >= 0);
    if (areFound) {
      List<String> spare =
          IntStream.range(0, names.size())
              .filter(i -> !others.contains(i))
              .mapToObj(names::get)
              .toList();
      NameMatch.refuseMisspelt(wanted, spare, table);
      if (table.equals("reference") && Arrays.stream(byName).anyMatch(position -> position < 0)) {
        NameMatch.refuseUnused(
            Stream.concat(wanted.stream(), data.keyNames().stream()).toList(),
            IntStream.range(0, names.size())
                .filter(
                    i ->
                        !others.contains(i)
                            && Arrays.stream(byName).noneMatch(position -> position == i))
                .mapToObj(names::get)
                .toList());
      }
    }
    return new TableColumns(
        areFound || !request.has("fallback")
            ? new NameMatch(byName, "")
            : NameMatch.of(
                wanted,
                areNamed(data),
                names,
                others,
                table,
                request.get("fallback").choice(NameMatch.Fallback.class)),
        keys,
        response,
        hasKeys ? "" : keyCaution(data, names, table));
  }

  /** For a table that lacks a key. A key that is a predictor too says nothing of what was meant. */
  private static String keyCaution(Dataset data, List<String> names, String table) {
    List<String> keys = data.keyNames();
    int[] found = NameMatch.find(keys, names, table);
    boolean areMeant =
        keys.stream().anyMatch(key -> NameMatch.hasLookAlike(key, names, data.names()));
    return IntStream.range(0, found.length)
        .filter(key -> areMeant && found[key] < 0)
        .mapToObj(key -> Names.noColumn(table, keys.get(key), names) + "; so it names no group")
        .findFirst()
        .orElse("");
  }

  /** Hosts call the columns of a matrix x1, x2 and so on. Columns with one name have none. */
  private static boolean areNamed(Dataset data) {
    List<String> names = data.names();
    return data.predictor(0).name() != null
        && Set.copyOf(names).size() == names.size()
        && (names.size() == 1
            || IntStream.range(0, names.size()).anyMatch(i -> !names.get(i).equals("x" + (i + 1))));
  }
}
