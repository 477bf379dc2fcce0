package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class DrawsTest {
  @Test
  void whiteNoiseGivesAWeightedMeanItsExactVariance() {
    double[] weights = Numbers.tabulate(500, i -> i % 7);
    double[] roots = Numbers.tabulate(500, i -> Math.sqrt(weights[i] / Numbers.sum(weights)));
    Draws white = Draws.white(weights, 40, 1);
    assertEquals(
        1, white.map(draw -> new double[] {Numbers.dot(roots, draw)}).standardErrors()[0], 1e-9);
    assertEquals(1, white.standardErrors()[250], 0.15);
  }

  @Test
  void independentErrorsAddInSquaresAndSharedOnesPlainly() {
    Draws three = Draws.along(List.of(new double[] {3}));
    Draws four = Draws.along(List.of(new double[] {4}));
    assertArrayEquals(new double[] {5}, three.and(four).standardErrors(), 1e-12);
    assertArrayEquals(new double[] {1}, three.plus(-1, four).standardErrors(), 1e-12);
  }

  @Test
  void aLineOverAllXTracesHalfACircle() {
    Draws line = Draws.along(List.of(Numbers.filled(2001, 1), Numbers.grid(-1000, 1000, 2001)));
    assertEquals(Math.PI, line.tubeLength(), 0.01);
  }
}
