package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Brings dates, times and durations into the units of their predictor. The text "kind.NAME" gives
 * the kind of the entry NAME, or of each of its values. "kind.x", "kind.x2" and so on give those of
 * the predictors, in place of the data's own.
 */
final class TimeUnits {
  private static final String PREFIX = "kind.";
  private static final Set<String> LENGTHS = Set.of("bandwidth", "bandwidths", "period");

  /** As days, this is the year 4707; as seconds, the twelfth day of 1970. */
  private static final double LARGEST_DAY = 1e6;

  private TimeUnits() {}

  static Values resolve(Values request, Job job) {
    Values kinds = request.under(PREFIX);
    Values resolved = request.without(PREFIX);
    for (String name : kinds.names()) {
      if (request.has(name)) {
        List<Kind> given = Arrays.stream(kinds.text(name).split(",")).map(Kind::of).toList();
        resolved.put(name, converted(request, name, given));
        if (request.has(name + "_zone") && given.get(0).isMoment()) {
          warnOfZones(
              request,
              "at",
              request.text(name + "_zone"),
              "x" + name.substring("at".length()),
              given.get(0),
              job);
        }
      }
    }
    return resolved;
  }

  /** The zone {@code own} of what was given is empty if that is read off a wall clock. */
  static void warnOfZones(
      Values request, String what, String own, String predictor, Kind given, Job job) {
    String fitted = "data." + predictor;
    if (!request.textOr(fitted + "_kind", "").equals(Argument.label(Kind.TIME))
        || !request.has(fitted + "_zone")) {
      return;
    }
    String zone = request.text(fitted + "_zone");

    if (own.isEmpty() && !zone.isEmpty() && (given == Kind.TIME || !zone.equals("UTC"))) {
      job.warn(
          "zone",
          what
              + " has no time zone, but "
              + describe(request, predictor)
              + " is in "
              + zone
              + "; "
              + what
              + " was taken as UTC, so give it a zone if it is not");
    } else if (zone.isEmpty() && !own.isEmpty() && !own.equals("UTC")) {
      job.warn(
          "zone",
          what
              + " is in the time zone "
              + own
              + ", but "
              + describe(request, predictor)
              + " has none, and was taken as UTC");
    }
  }

  private static String describe(Values request, String predictor) {
    String name = request.textOr("data." + predictor + "_name", predictor);
    return new Variable(Column.of(), name, null, null, null).describe(predictor);
  }

  private static double[] converted(Values request, String entry, List<Kind> given) {
    double[] values = request.numbers(entry);
    String name = entry.replaceFirst("^(option|data)\\.", "").replaceFirst("^at\\d+$", "at");
    if (!LENGTHS.contains(name) && !name.equals("at") && !name.equals("x")) {
      throw new LqrException(name + " must hold plain numbers, and no date or duration");
    }
    boolean several = request.has("data.x2");
    if (several && name.startsWith("bandwidth")) {
      throw new LqrException(
          name
              + " counts in robust standard deviations with several predictors, so it cannot be a duration");
    }
    if (several && entry.startsWith("option.")) {
      return Numbers.tabulate(
          values.length,
          axis -> {
            Kind kind = given.get(Math.min(axis, given.size() - 1));
            return kind.in(
                target(request, NamedColumns.numbered("x", axis), name, kind), values[axis]);
          });
    }
    String predictor = entry.startsWith("at") ? "x" + entry.substring(2) : "x";
    List<Kind> targets =
        given.stream().map(kind -> target(request, predictor, name, kind)).toList();
    return Numbers.tabulate(
        values.length,
        i -> {
          int position = Math.min(i, given.size() - 1);
          return given.get(position).in(targets.get(position), values[i]);
        });
  }

  /** The kind of a predictor, which must suit what was given. */
  static Kind target(Values request, String predictor, String name, Kind given) {
    if (given == Kind.NUMBER) {
      return given;
    }
    if (LENGTHS.contains(name) && given.isMoment()) {
      throw new LqrException(
          name
              + " is a length, so it must be a number or a duration, but is a "
              + Argument.label(given));
    }
    Kind target = kindOf(request, predictor, given);
    if (LENGTHS.contains(name) ? target == Kind.NUMBER : !target.accepts(given)) {
      throw new LqrException(
          name
              + " holds a "
              + Argument.label(given)
              + ", but "
              + describe(request, predictor)
              + " holds "
              + target.plural());
    }
    return target;
  }

  private static Kind kindOf(Values request, String predictor, Kind given) {
    for (String entry : List.of(PREFIX + predictor, "data." + predictor + "_kind")) {
      if (request.has(entry)) {
        return Kind.of(request.text(entry));
      }
    }
    // Scripts fit on days or seconds as bare numbers, and Spark's models of 0.1.0 name no kind.
    if (!request.has("data." + predictor) || !given.isMoment()) {
      return given;
    }
    return reach(request, predictor).anyMatch(x -> Math.abs(x) > LARGEST_DAY)
        ? Kind.TIME
        : Kind.DATE;
  }

  /** The ends of a fit's predictor, which are known without its rows; or else all its values. */
  private static DoubleStream reach(Values request, String predictor) {
    List<String> all = request.numbered("data.x");
    int axis = all.indexOf("data." + predictor);
    for (String entry : List.of("fit.range", "fit.groups.values.range")) {
      if (request.has(entry)) {
        double[] ends = request.numbers(entry);
        return IntStream.range(0, ends.length)
            .filter(i -> i % all.size() == axis)
            .mapToDouble(i -> ends[i]);
      }
    }
    return Arrays.stream(request.numbers("data." + predictor));
  }
}
