package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class QuickselectTest {
  @Test
  void aQuantileIsThatOfTheSortedValuesInAnyOrder() {
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      int size = 1 + random.nextInt(round < 100 ? 70 : 3000);
      List<IntToDoubleFunction> kinds =
          List.of(
              i -> random.nextGaussian(),
              i -> random.nextInt(3),
              i -> i,
              i -> -i,
              i -> Math.min(i, size - i),
              i -> 7);
      double[] values = Numbers.tabulate(size, kinds.get(round % kinds.size()));
      for (double level : new double[] {0, 0.5, random.nextDouble(), 1}) {
        assertEquals(
            Numbers.quantile(Numbers.sorted(values), level),
            Numbers.quantileOfUnsorted(values, level));
      }
    }
  }
}
