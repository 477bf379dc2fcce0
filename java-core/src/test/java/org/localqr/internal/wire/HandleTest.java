package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.localqr.internal.data.NotHeld;
import org.localqr.internal.run.Monitor;

class HandleTest {
  private final Values named = new Values().put("handle", UUID.randomUUID().toString());

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"SURFACE", "WIDE_TABLE"})
  void aQueryThatWasAskedOnceNeedsOnlyTheHandle(Fits kind) {
    Values fit = kind.fit(300, 4).putAll("", named);
    assertThrows(NotHeld.class, () -> kind.estimates().get(0).of(named));
    for (Fits.Query query :
        Stream.concat(kind.estimates().stream(), kind.bands().stream()).toList()) {
      Values expected = query.of(fit);
      // Other tests share the store, and may have pushed something out.
      Values found = null;
      for (int tries = 0; found == null; tries++) {
        try {
          found = query.of(named);
        } catch (NotHeld e) {
          assertTrue(tries < 3, query.operation() + " always needs the rows");
          query.of(fit);
        }
      }
      Fits.assertSame(expected, found);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CURVE", "GROUPS", "TABLE"})
  void whatNeedsTheRowsAsksForThem(Fits kind) {
    kind.estimates().get(0).of(kind.fit(200, 5).putAll("", named));
    for (String operation : List.of("fitted", "cdf", "summary")) {
      assertThrows(NotHeld.class, () -> Fits.run(operation, named), operation);
    }
  }

  @Test
  void aDigestTellsAnyTwoContentsApart() {
    List<Values> contents =
        List.of(
            new Values().put("a", 1, 2).put("b", 3),
            new Values().put("a", 1).put("b", 2, 3),
            new Values().put("a", 1, 2).put("c", 3),
            new Values().put("a", "bc"),
            new Values().put("ab", "c"),
            new Values().put("a", "cb"));
    assertEquals(
        contents.size(),
        contents.stream().map(one -> Operations.digest(one, new Monitor())).distinct().count());
    assertEquals(
        Operations.digest(contents.get(0), new Monitor()),
        Operations.digest(new Values().put("b", 3).put("a", 1, 2), new Monitor()));
  }
}
