package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Column;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Monitor;

/** A host may free a request's memory once it is answered, so nothing may still refer to it. */
class RequestLifetimeTest {
  private static final int ROWS = 120;

  private final List<WeakReference<Column>> lent = new ArrayList<>();

  static Stream<Values> settings() {
    Values categories =
        new Values()
            .put("data.x2", Numbers.tabulate(ROWS, row -> row % 3))
            .put("data.x2_kind", "category")
            .put("data.x2_labels", "a\nb\nc\n");
    return Stream.of(
        new Values().put("option.shape", "convex").put("option.bounds", -9, 9),
        new Values().put("option.method", "pointwise").put("option.period", 1),
        new Values().put("option.method", "smoothed"),
        new Values().put("option.bandwidth", 0.3).put("data.weights", Numbers.filled(ROWS, 2)),
        new Values().put("data.time", Numbers.tabulate(ROWS, row -> row)),
        new Values().put("data.x2", Numbers.tabulate(ROWS, row -> Math.sin(row))),
        categories.copy().put("option.shape", "increasing;"),
        categories
            .copy()
            .put("data.cluster", Numbers.tabulate(ROWS, row -> row % 30))
            .put("data.by", Numbers.tabulate(ROWS, row -> row % 2))
            .put("data.by_labels", "p\nq\n"));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void noCacheReachesTheColumnsOfAnAnsweredRequest(Values settings) {
    Values request =
        settings
            .copy()
            .put("option.tau", 0.3, 0.6)
            .put("data.x", Numbers.tabulate(ROWS, Numbers::scattered))
            .put("data.y", Numbers.tabulate(ROWS, row -> Math.cos(row * row)));
    Values fit =
        request
            .without("option.")
            .putAll("fit.", run("fit", request))
            .put("handle", UUID.randomUUID().toString());
    int answered = 0;
    for (Query query : Query.values()) {
      try {
        run(Argument.label(query), fit);
        answered++;
      } catch (LqrException e) {
        // Not every kind of fit answers every query.
      }
    }
    assertTrue(answered >= 8, "only " + answered + " queries were answered");
    System.gc();
    assertEquals(0, lent.stream().filter(column -> column.get() != null).count());
  }

  private Values run(String operation, Values entries) {
    Values request = entries.copy();
    for (String name : entries.names()) {
      if (!entries.isText(name)) {
        // Like a host's column, a slice copies whenever it is asked for all its values.
        Column view = entries.column(name).slice(0, entries.column(name).size());
        lent.add(new WeakReference<>(view));
        request.put(name, view);
      }
    }
    return Operations.run(operation, request.put("option.threads", 1), new Monitor()).detached();
  }
}
