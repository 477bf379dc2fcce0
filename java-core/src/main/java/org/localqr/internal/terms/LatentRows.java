package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.distribution.Hurdle;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.numeric.Numbers;

/**
 * The responses as the sums see them: on the scale of a {@link Response}, and standardised. Rows of
 * a point mass are spread over its interval. Those on a floor or a ceiling are censored there like
 * marked ones, as in Tobin (1958), since no sum could follow a pile.
 *
 * @param sides for each row, -1 if its true value lies below y, 1 if above, and else 0
 * @param hasHurdle whether the rows that are censored below are the zeros of a {@link Hurdle}. They
 *     count for the levels, and say nothing of the pilot
 */
record LatentRows(
    Response response,
    double origin,
    double unit,
    double[] y,
    byte[] sides,
    double[] weights,
    boolean hasCensored,
    boolean hasHurdle) {
  /** With fewer rows between the floor and the ceiling, nothing would hold the scale. */
  private static final int LEAST_OPEN_ROWS = 10;

  /** Rows further out are moved in to this many units, where sums of squares keep some digits. */
  private static final double FURTHEST = 1e12;

  /** They give the variance of an influence to about 1%. */
  private static final int AMPLE_ROWS = 20_000;

  static LatentRows of(TableRows table, PointMasses masses, boolean isLog, boolean isCensored) {
    SortedRows rows = table.sample();
    double[] given = rows.y();
    Response response = Response.of(masses, given, isLog);
    double[] y = masses.jittered(rows).y();
    byte[] sides = table.sides().clone();
    double floor = masses.pile(-1);
    double ceiling = masses.pile(1);
    boolean hasPiles =
        isCensored
            && Arrays.stream(given).filter(v -> v > floor && v < ceiling).count()
                >= LEAST_OPEN_ROWS;
    double leastLog = masses.below(Response.leastPositive(given));
    for (int row = 0; row < y.length; row++) {
      if (isLog && given[row] == 0) {
        sides[row] = (byte) (sides[row] > 0 ? 1 : -1);
        y[row] = leastLog;
      } else if (sides[row] != 0) {
        y[row] = sides[row] < 0 ? masses.below(given[row]) : masses.upTo(given[row]);
      } else if (hasPiles && (given[row] == floor || given[row] == ceiling)) {
        sides[row] = (byte) (given[row] == floor ? -1 : 1);
        y[row] = given[row] == floor ? masses.upTo(floor) : masses.below(ceiling);
      }
      y[row] = response.sumOf(y[row]);
    }
    double[] probes = ResidualScores.probes(y);
    double origin = Numbers.median(probes);
    double[] distances =
        Arrays.stream(probes).map(v -> Math.abs(v - origin)).filter(d -> d > 0).toArray();
    double unit = distances.length > 0 ? Numbers.median(distances) : 1;
    Arrays.setAll(y, row -> Numbers.clamp((y[row] - origin) / unit, -FURTHEST, FURTHEST));
    return new LatentRows(
        response,
        origin,
        unit,
        y,
        sides,
        Objects.requireNonNull(rows.weights()),
        IntStream.range(0, sides.length).anyMatch(row -> sides[row] != 0),
        isLog
            && IntStream.range(0, y.length).allMatch(row -> (sides[row] < 0) == (given[row] == 0))
            && Hurdle.isAmong(given));
  }

  /** Whether the pilot leaves out the rows of a side. */
  boolean standsApart(int side) {
    return hasHurdle && side < 0;
  }

  /**
   * How many of the first rows, whose order looks random, tell the shape of the noise well enough
   * to choose a loss. Censored rows take their values from that shape, so then it needs them all.
   */
  int telling() {
    return hasCensored ? y.length : Math.min(y.length, AMPLE_ROWS);
  }

  /** From a standardised value to the scale of the link. */
  double sum(double value) {
    return origin + unit * value;
  }
}
