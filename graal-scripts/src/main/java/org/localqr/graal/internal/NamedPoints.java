package org.localqr.graal.internal;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.wire.Values;

/** Matches the columns of a script's table of points to the predictors, by name. */
final class NamedPoints {
  private NamedPoints() {}

  /** If a predictor is not found, the order stands, and {@code warnings} gets an entry. */
  static Values aligned(Values request, Values warnings) {
    List<String> fitted = request.numberedTexts("data.x", "_name");
    List<String> given = request.numberedTexts("at", "_name");
    if (fitted.isEmpty() || given.isEmpty()) {
      return request;
    }
    if (!given.containsAll(fitted)) {
      if (given.size() == fitted.size() && !fitted.get(0).equals("x1")) {
        warnings.put(
            "warning.names",
            "at has the columns "
                + String.join(", ", given)
                + ", but the fit was made on "
                + String.join(", ", fitted)
                + "; they were paired by position");
      }
      return request;
    }
    Values aligned = request.without("at").without("kind.at");
    Stream.of("at_by", "at_y")
        .filter(request::has)
        .forEach(name -> aligned.put(name, request.column(name)));
    for (int axis = 0; axis < fitted.size(); axis++) {
      String from = NamedColumns.numbered("at", given.indexOf(fitted.get(axis)));
      String to = NamedColumns.numbered("at", axis);
      aligned.put(to, request.column(from));
      if (request.has(from + "_labels")) {
        aligned.put(to + "_labels", request.text(from + "_labels"));
      }
      if (request.has("kind." + from)) {
        aligned.put("kind." + to, request.text("kind." + from));
      }
    }
    return aligned;
  }
}
