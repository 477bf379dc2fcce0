package org.localqr;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.localqr.internal.numeric.Numbers;

/** The ways to ask for a default curve along an x from 0 to 1. All must give about the same one. */
enum Setting {
  PLAIN,
  PERIOD,
  WEIGHTS,
  GROUP,
  /** With a second predictor that says nothing. */
  SURFACE;

  /** Sizes on both sides of each at which the blend changes course. */
  static Stream<Arguments> everywhere() {
    return Stream.of(
            IntStream.of(400, 1024, 1025, 1750, 1751, 8000, 120_000).mapToObj(PLAIN::with),
            IntStream.of(400, 3000).mapToObj(PERIOD::with),
            IntStream.of(600, 3000).mapToObj(WEIGHTS::with),
            IntStream.of(600).mapToObj(GROUP::with),
            IntStream.of(800, 5000).mapToObj(SURFACE::with))
        .flatMap(cases -> cases);
  }

  private Arguments with(int rows) {
    return Arguments.of(this, rows);
  }

  private static double[] noiseFrom(double[] x) {
    return Synthetic.map(x, v -> new SplittableRandom(Double.doubleToLongBits(v)).nextDouble());
  }

  double[] curve(Synthetic data, double tau, double[] at) {
    return curve(data, Synthetic.map(data.x(), x -> 1), tau, at);
  }

  double[] curve(Synthetic data, double[] weights, double tau, double[] at) {
    return curve(data, weights, FitOptions.defaults().withTau(tau), at);
  }

  double[] curve(Synthetic data, FitOptions options, double[] at) {
    return curve(data, Synthetic.map(data.x(), x -> 1), options, at);
  }

  /** What a setting adds to a row depends on its x alone, so that equal rows stay equal. */
  private double[] curve(Synthetic data, double[] weights, FitOptions plain, double[] at) {
    double[] x = data.x();
    double[] extra = noiseFrom(x);
    FitOptions options =
        Arrays.stream(weights).allMatch(w -> w == 1) ? plain : plain.withWeights(weights);
    return switch (this) {
      case PLAIN -> data.fit(options).predict(at)[0];
      case PERIOD -> data.fit(options.withPeriod(1)).predict(at)[0];
      case WEIGHTS ->
          data.fit(plain.withWeights(Numbers.tabulate(x.length, i -> weights[i] * (1 + extra[i]))))
              .predict(at)[0];
      case GROUP -> {
        String[] by = new String[2 * x.length];
        Arrays.setAll(by, row -> row < x.length ? "wanted" : "other");
        yield LocalQr.fitGroups(
                by,
                new double[][] {Numbers.joined(x, x)},
                Numbers.joined(data.y(), extra),
                plain.withWeights(Numbers.joined(weights, weights)))
            .group("wanted")
            .predict(at)[0];
      }
      case SURFACE ->
          LocalQr.fit(new double[][] {x, extra}, data.y(), options)
              .predict(new double[][] {at, noiseFrom(at)}, 0)[0];
    };
  }
}
