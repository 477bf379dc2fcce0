package org.localqr;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.numeric.Numbers;

/** Three uniform predictors, one of four regions and normal noise, from which tests make a y. */
record SyntheticTable(double[] a, double[] b, double[] c, int[] region, double[] noise) {
  static SyntheticTable of(int n, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return new SyntheticTable(
        random.doubles(n, 0, 1).toArray(),
        random.doubles(n, 0, 1).toArray(),
        random.doubles(n, 0, 1).toArray(),
        random.ints(n, 0, 4).toArray(),
        Numbers.tabulate(n, row -> random.nextGaussian()));
  }

  String[] labels() {
    return Arrays.stream(region).mapToObj(code -> "r" + code).toArray(String[]::new);
  }

  Predictors predictors() {
    return Predictors.none()
        .withNumbers("a", a)
        .withNumbers("b", b)
        .withNumbers("c", c)
        .withCategories("region", labels());
  }

  double[] each(IntToDoubleFunction ofRow) {
    return Numbers.tabulate(a.length, ofRow);
  }

  /** It leaves out c. */
  double centre(int row) {
    return Math.sin(6 * a[row]) + 2 * b[row] * b[row] + region[row] / 2.0;
  }

  double[] y() {
    return each(row -> centre(row) + 0.3 * noise[row]);
  }

  Fit fit(double[] y, FitOptions options) {
    return LocalQr.fit(predictors(), y, options);
  }

  double error(double[] estimates, IntToDoubleFunction truth) {
    return Numbers.sum(each(row -> Math.abs(estimates[row] - truth.applyAsDouble(row)))) / a.length;
  }
}
