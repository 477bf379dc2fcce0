package org.localqr.internal.wire;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.numeric.Numbers;

class RemainderOnTheWireTest {
  private static final int ROWS = 1200;

  /** Three numbers a, b and c, with a pair and a triple. */
  private static Values request() {
    SplittableRandom random = new SplittableRandom(4);
    double[][] x = {
      random.doubles(ROWS, -1, 1).toArray(),
      random.doubles(ROWS, -1, 1).toArray(),
      random.doubles(ROWS, -1, 1).toArray()
    };
    Values request = new Values().put("option.tau", 0.2, 0.7);
    for (int axis = 0; axis < x.length; axis++) {
      String entry = "data." + NamedColumns.numbered("x", axis);
      request.put(entry, x[axis]).put(entry + "_name", "abc".substring(axis, axis + 1));
    }
    return request.put(
        "data.y",
        Numbers.tabulate(
            ROWS,
            i ->
                Math.sin(12 * x[0][i])
                    + x[0][i] * x[1][i]
                    + Math.signum(x[0][i] * x[1][i] * x[2][i]) / 2
                    + random.nextGaussian() / 5));
  }

  private static Values fitted(Values request) {
    return Operations.fitted(request, Fits.run("fit", request));
  }

  private static Values at(Values fit) {
    return fit.copy().put("at", 0.5, 0.5).put("at2", 0.5, 0.5).put("at3", 0.5, -0.5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSavedAndACompactFitKeepTheRemainder(boolean isSurface) {
    Values fit = fitted(isSurface ? request() : request().put("option.interactions", "auto"));
    assertTrue(fit.has("fit." + (isSurface ? "terms." : "") + "remainder.forests"));
    for (Values kept : List.of(fit, Fits.run("compact", fit))) {
      Fits.run("verify", kept);
      for (Values asked : List.of(at(kept), at(kept).put("option.tau", 0.4, 0.95))) {
        double[] levels = Fits.run("predict", asked).numbers("estimate");
        assertEquals(1, levels[0] - levels[1], 0.5);
      }
      assertTrue(Fits.run("predict", at(kept).put("option.deriv", 1)).has("warning.slopes"));
      Values bands = Fits.run("bands", at(kept));
      assertArrayEquals(
          Fits.run("predict", at(kept)).numbers("estimate"), bands.numbers("estimate"));
    }
  }

  @Test
  void aDamagedForestIsRefusedOrStillAnswers() {
    Values fit = fitted(request().put("option.interactions", "auto"));
    double[] whole = fit.numbers("fit.remainder.forests");
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int trial = 0; trial < 60; trial++) {
      double[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] = (double) random.nextLong(1L << 52);
      try {
        assertEquals(
            4,
            Fits.run("predict", at(fit).put("fit.remainder.forests", damaged))
                .numbers("estimate")
                .length);
      } catch (LqrException e) {
        assertTrue(String.valueOf(e.getMessage()).endsWith("is damaged"), e.getMessage());
        refused++;
      }
    }
    assertTrue(refused > 20, "refused " + refused);
  }

  @Test
  void bandsAreOfTheStoredPairsEvenIfTheSearchFindsOthers() {
    Values named = fitted(request().put("option.interactions", "b:c"));
    Values terms = Fits.run("terms", named);
    assertEquals(List.of("a", "b", "c", "b:c"), Labels.split(terms.text("labels.term")));
    Fits.assertSame(terms, Fits.run("terms", named.copy().put("fit.interactions", "pairs")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a:z | interactions names \"z\", but the predictors are",
        "a:a | pairs \"a\" with itself",
        "a:b:c | \"auto\" finds interactions of any order",
        "all | must be \"auto\", \"pairs\", \"none\", or pairs of predictors, but has \"all\""
      })
  void aWrongPairIsNamed(String given, String wanted) {
    String message =
        assertThrows(LqrException.class, () -> fitted(request().put("option.interactions", given)))
            .getMessage();
    assertTrue(String.valueOf(message).contains(wanted), message);
  }
}
