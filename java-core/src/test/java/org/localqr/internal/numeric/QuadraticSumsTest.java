package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QuadraticSumsTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void theyAreThoseOfAPlainGram() {
    for (int predictors = 1; predictors <= 4; predictors++) {
      for (int degree = 0; degree <= Quadratics.HIGHEST_DEGREE; degree++) {
        Quadratics quadratics = new Quadratics(predictors);
        QuadraticSums layout = new QuadraticSums(quadratics, degree);
        QuadraticSums.Adder adder = layout.new Adder();
        for (int points : new int[] {40, 111, 112, 113, 500}) {
          compare(quadratics, quadratics.terms(points % 2 * degree), layout, adder, points);
        }
      }
    }
  }

  private void compare(
      Quadratics quadratics,
      int terms,
      QuadraticSums layout,
      QuadraticSums.Adder adder,
      int points) {
    Gram plain = new Gram(terms);
    double[] center = random.doubles(quadratics.predictors()).toArray();
    double[] features = new double[terms];
    double[][] coordinates = new double[center.length][];
    Arrays.setAll(coordinates, axis -> random.doubles(2L * points).toArray());
    double[] precisions = Numbers.tabulate(2 * points, i -> i % 7 == 3 ? 0 : random.nextDouble());
    double[] weighted = Numbers.tabulate(2 * points, i -> precisions[i] * random.nextGaussian());
    int[] places = IntStream.range(0, points).map(i -> 2 * i + 1).toArray();
    double[] kernel = random.doubles(points).toArray();
    for (int i = 0; i < points; i++) {
      int place = places[i];
      quadratics.fill(
          Numbers.tabulate(center.length, a -> coordinates[a][place] - center[a]), terms, features);
      plain.add(features, kernel[i] * precisions[place], kernel[i] * weighted[place]);
    }
    Gram fast =
        layout.gram(adder.sum(coordinates, center, places, kernel, precisions, weighted), terms);
    for (int a = 0; a < terms; a++) {
      for (int b = 0; b <= a; b++) {
        assertEquals(plain.product(a, b), fast.product(a, b), 1e-11);
      }
    }
    assertArrayEquals(plain.fit(terms), fast.fit(terms), 1e-9);
  }
}
