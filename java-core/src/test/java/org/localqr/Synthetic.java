package org.localqr;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.numeric.Numbers;

/** Seeded data for tests. */
public record Synthetic(double[] x, double[] y) {
  /** Uniform x on 0 to 1, and normal noise around a curve. */
  public static Synthetic around(DoubleUnaryOperator curve, double noise, int n, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = random.doubles(n).toArray();
    return new Synthetic(
        x, Numbers.tabulate(n, i -> curve.applyAsDouble(x[i]) + noise * random.nextGaussian()));
  }

  public static Synthetic wave(int n, long seed) {
    return around(x -> Math.sin(6 * x), 0.3, n, seed);
  }

  public Fit fit(FitOptions options) {
    return LocalQr.fit(x, y, options);
  }

  public static double[] map(double[] values, DoubleUnaryOperator function) {
    return Arrays.stream(values).map(function).toArray();
  }

  public static double meanError(double[] estimates, double[] at, DoubleUnaryOperator truth) {
    return Numbers.sum(
            Numbers.tabulate(at.length, i -> Math.abs(estimates[i] - truth.applyAsDouble(at[i]))))
        / at.length;
  }
}
