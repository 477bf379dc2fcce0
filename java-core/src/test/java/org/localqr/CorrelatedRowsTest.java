package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.dependence.SerialCorrelation;
import org.localqr.internal.numeric.Numbers;

/** The note of an additive model on rows that are correlated. */
class CorrelatedRowsTest {
  private static final FitOptions PLAIN = FitOptions.defaults().withAdditive(true);
  private static final int ROWS = 1000;
  private static final SyntheticTable TABLE = SyntheticTable.of(ROWS, 1);

  /** With noise that is an AR(1) series of correlation 0.6 in some order of the rows. */
  private static double[] serial(int[] order) {
    double[] y = new double[ROWS];
    double noise = 0;
    for (int row : order) {
      noise = 0.6 * noise + 0.3 * TABLE.noise()[row];
      y[row] = TABLE.centre(row) + noise;
    }
    return y;
  }

  private static void assertNoted(String where, Fit fit) {
    String note = fit.note().orElseThrow();
    assertTrue(note.contains("correlated " + where + ","), note);
  }

  @Test
  void aSeriesIsFoundInTheGivenOrderOrAlongItsPredictor() {
    double[] y = serial(IntStream.range(0, ROWS).toArray());
    assertNoted("in the order of the rows", TABLE.fit(y, PLAIN));
    assertNoted("in the order of the rows", TABLE.fit(y, PLAIN.withTau(0.9)));
    assertNoted("in the order of the rows", TABLE.fit(y, PLAIN.withLoss(Loss.SQUARED)));
    assertNoted("along c", TABLE.fit(serial(Numbers.ascending(TABLE.c())), PLAIN));
    assertEquals(Optional.empty(), TABLE.fit(y, PLAIN.withTime(TABLE.each(row -> row))).note());
  }

  @Test
  void repeatedMeasuresAreFound() {
    double[] effects = SyntheticTable.of(ROWS, 2).noise();
    double[] y = TABLE.each(row -> TABLE.centre(row) + effects[row / 5] + TABLE.noise()[row]);
    assertNoted("in the order of the rows", TABLE.fit(y, PLAIN));
  }

  private static Fit fitted(double[] a, double[] y, int[] order) {
    double[][] x = {
      Arrays.stream(order).mapToDouble(row -> a[row]).toArray(),
      Arrays.stream(order).mapToDouble(row -> TABLE.b()[row]).toArray()
    };
    return LocalQr.fit(x, Arrays.stream(order).mapToDouble(row -> y[row]).toArray(), PLAIN);
  }

  @Test
  void sortingTiesAndCopiesRaiseNoAlarm() {
    double[] a = TABLE.each(row -> Math.rint(10 * TABLE.a()[row]));
    double[] y = TABLE.each(row -> a[row] / 5 + TABLE.noise()[row]);
    double[] counts = TABLE.each(row -> Math.max(0, Math.rint(y[row])));
    int[] withinA = Numbers.ascending(TABLE.each(row -> 100 * a[row] - y[row]));
    long alarms =
        Arrays.stream(
                new Fit[] {
                  fitted(a, y, Numbers.ascending(y)),
                  fitted(a, y, Numbers.ascending(a)),
                  fitted(a, y, withinA),
                  fitted(a, counts, Numbers.ascending(counts)),
                  fitted(a, y, IntStream.range(0, 3 * ROWS).map(i -> i / 3).toArray())
                })
            .filter(fit -> fit.note().isPresent())
            .count();
    assertEquals(0, alarms);
  }

  @Test
  void theStatisticIsStandardForIndependentValuesWhateverTheirDrift() {
    SplittableRandom random = new SplittableRandom(3);
    double[] z =
        Numbers.tabulate(
            4000,
            sample ->
                SerialCorrelation.of(
                        Numbers.tabulate(200, i -> i / 40 * 10 + random.nextInt(2 + i / 40)))
                    .z());
    assertEquals(0, Numbers.sum(z) / z.length, 0.07);
    assertEquals(1, Numbers.dot(z, z) / z.length, 0.1);
    assertEquals(0, SerialCorrelation.of(Numbers.tabulate(50, i -> i == 7 ? 1 : 0)).z());
  }
}
