package org.localqr.internal.wire;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Names;
import org.localqr.internal.run.Job;

/** Bounds that have names, which come in parts as the {@link PredictorOptions} do. */
final class NamedBounds {
  private static final String PARTS = "part.bounds";
  private static final List<Pattern> ENDS =
      List.of(Pattern.compile("(?i)lower|min\\.?"), Pattern.compile("(?i)upper|max\\.?"));

  /** No name, or one that quantiles pick up by the way. */
  private static final Pattern INCIDENTAL = Pattern.compile("[\\d.]*%?");

  private NamedBounds() {}

  static Values resolve(Values request, Job job) {
    List<String> parts = request.numbered(PARTS);
    if (parts.isEmpty()) {
      return request;
    }
    List<String> names = parts.stream().map(part -> request.textOr(part + "_name", "")).toList();
    int[] ends = names.stream().mapToInt(NamedBounds::endOf).toArray();
    boolean byName = IntStream.of(ends).filter(end -> end >= 0).distinct().count() == ends.length;
    boolean byPosition = ends.length == 2 && ends[0] != 1 && ends[1] != 0;
    if (!byName && !byPosition) {
      throw new LqrException(
          "bounds must be named lower and upper, or min and max, but has "
              + Names.listed(names.stream().map(Names::shown)));
    }
    if (names.stream().anyMatch(name -> endOf(name) < 0 && !INCIDENTAL.matcher(name).matches())) {
      job.warn(
          "names",
          "bounds has "
              + Names.listed(names.stream().map(Names::shown))
              + ", which were taken as lower and upper, by position");
    }
    double[] bounds = {Double.NaN, Double.NaN};
    for (int i = 0; i < ends.length; i++) {
      Argument given = new Argument("bounds", request.get(parts.get(i)).value());
      double[] values = given.column().values();
      given.require(
          values.length == 1 && !request.has("kind." + parts.get(i)),
          "one plain number for each end");
      bounds[byName ? ends[i] : i] = values[0];
    }
    return request.copy().put("option.bounds", bounds);
  }

  /** 0 for the lower one, 1 for the upper one, and else -1. */
  private static int endOf(String name) {
    return ENDS.get(0).matcher(name).matches() ? 0 : ENDS.get(1).matcher(name).matches() ? 1 : -1;
  }
}
