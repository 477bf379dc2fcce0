package org.localqr.internal.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;

class SortedRowsTest {
  private static SortedRows sorted(double[] x, double[] y, int threads) {
    Job job = new Job(threads, new Monitor());
    Dataset data = Dataset.of(List.of(Variable.of(x))).with(Role.RESPONSE, Variable.of(y));
    return SortedRows.of(new CheckedRows(data.predictor(0), data, 0, job), 1, job);
  }

  @Property(tries = 60, seed = "1")
  void sortsAnyDesignTheSameInAnyOrder(@ForAll long seed, @ForAll @IntRange(max = 4) int design) {
    SplittableRandom random = new SplittableRandom(seed);
    int n = 1 + random.nextInt(20_000);
    double[] x =
        Numbers.tabulate(
            n,
            i ->
                switch (design) {
                  case 0 -> random.nextDouble();
                  case 1 -> random.nextInt(5) - 2;
                  case 2 -> Math.exp(30 * random.nextGaussian()) * random.nextGaussian();
                  case 3 -> 1.7e12 + random.nextInt(n);
                  default -> Double.MIN_VALUE * random.nextInt(1000);
                });
    double[] y = Numbers.tabulate(n, i -> random.nextInt(50));
    SortedRows forward = sorted(x, y, 1);
    SortedRows backward =
        sorted(Numbers.tabulate(n, i -> x[n - 1 - i]), Numbers.tabulate(n, i -> y[n - 1 - i]), 3);
    assertArrayEquals(Numbers.sorted(x), forward.x());
    assertArrayEquals(forward.y(), backward.y());
    assertEquals(pairs(x, y), pairs(forward.x(), forward.y()));
  }

  private static Map<List<Double>, Long> pairs(double[] x, double[] y) {
    return IntStream.range(0, x.length)
        .mapToObj(i -> List.of(x[i], y[i]))
        .collect(Collectors.groupingBy(pair -> pair, Collectors.counting()));
  }
}
