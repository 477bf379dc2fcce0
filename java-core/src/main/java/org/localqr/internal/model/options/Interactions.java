package org.localqr.internal.model.options;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Limits;
import org.localqr.internal.geometry.AxisPair;

/**
 * What a model of terms may hold beyond a plain sum. As text, it is "auto", "pairs", "none", or
 * pairs of predictors' numbers, such as "0:2,1:2".
 *
 * @param named the only pairs, if none are sought
 */
public record Interactions(boolean seeksPairs, boolean seeksRemainder, List<AxisPair> named) {
  public static final Interactions AUTO = new Interactions(true, true, List.of());
  public static final Interactions PAIRS = new Interactions(true, false, List.of());
  public static final Interactions NONE = of(List.of());
  public static final String WANTED = "\"auto\", \"pairs\", \"none\", or pairs of predictors";

  /** More pairs would not be read, and the remainder can take them. */
  public static final int MOST_SOUGHT = 6;

  public static Interactions of(List<AxisPair> named) {
    return new Interactions(false, false, named);
  }

  static Interactions parse(Argument given, int predictors) {
    given.require(given.isText(), WANTED);
    for (Interactions word : List.of(AUTO, PAIRS, NONE)) {
      if (word.text().equals(given.text())) {
        return word;
      }
    }
    List<AxisPair> named = new ArrayList<>();
    for (String part : given.text().split(",", -1)) {
      given.require(part.matches("[0-9]{1,4}:[0-9]{1,4}"), WANTED);
      String[] axes = part.split(":", -1);
      AxisPair pair = new AxisPair(Integer.parseInt(axes[0]), Integer.parseInt(axes[1]));
      given.require(
          pair.first() != pair.second() && Math.max(pair.first(), pair.second()) < predictors,
          "pairs of two different predictors");
      if (named.stream().noneMatch(pair::joinsLike)) {
        named.add(pair);
      }
      Limits.require("the number of pairs in interactions", named.size(), Limits.PAIRS);
    }
    return of(named);
  }

  /** That a model can have. */
  public int mostPairs() {
    return seeksPairs ? MOST_SOUGHT : named.size();
  }

  public Argument argument() {
    return new Argument("interactions", text());
  }

  public String text() {
    if (!named.isEmpty()) {
      return named.stream()
          .map(pair -> pair.first() + ":" + pair.second())
          .collect(Collectors.joining(","));
    }
    return seeksRemainder ? "auto" : seeksPairs ? "pairs" : "none";
  }
}
