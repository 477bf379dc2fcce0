package org.localqr.internal.plot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** The checks of an additive model, as a host asks for them. */
class TermChecksPlotTest {
  private static final int ROWS = 3000;

  private final SplittableRandom random = new SplittableRandom(1);
  private final double[] a = random.doubles(ROWS).toArray();
  private final double[] b = random.doubles(ROWS).toArray();

  /** Two large categories, and two of five rows each. */
  private Values table(IntToDoubleFunction y) {
    return new Values()
        .put("data.x", a)
        .put("data.x2", b)
        .put("data.x3", Numbers.tabulate(ROWS, row -> row % 2 + (row < 10 ? 2 : 0)))
        .put("data.x3_kind", "category")
        .put("data.x3_labels", Labels.join(List.of("p", "q", "r", "s")))
        .put("data.y", Numbers.tabulate(ROWS, y))
        .put("option.tau", 0.1, 0.5, 0.9)
        .put("option.interactions", "none");
  }

  private double sum(int row) {
    return 2 * a[row] + 2 * b[row] + random.nextGaussian() / 2;
  }

  private static Values plot(Values request, String which) {
    Values fit = Operations.fitted(request, Operations.run("fit", request, new Monitor()));
    return Operations.run("plot", fit.put("which", which), new Monitor());
  }

  private static double shareOutside(Values picture, int panel) {
    String table = "panel" + panel + ".shares.";
    double[] shares = picture.numbers(table + "share_below");
    double[] lower = picture.numbers(table + "lower");
    double[] upper = picture.numbers(table + "upper");
    return IntStream.range(0, shares.length)
        .map(i -> shares[i] >= lower[i] && shares[i] <= upper[i] ? 0 : 1)
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", "centiles"})
  void aRightModelStaysWithinChanceAlsoOnCountsAndAFloor(String which) {
    for (IntToDoubleFunction y :
        List.<IntToDoubleFunction>of(
            this::sum, row -> Math.rint(3 * sum(row) + 9), row -> Math.max(1.5, sum(row)))) {
      Values picture = plot(table(y), which);
      for (int panel = 1; panel <= 3; panel++) {
        assertTrue(
            shareOutside(picture, panel) < 0.25, panel + ": " + shareOutside(picture, panel));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"check", "centiles"})
  void anOmittedInteractionShowsAlongTheMedian(String which) {
    Values picture = plot(table(row -> sum(row) + 8 * (a[row] - 0.5) * (b[row] - 0.5)), which);
    assertTrue(shareOutside(picture, 1) > 0.4, "" + shareOutside(picture, 1));
  }

  @Test
  void tiesWithALevelExcuseARightModelButNoWrongOne() {
    assertTrue(shareOutside(plot(table(row -> Math.rint(sum(row) + 3)), "check"), 1) < 0.25);
    Values wrong =
        table(row -> Math.rint(3 * sum(row) + 30 + 48 * (a[row] - 0.5) * (b[row] - 0.5)));
    assertTrue(shareOutside(plot(wrong, "check"), 1) > 0.25);
  }

  @Test
  void smallCategoriesArePooledAndRowsWithoutWeightLeftOut() {
    Values picture =
        plot(
            table(this::sum).put("data.weights", Numbers.tabulate(ROWS, row -> row < 2000 ? 1 : 0)),
            "centiles");
    assertEquals(Labels.join(List.of("p", "q", "(others)")), picture.text("panel4.labels"));
    assertArrayEquals(
        new double[] {0, 1, 2, 0}, Arrays.copyOf(picture.numbers("panel4.shares.x"), 4));
    assertArrayEquals(Arrays.copyOf(a, 2000), picture.numbers("panel2.rows.x"));
    assertFalse(picture.has("panel5.labels"));
  }

  @Test
  void aKeptGapLeavesItsRowOutOfThatPanelAlone() {
    Values request =
        table(this::sum)
            .put("data.x", Numbers.tabulate(ROWS, row -> row < 2000 ? a[row] : Double.NaN))
            .put("option.missing", "keep");
    Values picture = plot(request, "centiles");
    assertArrayEquals(Arrays.copyOf(a, 2000), picture.numbers("panel2.rows.x"));
    assertArrayEquals(b, picture.numbers("panel3.rows.x"));
    assertTrue(shareOutside(plot(request, "check"), 2) < 0.25);
  }

  @Test
  void aMeanAndLevelsThatMayCrossAreCheckedToo() {
    Values mean =
        plot(table(this::sum).put("option.tau", 0.5).put("option.loss", "squared"), "check");
    assertEquals("fitted mean", mean.text("panel1.x.name"));
    Values crossing =
        plot(table(this::sum).put("option.tau", 0.2, 0.8).put("option.noncrossing", 0), "check");
    assertTrue(shareOutside(mean, 1) < 0.3 && shareOutside(crossing, 1) < 0.3);
  }
}
