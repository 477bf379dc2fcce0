package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.data.Refusal;

/**
 * Turns the entries "option.shape.NAME" into the one text of the option, in the order of the
 * predictors.
 */
final class NamedShapes {
  private static final String PREFIX = "option.shape.";

  private NamedShapes() {}

  static Values resolve(Values request) {
    Values named = request.under(PREFIX);
    if (named.names().isEmpty()) {
      return request;
    }
    List<String> roles = request.numbered("data.x");
    List<String> numbered = IntStream.rangeClosed(1, roles.size()).mapToObj(i -> "x" + i).toList();
    List<String> given = request.numberedTexts("data.x", "_name");
    List<String> names = given.isEmpty() ? (roles.size() == 1 ? List.of("x") : numbered) : given;
    List<String> words = new ArrayList<>(Collections.nCopies(roles.size(), ""));
    for (String name : named.names()) {
      int axis = names.contains(name) ? names.indexOf(name) : numbered.indexOf(name);
      if (axis < 0) {
        throw new Refusal(
            "shape names \"" + name + "\", but the predictors are " + String.join(", ", names));
      }
      String earlier = words.get(axis);
      words.set(axis, earlier.isEmpty() ? named.text(name) : earlier + ", " + named.text(name));
    }
    return request.without(PREFIX).put("option.shape", String.join(";", words));
  }
}
