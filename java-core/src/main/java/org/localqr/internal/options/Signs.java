package org.localqr.internal.options;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Refusal;

/**
 * The shape along one predictor: the signs of its slope and of its bend, each 0 if free. As text,
 * the words of a predictor are joined by commas, and the predictors by semicolons.
 */
public record Signs(int slope, int bend) {
  public static final Signs FREE = new Signs(0, 0);

  static List<Signs> parse(Argument given, int predictors) {
    String[] parts = given.text().split(";", -1);
    if (parts.length == 1 && predictors > 1) {
      throw new Refusal(
          "with several predictors, give shape by the name of each predictor that has one");
    }
    given.require(parts.length <= predictors, "for no more predictors than x has");
    return Arrays.stream(Arrays.copyOf(parts, predictors))
        .map(part -> part == null || (part.isBlank() && predictors > 1) ? FREE : ofWords(part))
        .toList();
  }

  private static Signs ofWords(String words) {
    Set<Form> forms = EnumSet.noneOf(Form.class);
    for (String word : words.split(",", -1)) {
      forms.add(new Argument("shape", word.strip()).choice(Form.class));
    }
    return new Signs(
        sign(forms, Form.INCREASING, Form.DECREASING), sign(forms, Form.CONVEX, Form.CONCAVE));
  }

  private static int sign(Set<Form> forms, Form positive, Form negative) {
    if (forms.contains(positive) && forms.contains(negative)) {
      throw new Refusal(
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
            slope == 0 ? null : slope > 0 ? Form.INCREASING : Form.DECREASING,
            bend == 0 ? null : bend > 0 ? Form.CONVEX : Form.CONCAVE)
        .filter(Objects::nonNull)
        .map(Argument::label)
        .collect(Collectors.joining(", "));
  }

  public static String text(List<Signs> ofPredictors) {
    return ofPredictors.stream().map(Signs::words).collect(Collectors.joining(";"));
  }
}
