package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.localqr.internal.data.Numbers;

/** What must not change a result, for every method. */
class InvarianceTest {
  private static final double[] AT = Numbers.grid(0.05, 0.95, 37);

  private static FitOptions options(Method method) {
    return FitOptions.defaults().withMethod(method).withTau(0.75);
  }

  @ParameterizedTest
  @CsvSource({
    "BLEND, 300",
    "BLEND, 30000",
    "POINTWISE, 300",
    "SMOOTHED, 300",
    "FIXED, 300",
    "FIXED, 30000"
  })
  void threadsRowOrderAndOtherPoints(Method method, int n) {
    Synthetic raw = Synthetic.wave(n, 1);
    double[] x = Synthetic.map(raw.x(), value -> Math.rint(value * n / 2) / n * 2);
    double[] before = x.clone();
    Fit one = LocalQr.fit(x, raw.y(), options(method).withThreads(1));
    Fit many =
        LocalQr.fit(
            Numbers.tabulate(n, i -> x[n - 1 - i]),
            Numbers.tabulate(n, i -> raw.y()[n - 1 - i]),
            options(method).withThreads(5));
    double[] expected = one.predict(AT)[0];
    assertArrayEquals(expected, many.predict(AT)[0]);
    assertArrayEquals(
        expected, Synthetic.map(AT, point -> one.predict(new double[] {point})[0][0]));
    assertArrayEquals(before, x);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void unitsAndOrigin(Method method) {
    double[] x = Numbers.tabulate(221, i -> 390 + 1.5 * i);
    double[] y =
        Numbers.tabulate(
            221,
            i ->
                Math.tanh((130 - i) / 20.0)
                    + new SplittableRandom(i).nextGaussian() * (0.05 + i / 800.0));
    double[] at = Numbers.grid(400, 700, 31);
    double[] expected = LocalQr.fit(x, y, options(method)).predict(at)[0];
    for (double factor : new double[] {1e-9, 1e9}) {
      Fit moved =
          LocalQr.fit(
              Synthetic.map(x, v -> v + 1.7e12),
              Synthetic.map(y, v -> factor * (v + 7000)),
              options(method));
      assertArrayEquals(
          expected,
          Synthetic.map(
              moved.predict(Synthetic.map(at, v -> v + 1.7e12))[0], v -> v / factor - 7000),
          1e-5);
    }
    double[] widths = LocalQr.fit(x, y, options(method)).path(at).column("bandwidth");
    Fit stretched = LocalQr.fit(Synthetic.map(x, v -> 10 * v), y, options(method));
    assertArrayEquals(
        widths,
        Synthetic.map(
            stretched.path(Synthetic.map(at, v -> 10 * v)).column("bandwidth"), h -> h / 10),
        1e-6);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void theSizeOfTheWeightsAndRowsWithoutWeight(Method method) {
    Synthetic data = Synthetic.wave(300, 2);
    double[] weights = Numbers.tabulate(300, i -> i < 280 ? 1 + i % 3 : 0);
    Fit scaled = data.fit(options(method).withWeights(Synthetic.map(weights, w -> 1000 * w)));
    Fit cut =
        LocalQr.fit(
            Arrays.copyOf(data.x(), 280),
            Arrays.copyOf(data.y(), 280),
            options(method).withWeights(Arrays.copyOf(weights, 280)));
    assertArrayEquals(cut.predict(AT)[0], scaled.predict(AT)[0], 1e-8);
  }

  @Test
  void weightsAtAFixedBandwidthRepeatRows() {
    Synthetic data = Synthetic.wave(200, 3);
    int[] rows =
        IntStream.range(0, 200).flatMap(i -> IntStream.generate(() -> i).limit(i % 4)).toArray();
    FitOptions options = FitOptions.defaults().withBandwidth(0.15);
    Fit repeated =
        LocalQr.fit(
            Numbers.tabulate(rows.length, i -> data.x()[rows[i]]),
            Numbers.tabulate(rows.length, i -> data.y()[rows[i]]),
            options);
    assertArrayEquals(
        repeated.predict(AT)[0],
        data.fit(options.withWeights(Numbers.tabulate(200, i -> i % 4))).predict(AT)[0],
        1e-12);
  }
}
