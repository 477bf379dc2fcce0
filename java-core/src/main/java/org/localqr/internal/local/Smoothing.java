package org.localqr.internal.local;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.localqr.Kernel;

/**
 * What a user can say of the smoothing of a blend or a term.
 *
 * @param smoothness the factor by which its windows are widened, once they are chosen
 * @param findsBreaks whether it looks for jumps and kinks
 * @param jumps the ascending x at which it is cut anyway
 */
public record Smoothing(
    int[] degrees, Kernel kernel, double smoothness, boolean findsBreaks, double[] jumps) {
  public static Smoothing of(Kernel kernel, int... degrees) {
    return new Smoothing(degrees, kernel, 1, true, new double[0]);
  }

  public Smoothing asChosen() {
    return new Smoothing(degrees, kernel, 1, findsBreaks, jumps);
  }

  /** For rows that go on past both ends of a period. */
  public Smoothing unrolled(double period) {
    double[] all =
        Arrays.stream(jumps)
            .flatMap(x -> DoubleStream.of(x - period, x, x + period))
            .sorted()
            .distinct()
            .toArray();
    return new Smoothing(degrees, kernel, smoothness, findsBreaks, all);
  }

  /** Equal for equal settings. */
  public List<?> key() {
    return List.of(
        Arrays.stream(degrees).boxed().toList(),
        kernel,
        smoothness,
        findsBreaks,
        Arrays.stream(jumps).boxed().toList());
  }
}
