package org.localqr.internal.model.options;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.Shape;
import org.localqr.internal.data.Argument;

/**
 * The shape along one predictor: the signs of its slope and of its curvature, each 0 if free. As
 * text, the words of a predictor are joined by commas, and the predictors by semicolons.
 */
public record ShapeSigns(int slope, int curvature) {
  public static final ShapeSigns FREE = new ShapeSigns(0, 0);

  static List<ShapeSigns> parse(Argument given, int predictors) {
    String[] parts = given.text().split(";", -1);
    if (parts.length == 1 && predictors > 1) {
      throw new LqrException(
          "with several predictors, give shape by the name of each predictor that has one");
    }
    given.require(parts.length <= predictors, "for no more predictors than x has");
    return Arrays.stream(Arrays.copyOf(parts, predictors))
        .map(part -> part == null || (part.isBlank() && predictors > 1) ? FREE : ofWords(part))
        .toList();
  }

  private static ShapeSigns ofWords(String words) {
    Set<Shape> forms = EnumSet.noneOf(Shape.class);
    for (String word : words.split(",", -1)) {
      forms.add(new Argument("shape", word.strip()).choice(Shape.class));
    }
    return new ShapeSigns(
        sign(forms, Shape.INCREASING, Shape.DECREASING), sign(forms, Shape.CONVEX, Shape.CONCAVE));
  }

  private static int sign(Set<Shape> forms, Shape positive, Shape negative) {
    if (forms.contains(positive) && forms.contains(negative)) {
      throw new LqrException(
          "shape cannot be both \""
              + Argument.label(positive)
              + "\" and \""
              + Argument.label(negative)
              + "\"; leave one of them out");
    }
    return forms.contains(positive) ? 1 : forms.contains(negative) ? -1 : 0;
  }

  public boolean isFree() {
    return equals(FREE);
  }

  public String words() {
    return Stream.of(
            slope == 0 ? null : slope > 0 ? Shape.INCREASING : Shape.DECREASING,
            curvature == 0 ? null : curvature > 0 ? Shape.CONVEX : Shape.CONCAVE)
        .filter(Objects::nonNull)
        .map(Argument::label)
        .collect(Collectors.joining(", "));
  }

  public static String text(List<ShapeSigns> ofPredictors) {
    return ofPredictors.stream().map(ShapeSigns::words).collect(Collectors.joining(";"));
  }
}
