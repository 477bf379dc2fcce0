package org.localqr.internal.terms;

import org.localqr.internal.numeric.Numbers;

/**
 * The influence function of an M-estimator under some noise: how far one row moves the estimate,
 * times the number of rows. It is (clamp(u, low, high) - offset) / slope, Huber's function with two
 * free corners, of a standardised residual u or of its size. A censored row has the mean of that
 * beyond its limit (Buckley and James 1979; Ritov 1990).
 */
final class Influence {
  /** The corners that the centre may take, as levels of the noise. */
  private static final double[] LOWER_CORNERS = {0.003, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65};

  /** In spreads. No corner is this far out, and further rows would cost the sums their digits. */
  private static final double FURTHEST = 1e3;

  /** The corners hold at least this share of the rows between them. */
  private static final double LEAST_SHARE = 0.29;

  /** Narrow corners may look efficient by chance, so they pay this many standard errors. */
  private static final double CAUTION = 1.5;

  /** The spread is the mean size of the residuals, each cut at this many spreads. */
  private static final double LARGEST_SIZE = 3.5;

  /**
   * From ORDINARY to FAR spreads out, the size falls back to FAR_SIZE (Hampel 1974). So a few
   * outliers that lie together raise no spread, but a whole category of far rows still does.
   */
  private static final double ORDINARY = 6;

  private static final double FAR = 20;
  private static final double FAR_SIZE = 1.5;

  /** In spreads. Ties must not make a slope or a variance vanish. */
  private static final double LEAST_WIDTH = 0.3;

  private static final double LEAST_SLOPE = 0.3;
  private static final double LEAST_VARIANCE = 0.1;

  /** Even the most surely censored row counts this much, which keeps the steps finite. */
  private static final double LEAST_INFORMATION = 0.02;

  /** Under the noise, for a row that is not censored. */
  final double variance;

  final double low;
  final double high;
  private final boolean isOfSize;
  private final double offset;
  private final double slope;
  private final NoiseDistribution noise;

  /** Over the values of the noise before each: the share, the influence and its square. */
  private final double[][] running;

  private Influence(
      NoiseDistribution noise, boolean isOfSize, double[] corners, double offset, double slope) {
    this.noise = noise;
    this.isOfSize = isOfSize;
    low = corners[0];
    high = corners[1];
    this.offset = offset;
    this.slope = slope;
    int count = noise.values.length;
    running = new double[3][count + 1];
    for (int i = 0; i < count; i++) {
      double z = at(noise.values[i]);
      running[0][i + 1] = running[0][i] + noise.shares[i];
      running[1][i + 1] = running[1][i] + noise.shares[i] * z;
      running[2][i + 1] = running[2][i] + noise.shares[i] * z * z;
    }
    variance =
        Math.max(LEAST_VARIANCE, running[2][count] - Numbers.square(running[1][count]))
            / noise.described;
  }

  /**
   * Of a location, with corners at two values of the noise.
   *
   * @param shift how far the noise lies above where the estimator should put it
   */
  static Influence ofLocation(
      NoiseDistribution noise, double from, double to, double leastWidth, double shift) {
    double pad = Math.max(0, leastWidth - (to - from)) / 2;
    double low = from - pad;
    double high = to + pad;
    return new Influence(
        noise,
        false,
        new double[] {low - shift, high - shift},
        noise.mean(u -> Numbers.clamp(u, low, high)) - shift,
        Math.max(noise.levelOf(high) - noise.levelOf(low), Double.MIN_NORMAL));
  }

  /**
   * Of the centre: the corners with the least variance, for noise whose median is to be 0. So the
   * fit is least squares for normal noise, and leans on the dense part of heavy or skewed noise.
   *
   * @param freedom of the fit, which draws about that many residuals between any corners
   */
  static Influence ofCentre(NoiseDistribution noise, double all, double freedom) {
    double rows = all * noise.described;
    double[] best = {LOWER_CORNERS[2], 1 - LOWER_CORNERS[2]};
    double least = Double.POSITIVE_INFINITY;
    Influence plain = new Influence(noise, false, new double[] {-FURTHEST, FURTHEST}, 0, 1);
    for (double below : LOWER_CORNERS) {
      for (double above : LOWER_CORNERS) {
        double share = 1 - below - above;
        if (share > LEAST_SHARE) {
          double variance = plain.clampedVariance(noise.quantile(below), noise.quantile(1 - above));
          double cost =
              Math.log(Math.max(variance / (share * share), LEAST_VARIANCE))
                  + CAUTION * Math.sqrt((1 - share) / (share * rows))
                  + (1 - share) / share * freedom / rows;
          if (cost < least) {
            least = cost;
            best = new double[] {below, 1 - above};
          }
        }
      }
    }
    return ofLocation(
        noise, noise.quantile(best[0]), noise.quantile(best[1]), LEAST_WIDTH, noise.quantile(0.5));
  }

