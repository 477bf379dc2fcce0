package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.numeric.Numbers;

/**
 * The way from a sum of terms back to y. First the link is undone. That gives a latent value, on a
 * scale where each point mass of y is an interval ({@link PointMasses}). Last, y is kept within
 * what is possible. Each step rises, so it carries quantiles to quantiles.
 */
public final class Response {
  /**
   * How deep zeros lie in a distribution under the log, as a share of their natural width. Tuned
   * for the chance of a zero, on simulated amounts.
   */
  static final double ZERO_DEPTH = 0.25;

  public final boolean isLog;

  /** The latent value whose logarithm is minus infinity. */
  public final double origin;

  /** For each point mass: its y, and the start and the end of its interval. */
  public final double[][] masses;

  /** The lowest and the highest possible y. */
  public final double[] range;

  /** Corners of {@link #smooth}, on the latent scale and on that of y. */
  private final double[][] corners;

  public Response(boolean isLog, double origin, double[][] masses, double[] range) {
    this.isLog = isLog;
    this.origin = origin;
    this.masses = masses;
    this.range = range;
    double[] values = masses[0];
    DoubleStream.Builder latent = DoubleStream.builder();
    DoubleStream.Builder y = DoubleStream.builder();
    for (int i = 0; i < values.length; i++) {
      boolean opensBelow = i == 0 ? values[i] > range[0] : masses[1][i] > masses[2][i - 1];
      boolean opensAbove =
          i == values.length - 1 ? values[i] < range[1] : masses[2][i] < masses[1][i + 1];
      double middle = (masses[1][i] + masses[2][i]) / 2;
      latent.add(opensBelow ? masses[1][i] : opensAbove ? masses[2][i] : middle);
      latent.add(opensAbove ? masses[2][i] : opensBelow ? masses[1][i] : middle);
      y.add(values[i]).add(values[i]);
    }
    corners = new double[][] {latent.build().toArray(), y.build().toArray()};
  }

  /** For some responses, whose floor and ceiling the masses have. */
  static Response of(PointMasses given, double[] y, boolean isLog) {
    double least = leastPositive(y);
    PointMasses masses = isLog ? given.withZeroUpTo(least) : given;
    double[] values = masses.values();
    double start = masses.below(least);
    return new Response(
        isLog,
        isLog ? Math.min((start + masses.upTo(least)) / 2 - least, start - least / 2) : 0,
        new double[][] {
          values,
          Arrays.stream(values).map(masses::below).toArray(),
          Arrays.stream(values).map(masses::upTo).toArray()
        },
        new double[] {
          Math.max(masses.floor(), -Double.MAX_VALUE), Math.min(masses.ceiling(), Double.MAX_VALUE)
        });
  }

  /** Whether the second mass is only the end of the zeros. See {@link PointMasses#withZeroUpTo}. */
  private boolean hasGap() {
    return isLog && masses[0].length > 1 && masses[1][1] == masses[2][1];
  }

  /** The masses of the rows, as this response reads their latent scale. */
  public PointMasses latentMasses(PointMasses ofRows) {
    return hasGap() ? ofRows.withZeroUpTo(masses[0][1]) : ofRows;
  }

  static double leastPositive(double[] y) {
    double least = Double.POSITIVE_INFINITY;
    for (double value : y) {
      least = value < least && value > 0 ? value : least;
    }
    return Double.isFinite(least) ? least : 1;
  }

  /** The link, of a latent value. */
  double sumOf(double latent) {
    return isLog ? Math.log(latent - origin) : latent;
  }

  double latent(double sum) {
    return isLog ? origin + Math.min(Math.exp(sum), Double.MAX_VALUE / 4) : sum;
  }

  /**
   * The latent value of an anchor. The log leaves one among the zeros barely below the positive
   * values, so that any level between it and the next anchor would be positive. It is moved down.
   */
  double anchor(double sum) {
    double latent = latent(sum);
    if (!hasGap() || latent >= masses[1][1]) {
      return latent;
    }
    double start = masses[1][1];
    return start - ZERO_DEPTH * (start - masses[1][0]) * (start - latent) / (start - origin);
  }

  public double value(double sum) {
    double latent = latent(sum);
    int i = Numbers.firstAtLeast(masses[2], latent);
    if (i < masses[0].length && latent >= masses[1][i]) {
      return Numbers.clamp(masses[0][i], range[0], range[1]);
    }
    // From the nearer mass, as a distant one would cost the digits.
    boolean isBelow =
        i < masses[0].length && (i == 0 || masses[1][i] - latent < latent - masses[2][i - 1]);
    double shift =
        isBelow ? masses[1][i] - masses[0][i] : i > 0 ? masses[2][i - 1] - masses[0][i - 1] : 0;
    return Numbers.clamp(latent - shift, range[0], range[1]);
  }

  /** The same without steps between neighbouring masses, and uncut. Terms and slopes use it. */
  double smooth(double sum) {
    double latent = latent(sum);
    double[] places = corners[0];
    int i = Numbers.firstAbove(places, latent);
    if (places.length == 0) {
      return latent;
    }
    // From zeros up to amounts, there are no steps to smooth.
    if (hasGap() && latent < masses[1][1]) {
      return 0;
    }
    int nearest =
        i == places.length || (i > 0 && latent - places[i - 1] < places[i] - latent) ? i - 1 : i;
    double step = stepAt(i);
    return step * latent + (corners[1][nearest] - step * places[nearest]);
  }

  /** The slope before one corner. */
  private double stepAt(int i) {
    return i == 0 || i == corners[0].length
        ? 1
        : (corners[1][i] - corners[1][i - 1]) / (corners[0][i] - corners[0][i - 1]);
  }

  /** The derivative of {@link #smooth}. */
  double slope(double sum) {
    double step = stepAt(Numbers.firstAbove(corners[0], latent(sum)));
    return isLog ? step * (latent(sum) - origin) : step;
  }

  /** Whether a sum lies beyond what is possible, where levels are flat. */
  boolean cuts(double sum) {
    double y = smooth(sum);
    return y < range[0] || y > range[1];
  }
}
