package org.localqr.internal.model.options;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Link;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;

/** Decides whether a model is additive, and refuses what then cannot be honoured. */
public final class Additivity {
  private Additivity() {}

  static Options resolved(Dataset data, Options given, boolean hasCalibration) {
    data.checkCategories();
    Optional<String> need = need(data);
    if (given.has(Option.ADDITIVE) ? !given.get(Option.ADDITIVE) : need.isEmpty()) {
      requireSurface(data, "a fit with additive off");
      return given;
    }
    String conflict =
        hasCalibration
            ? "a calibration"
            : given.get(Option.METHOD) != Method.BLEND
                ? "method \"" + Argument.label(given.get(Option.METHOD)) + '"'
                : Stream.of(Option.BANDWIDTH, Option.SCALE, Option.DEGREE)
                    .filter(given::has)
                    .map(option -> "a " + option.name)
                    .findFirst()
                    .orElse("");
    if (!conflict.isEmpty()) {
      throw new LqrException(
          need.map(text -> text + ", so the model is additive. ").orElse("")
              + (need.isEmpty() ? "an" : "An")
              + " additive model chooses its own smoothness, and cannot go with "
              + conflict
              + "; leave that out");
    }
    checkCategories(data, given);
    boolean isPlainSum = given.has(Option.ADDITIVE) && !given.has(Option.LINK);
    return (isPlainSum ? given.with(Option.LINK, Link.IDENTITY) : given).with(Option.ADDITIVE, 1);
  }

  /** Why the data fit no surface, if they do not. */
  private static Optional<String> need(Dataset data) {
    int count = data.predictors().size();
    return count > Limits.PREDICTORS
        ? Optional.of("x has " + count + " columns")
        : IntStream.range(0, count)
            .filter(axis -> data.predictor(axis).isCategorical())
            .mapToObj(axis -> data.describe(axis) + " holds categories")
            .findFirst();
  }

  public static void requireSurface(Dataset data, String what) {
    data.checkCategories();
    Optional<String> need = need(data);
    if (need.isPresent()) {
      throw new LqrException(
          need.get()
              + ", but "
              + what
              + " takes at most "
              + Limits.PREDICTORS
              + " predictors, all numeric");
    }
  }

  private static void checkCategories(Dataset data, Options given) {
    double[] periods = given.get(Option.PERIOD);
    List<ShapeSigns> shape = given.get(Option.SHAPE);
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      boolean hasPeriod = periods.length > 0 && periods[axis] > 0;
      boolean hasShape = !shape.isEmpty() && !shape.get(axis).isFree();
      if (data.predictor(axis).labels() != null && (hasPeriod || hasShape)) {
        throw new LqrException(
            data.describe(axis)
                + " holds categories, which have no order and so no "
                + (hasPeriod ? "period" : "shape")
                + "; leave that out, or give it as numbers");
      }
    }
  }
}
