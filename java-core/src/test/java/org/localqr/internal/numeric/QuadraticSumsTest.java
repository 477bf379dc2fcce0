package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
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
        for (int points : new int[] {40, 95, 96, 97, 500}) {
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
    for (int i = 0; i < points; i++) {
      double[] place = random.doubles(center.length).toArray();
      double weight = random.nextDouble();
      double response = random.nextGaussian();
      quadratics.fill(Numbers.tabulate(place.length, a -> place[a] - center[a]), terms, features);
      plain.add(features, weight, weight * response);
      adder.add(place, center, weight, weight * response);
    }
    Gram fast = layout.gram(adder.take(), terms);
    for (int a = 0; a < terms; a++) {
      for (int b = 0; b <= a; b++) {
        assertEquals(plain.product(a, b), fast.product(a, b), 1e-11);
      }
    }
    assertArrayEquals(plain.fit(terms), fast.fit(terms), 1e-9);
  }
}
