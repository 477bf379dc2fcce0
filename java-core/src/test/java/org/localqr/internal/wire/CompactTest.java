package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.localqr.LqrException;

class CompactTest {
  private static long bytes(Values contents) {
    return contents.names().stream()
        .filter(name -> !contents.isText(name))
        .mapToLong(name -> 8L * contents.column(name).size())
        .sum();
  }

  private static Values compact(Values fit) {
    return Fits.run("compact", fit);
  }

  @ParameterizedTest
  @EnumSource
  void aCompactFitAnswersAsItsFitDoes(Fits kind) {
    Values fit = kind.fit(kind == Fits.SURFACE ? 200 : 900, 1);
    Values compact = compact(fit);
    assertEquals(0, bytes(compact.under("data.")));
    Fits.assertSame(compact, compact(compact));
    Fits.run("verify", compact);
    for (Fits.Query query : kind.estimates()) {
      Fits.assertSame(query.of(fit), query.of(compact));
    }
    for (Fits.Query query : kind.bands()) {
      assertClose(query.of(fit), query.of(compact));
    }
  }

  private static void assertClose(Values exact, Values found) {
    Fits.assertSame(
        exact.without("lower").without("upper"), found.without("lower").without("upper"));
    for (String limit : List.of("lower", "upper")) {
      for (int i = 0; i < exact.column(limit).size(); i++) {
        double width = exact.numbers("upper")[i] - exact.numbers("lower")[i];
        assertEquals(exact.numbers(limit)[i], found.numbers(limit)[i], 0.005 * width + 1e-12);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CURVE", "SURFACE", "GROUPS", "TABLE"})
  void itsPlotHasNoRowsAndWhatNeedsThemSaysSo(Fits kind) {
    Values compact = compact(kind.fit(200, 2));
    Values picture = Fits.run("plot", compact.copy().put("which", "curve"));
    assertEquals(0, picture.column("panel1.rows.x").size());
    assertTrue(Arrays.stream(picture.numbers("limits")).allMatch(Double::isFinite));
    assertTrue(Fits.run("heading", compact).text("heading").contains("compact"));
    for (String operation : List.of("fitted", "summary", "cdf", "shortfall")) {
      LqrException refusal = assertThrows(LqrException.class, () -> Fits.run(operation, compact));
      assertTrue(refusal.getMessage().contains("a compact fit does not hold"), operation);
    }
  }

  @Test
  void aCurveAndACategoryOfManyRowsAreSmall() {
    Values fit = Fits.TABLE.fit(200_000, 3);
    Values compact = compact(fit);
    assertTrue(bytes(compact) < 250_000, bytes(compact) + " bytes");
    for (Fits.Query query : Fits.TABLE.bands()) {
      assertClose(query.of(fit), query.of(compact));
    }
  }

  @Test
  void exactFitsCannotBeCompact() {
    Values request =
        new Values().put("data.x", 1, 2, 3, 4).put("data.y", 1, 3, 2, 4).put("option.bandwidth", 2);
    Values fit = Operations.fitted(request, Fits.run("fit", request));
    assertTrue(
        assertThrows(LqrException.class, () -> compact(fit))
            .getMessage()
            .contains("\"fixed\" solves each point from the rows"));
  }

  @ParameterizedTest
  @EnumSource(names = {"CURVE", "TABLE"})
  void aTruncatedOneIsRefused(Fits kind) {
    Values compact = compact(kind.fit(200, 2));
    double[] tape = compact.numbers("fit.frozen");
    for (int length : new int[] {0, 7, tape.length / 2, tape.length - 1}) {
      Values damaged = compact.copy().put("fit.frozen", Arrays.copyOf(tape, length));
      assertTrue(
          assertThrows(LqrException.class, () -> Fits.run("verify", damaged))
              .getMessage()
              .contains("damaged"));
    }
  }
}