  /** Of the noise between two corners, if this influence is the noise itself there. */
  private double clampedVariance(double from, double to) {
    int first = Numbers.firstAtLeast(noise.values, from);
    int end = Numbers.firstAbove(noise.values, to);
    double below = running[0][first];
    double above = 1 - running[0][end];
    double mean = below * from + running[1][end] - running[1][first] + above * to;
    return below * from * from
        + running[2][end]
        - running[2][first]
        + above * to * to
        - mean * mean;
  }

  /** Of the log of the spread. */
  static Influence ofSpread(NoiseDistribution noise) {
    double slope = noise.mean(u -> Math.abs(u) < LARGEST_SIZE ? Math.abs(u) : 0);
    return new Influence(
        noise, true, new double[] {0, LARGEST_SIZE}, 1, Math.max(slope, LEAST_SLOPE));
  }

  double at(double u) {
    // No branch could predict on which side of a corner a row lies.
    return ((isOfSize ? size(Math.abs(u)) : Math.max(low, Math.min(u, high))) - offset) / slope;
  }

  private static double size(double size) {
    return size <= ORDINARY
        ? Math.min(size, LARGEST_SIZE)
        : LARGEST_SIZE
            - (LARGEST_SIZE - FAR_SIZE) * Math.min(1, (size - ORDINARY) / (FAR - ORDINARY));
  }

  /** {@code side} is as in {@link LatentRows}. */
  double at(double u, int side) {
    return (side == 0 ? at(u) : standsApart(side) ? 0 : atLimit(u, side)) / noise.described;
  }

  /** Replaces the residuals of a range of rows by their influences. */
  void apply(double[] residuals, LatentRows rows, int from, int to) {
    if (isOfSize || rows.hasCensored()) {
      for (int row = from; row < to; row++) {
        residuals[row] = at(residuals[row], rows.sides()[row]);
      }
    } else {
      clamp(residuals, from, to, low, high, offset, slope);
    }
  }

  private static void clamp(
      double[] u, int from, int to, double low, double high, double offset, double slope) {
    for (int row = from; row < to; row++) {
      u[row] = (Math.max(low, Math.min(u[row], high)) - offset) / slope;
    }
  }

  private boolean standsApart(int side) {
    return side < 0 && noise.described < 1;
  }

  private double atLimit(double u, int side) {
    int place = placeOf(u, side);
    double share = beyond(0, place, side);
    // A row that was sure to be censored says nothing, even while the mean influence is not yet 0.
    return share > 1e-9
        ? beyond(1, place, side) / share - share * running[1][noise.values.length]
        : at(u);
  }

  /** The share of an uncensored row's information that a row has. */
  double information(double u, int side) {
    if (side == 0 || standsApart(side)) {
      return 1;
    }
    int place = placeOf(u, side);
    double share = beyond(0, place, side);
    if (share <= 1e-9) {
      return 1;
    }
    double hidden = beyond(2, place, side) / share - Numbers.square(beyond(1, place, side) / share);
    // A row that pulls hard must weigh enough to ask for no longer a step than others do.
    double whole = variance * noise.described;
    double least = Math.max(LEAST_INFORMATION, Math.abs(atLimit(u, side)) / Math.sqrt(whole) / 2);
    return Math.min(1, Math.max(1 - hidden / whole, least));
  }

  /** The margin keeps a row's own value out, whichever way it was rounded. */
  private int placeOf(double u, int side) {
    return noise.firstAbove(u + side * 1e-9);
  }

  private double beyond(int power, int place, int side) {
    double[] sums = running[power];
    return side < 0 ? sums[place] : sums[sums.length - 1] - sums[place];
  }

  /** The middle of the noise between the corners: the place that this estimator really follows. */
  double pivot() {
    return noise.quantile((noise.levelOf(low) + noise.levelOf(high)) / 2);
  }
}
