package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.model.options.BreakPlaces;
import org.localqr.internal.run.Job;

/**
 * Puts the options that have a value for each predictor into the order of the predictors. A host
 * sends the parts of such an option as it was given them: "part.period", "part.period2" and so on,
 * each with any "_name". A name that was an integer has an "_index" too.
 */
final class PredictorOptions {
  private static final String PREFIX = "part.";
  private static final String SHAPE = "shape";
  private static final String BREAKS = "breaks";
  private static final List<String> OPTIONS = List.of(SHAPE, BREAKS, "period", "at");

  private final Values request;
  private final String option;
  private final List<String> parts;
  private final List<String> names;
  private final List<String> predictors;

  private PredictorOptions(Values request, String option) {
    this.request = request;
    this.option = option;
    parts = request.numbered(PREFIX + option);
    names = parts.stream().map(part -> request.textOr(part + "_name", "")).toList();
    predictors = ResultCodec.readData(request).names();
  }

  static Values resolve(Values request, Job job) {
    Values resolved = request.without(PREFIX).without("kind." + PREFIX);
    OPTIONS.stream()
        .filter(option -> request.has(PREFIX + option))
        .forEach(option -> new PredictorOptions(request, option).putInto(resolved, job));
    return resolved;
  }

  private void putInto(Values resolved, Job job) {
    boolean byName = !isInOrder(job);
    List<List<String>> ofAxes = byName ? byPredictor() : List.of(parts);
    if (option.equals(SHAPE)) {
      resolved.put(
          "option." + SHAPE, ofAxes.stream().map(this::words).collect(Collectors.joining(";")));
      return;
    }
    if (option.equals(BREAKS)) {
      resolved.put(
          "option." + BREAKS,
          BreakPlaces.text(
              IntStream.range(0, ofAxes.size())
                  .mapToObj(axis -> breaks(ofAxes.get(axis), axis, byName, job))
                  .toList()));
      return;
    }
    List<String> kinds = new ArrayList<>();
    DoubleStream.Builder values = DoubleStream.builder();
    for (List<String> own : ofAxes) {
      int before = kinds.size();
      for (String part : own) {
        for (double value : argument(part).column().values()) {
          values.add(value);
          kinds.add(request.textOr("kind." + part, "number"));
        }
      }
      if (byName && own.isEmpty()) {
        values.add(Double.NaN);
        kinds.add("number");
      } else if (byName && kinds.size() != before + 1) {
        throw new LqrException(
            option + " must have one value for " + Names.shown(request.text(own.get(0) + "_name")));
      }
    }
    double[] all = values.build().toArray();
    if (!byName || !Arrays.stream(all).allMatch(Double::isNaN)) {
      resolved.put("option." + option, all);
    }
    if (kinds.stream().anyMatch(kind -> !kind.equals("number"))) {
      resolved.put("kind.option." + option, String.join(",", kinds));
    }
  }

  private BreakPlaces breaks(List<String> own, int axis, boolean byName, Job job) {
    DoubleStream.Builder places = DoubleStream.builder();
    for (String part : own) {
      if (request.isText(part)) {
        argument(part)
            .require(
                own.size() == 1 && List.of("auto", "none").contains(request.text(part)),
                BreakPlaces.WANTED);
        return request.text(part).equals("auto") ? BreakPlaces.AUTO : BreakPlaces.at();
      }
      argument(part)
          .require(
              byName || predictors.size() == 1 || request.numbers(part).length == 0,
              "given by the name of its predictor");
      Kind kind = Kind.of(request.textOr("kind." + part, "number"));
      Kind target = TimeUnits.target(request, NamedColumns.numbered("x", axis), option, kind);
      if (kind == Kind.DATE) {
        TimeUnits.warnOfZones(request, option, "", NamedColumns.numbered("x", axis), kind, job);
      }
      Arrays.stream(request.numbers(part)).forEach(x -> places.add(kind.in(target, x)));
    }
    return own.isEmpty() ? BreakPlaces.AUTO : BreakPlaces.at(places.build().toArray());
  }

  private Argument argument(String part) {
    return new Argument(option, request.get(part).value());
  }

  private String words(List<String> own) {
    for (String part : own) {
      argument(part).require(request.isText(part), "text, such as \"increasing\"");
      // A semicolon would pass for the start of the next predictor's words.
      argument(part).require(!request.text(part).contains(";"), "free of semicolons");
    }
    return own.stream().map(request::text).collect(Collectors.joining(", "));
  }

  /**
   * Whether the parts have no names, or only such as R's vectors pick up by the way, which the host
   * marks as "loose".
   */
  private boolean isInOrder(Job job) {
    if (names.stream().allMatch(String::isEmpty)) {
      return true;
    }
    if (option.equals(BREAKS) && request.has("loose." + option) && predictors.size() == 1) {
      return true;
    }
    int[] axes = IntStream.range(0, parts.size()).map(this::axisOf).toArray();
    if (!request.has("loose." + option)
        || axes.length != predictors.size()
        || IntStream.range(0, axes.length).anyMatch(i -> axes[i] >= 0 && axes[i] != i)) {
      return false;
    }
    if (IntStream.range(0, axes.length).anyMatch(i -> axes[i] < 0 && !names.get(i).isEmpty())) {
      job.warn("names", NameMatch.pairedByPosition(option, names, predictors));
      return true;
    }
    return names.contains("");
  }

  private List<List<String>> byPredictor() {
    List<List<String>> ofAxes =
        Stream.<List<String>>generate(ArrayList::new).limit(predictors.size()).toList();
    for (int i = 0; i < parts.size(); i++) {
      if (names.get(i).isEmpty()) {
        throw new LqrException(
            option + " must name the predictor of each of its parts, or of none");
      }
      int axis = axisOf(i);
      if (axis < 0) {
        throw NameMatch.noPredictor(names.get(i), predictors, option);
      }
      ofAxes.get(axis).add(parts.get(i));
    }
    return ofAxes;
  }

  /** By name, or else by index, or as x1, x2 and so on. -1 if there is none. */
  private int axisOf(int part) {

    boolean isIndex = request.has(parts.get(part) + "_index");
    // In R, c(x = c(3, 7)) has the names x1 and x2.
    boolean mayBeRole = !(option.equals(BREAKS) && request.has("loose." + option));
    return NameMatch.predictor(
        names.get(part),
        predictors,
        option,
        axis ->
            mayBeRole ? List.of(isIndex ? Integer.toString(axis) : "x" + (axis + 1)) : List.of());
  }
}
