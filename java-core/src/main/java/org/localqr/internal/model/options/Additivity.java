package org.localqr.internal.model.options;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Link;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.Missing;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;

/** Decides whether a model is additive, and refuses what then cannot be honoured. */
public final class Additivity {
  private Additivity() {}

  static Options resolved(Dataset data, Options given, boolean hasCalibration) {
    data.checkCategories();
    Optional<String> need = need(data, given);
    if (!isAdditive(data, given)) {
      requireSurface(data, "a fit with additive off");
      if (need.isPresent()) {
        throw new LqrException(
            need.get() + ", but a fit with additive off cannot hold them; leave one of them out");
      }
      if (given.get(Option.LINK) == Link.LOG) {
        throw new LqrException(
            "link \"log\" is for a model of terms, but this fit is a "
                + (given.predictors() > 1 ? "surface" : "curve")
                + "; additive = TRUE gives a model of terms, or else fit log(y) and exponentiate"
                + " its quantiles");
      }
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
    checkLink(given);
    checkPairs(data, given);
    boolean isPlainSum = given.has(Option.ADDITIVE);
    Options own =
        isPlainSum && !given.has(Option.LINK) ? given.with(Option.LINK, Link.IDENTITY) : given;
    own =
        isPlainSum || given.has(Option.INTERACTIONS)
            ? own
            : own.with(Option.INTERACTIONS, Interactions.AUTO.argument());
    return own.with(Option.ADDITIVE, 1);
  }

  public static boolean isAdditive(Dataset data, Options given) {
    return given.has(Option.ADDITIVE) ? given.get(Option.ADDITIVE) : need(data, given).isPresent();
  }

  private static Optional<String> need(Dataset data, Options given) {
    return need(data)
        .or(() -> keptGaps(data, given))
        .or(
            () ->
                Optional.of("interactions are given")
                    .filter(text -> given.has(Option.INTERACTIONS)));
  }

  private static void checkPairs(Dataset data, Options given) {
    List<ShapeSigns> shape = given.get(Option.SHAPE);
    for (int axis = 0; axis < shape.size(); axis++) {
      int own = axis;
      if (!shape.get(axis).isFree()
          && given.get(Option.INTERACTIONS).named().stream().anyMatch(pair -> pair.has(own))) {
        throw new LqrException(
            data.name(axis)
                + " has a shape, which a pair in interactions could undo; leave one of them out");
      }
    }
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

  /** A gap in a row that is left out anyway changes nothing. */
  private static Optional<String> keptGaps(Dataset data, Options given) {
    return given.get(Option.MISSING) == Missing.DROP
        ? Optional.empty()
        : data.firstWithGaps().stream()
            .mapToObj(axis -> data.describe(axis) + " has gaps and missing is \"keep\"")
            .findFirst();
  }

  private static void checkLink(Options given) {
    if (given.get(Option.LINK) != Link.LOG) {
      return;
    }
    if (given.get(Option.LOSS) == Loss.SQUARED) {
      throw new LqrException(
          "link \"log\" cannot go with loss \"squared\", as the mean of log(y) is not the log of"
              + " the mean; leave one of them out");
    }
    for (ShapeSigns signs : given.get(Option.SHAPE)) {
      if (signs.curvature() != 0) {
        throw new LqrException(
            "link \"log\" cannot go with a "
                + (signs.curvature() > 0 ? "convex" : "concave")
                + " shape, as log(y) does not bend as y does; leave one of them out");
      }
    }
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
