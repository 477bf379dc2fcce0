package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.numeric.Numbers;

class GroupedFitTest {
  @Test
  void eachGroupIsItsOwnFitAndFailuresAreKept() {
    Synthetic data = Synthetic.wave(603, 1);
    String[] labels = {"a", "line\nbreak", "back\\n", "", "e", "f"};
    String[] by =
        IntStream.range(0, 603)
            .mapToObj(i -> i < 600 ? labels[i % 6] : i < 602 ? "tiny" : null)
            .toArray(String[]::new);
    GroupedFit fits =
        LocalQr.fitGroups(by, new double[][] {data.x()}, data.y(), FitOptions.defaults());
    double[] at = {0.3, 0.6};
    for (int group = 0; group < labels.length; group++) {
      int first = group;
      Fit alone =
          LocalQr.fit(
              Numbers.tabulate(100, i -> data.x()[first + 6 * i]),
              Numbers.tabulate(100, i -> data.y()[first + 6 * i]));
      assertArrayEquals(alone.predict(at), fits.group(labels[group]).predict(at));
    }
    assertEquals(
        Map.of("tiny", "at least 3 complete rows are needed, but there are 2"), fits.problems());
    assertTrue(fits.warnings().get(0).contains("1 of the 7 groups"));
    assertThrows(LqrException.class, () -> fits.group("tiny"));
    assertThrows(
        LqrException.class,
        () ->
            LocalQr.fitGroups(
                by, new double[][] {data.x()}, data.y(), FitOptions.defaults().withTau(2)));
  }

  @Test
  void aBadValueIsNamedByItsRowInTheWholeData() {
    Synthetic data = Synthetic.wave(120, 1);
    String[] by = IntStream.range(0, 120).mapToObj(i -> "g" + i % 4).toArray(String[]::new);
    double[] weights = Numbers.filled(120, 1);
    data.y()[40] = Double.POSITIVE_INFINITY;
    data.x()[81] = Double.NEGATIVE_INFINITY;
    weights[102] = -1;
    for (boolean additive : new boolean[] {false, true}) {
      FitOptions options = FitOptions.defaults().withWeights(weights).withAdditive(additive);
      String problems =
          LocalQr.fitGroups(by, new double[][] {data.x()}, data.y(), options).problems().toString();
      assertTrue(problems.contains("g0=y is infinite in row 41 "), problems);
      assertTrue(problems.contains("g1=x is infinite in row 82 "), problems);
      assertTrue(problems.contains("g2=weights must be zero or positive, but row 103 "), problems);
    }
  }

  @Test
  void severalColumnsGiveAGroupForEachCombination() {
    Synthetic data = Synthetic.wave(120, 1);
    String[] side =
        IntStream.range(0, 120).mapToObj(i -> i < 60 ? "a" : "b").toArray(String[]::new);
    String[] name =
        IntStream.range(0, 120).mapToObj(i -> i % 2 == 0 ? "c, d" : null).toArray(String[]::new);
    double[][] x = {data.x()};
    GroupedFit fits = LocalQr.fitGroups(List.of(side, name), x, data.y(), FitOptions.defaults());
    assertEquals(List.of("a, \"c, d\"", "b, \"c, d\""), fits.labels());
    assertEquals(30, fits.group(fits.labels().get(1)).rows());
    assertThrows(
        LqrException.class,
        () -> LocalQr.fitGroups(List.of(side, new String[3]), x, data.y(), FitOptions.defaults()));
  }
}
