package org.localqr.internal.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RadixSortTest {
  @Test
  void itIsAStableSortOfAnyValues() {
    SplittableRandom random = new SplittableRandom(1);
    double[] odd = {
      0.0, -0.0, Double.MIN_VALUE, -Double.MAX_VALUE, Double.POSITIVE_INFINITY, -1, 1
    };
    List<DoubleSupplier> laws =
        List.of(
            random::nextGaussian,
            () -> 1.7e9 + random.nextDouble(),
            () -> -1e12 - random.nextInt(50),
            () -> odd[random.nextInt(odd.length)]);
    for (DoubleSupplier law : laws) {
      double[] values = DoubleStream.generate(law).limit(3 * RadixSort.LEAST_KEYS + 1).toArray();
      int[] expected =
          IntStream.range(0, values.length)
              .boxed()
              .sorted(Comparator.comparingDouble(row -> values[row] + 0.0))
              .mapToInt(row -> row)
              .toArray();
      assertArrayEquals(expected, Numbers.ascending(values));
      double[] sorted = values.clone();
      Arrays.sort(sorted);
      assertArrayEquals(sorted, Numbers.sorted(values));
    }
  }
}
