package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.KnotTable;
import org.localqr.internal.numeric.Numbers;

/**
 * What {@link SumErrors} found, in a form that needs no row: the estimate of any linear combination
 * of the terms, how much larger it is in the reference fit, and its variance there.
 *
 * @param intercept its estimate, and its shift
 * @param roots of the design effect of each dense column
 * @param plain the covariance without any wide category, if there are several, and else empty
 */
public record SumPosterior(
    double[] intercept, List<Part> parts, double[] roots, List<Turn> turns, double[][] plain) {
  /** Thinning moves no error by more than this share of a standard error. */
  private static final double TOLERANCE = 0.002;

  /**
   * One term, at its places.
   *
   * @param columns its shift, and then its dense columns
   * @param jumps the standard error from the places of its jumps: see {@link JumpPlaces}
   * @param means for a wide term only, those of its estimates and its shifts over the rows
   */
  public record Part(
      TermPlaces places, double[] estimates, KnotTable columns, KnotTable jumps, double[] means) {
    boolean isWide() {
      return means.length > 0;
    }

    int width() {
      return columns.functions().length - 1;
    }
  }

  /**
   * The posterior of the dense coefficients with the effects of one wide term, or of none (-1).
   *
   * @param variances of each effect, given the dense coefficients
   * @param shares of the rows that have each effect
   * @param crossed for each effect, its regression on the dense coefficients
   */
  public record Turn(
      int wide,
      double[][] covariance,
      double[] variances,
      double[] shares,
      double[][] crossed,
      double[] crossedMean,
      double ofMean) {
    public Turn(
        int wide, double[][] covariance, double[] variances, double[] shares, double[][] crossed) {
      this(
          wide,
          covariance,
          variances,
          shares,
          crossed,
          Numbers.tabulate(
              covariance.length,
              k ->
                  IntStream.range(0, shares.length)
                      .mapToDouble(i -> shares[i] * crossed[i][k])
                      .sum()),
          IntStream.range(0, shares.length)
              .mapToDouble(i -> shares[i] * shares[i] * variances[i])
              .sum());
    }
  }

  public Contrast contrast() {
    return new Contrast();
  }

  /** Where each term's dense columns start. */
  private int[] starts() {
    int[] starts = new int[parts.size() + 1];
    starts[0] = 1;
    for (int j = 0; j < parts.size(); j++) {
      starts[j + 1] = starts[j] + parts.get(j).width();
    }
    return starts;
  }

  /** A linear combination of the intercept and of terms at some values. Mutable. */
  public final class Contrast {
    private final int[] starts = starts();
    private final double[] dense = new double[roots.length];

    /** For each wide term: the multiples of some categories, and that of the mean over the rows. */
    private final Map<Integer, Map<Integer, Double>> ofPlaces = new HashMap<>();

    private final double[] ofMean = new double[parts.size()];

    /** For each term, the error of the places of its jumps. Neighbouring points share it. */
    private final double[] fromJumps = new double[parts.size()];

    /** For each term, a multiple of it at one x that waits, as the next may cancel it. */
    private final double[] waiting = new double[parts.size()];

    private final double[] waitingAt = new double[parts.size()];

    private double estimate;
    private double shift;

    /** Adds a multiple of {@link Sum#constant}. */
    public Contrast constant(double multiple) {
      dense[0] += multiple;
      estimate += multiple * intercept[0];
      shift += multiple * intercept[1];
      for (Turn turn : turns) {
        if (turn.wide >= 0) {
          addMean(turn.wide, multiple);
        }
      }
      return this;
    }

    /** Adds a multiple of {@link Sum#part} at x. */
    public Contrast part(int j, double x, double multiple) {
      if (x != waitingAt[j]) {
        settle(j);
        waitingAt[j] = x;
      }
      waiting[j] += multiple;
      return this;
    }

    private void settle() {
      for (int j = 0; j < waiting.length; j++) {
        settle(j);
      }
    }

    private void settle(int j) {
      double x = waitingAt[j];
      double multiple = waiting[j];
      waiting[j] = 0;
      if (multiple == 0) {
        return;
      }
      Part part = parts.get(j);
      if (!part.isWide()) {
        add(j, part.places.knotsAt(x), multiple);
        return;
      }
      int place = part.places.placeOf(x);
      if (place >= 0) {
        ofPlaces.computeIfAbsent(j, term -> new TreeMap<>()).merge(place, multiple, Double::sum);
        add(j, TermPlaces.Mix.of(place), multiple);
      }
      addMean(j, place < 0 && Double.isNaN(x) ? 0 : -multiple);
    }

    private void add(int j, TermPlaces.Mix knots, double multiple) {
      Part part = parts.get(j);
      double[][] columns = part.columns.functions();
      estimate += multiple * knots.valueOf(part.estimates);
      shift += multiple * knots.valueOf(columns[0]);
      fromJumps[j] += multiple * knots.valueOf(part.jumps.functions()[0]);
      for (int k = 1; k < columns.length; k++) {
        dense[starts[j] + k - 1] += multiple * knots.valueOf(columns[k]);
      }
    }

    private void addMean(int j, double multiple) {
      ofMean[j] += multiple;
      estimate += multiple * parts.get(j).means[0];
      shift += multiple * parts.get(j).means[1];
    }

    /** Adds a multiple of {@link Sum#slope}, of a term that was kept as nothing else. */
    public Contrast slope(int j, double multiple) {
      return part(j, 0, multiple);
    }

    /** Its value in the fit. */
    public double estimate() {
      settle();
      return estimate;
    }

    /** How much larger it is in the reference. */
    public double shift() {
      settle();
      return shift;
    }

    /** Of the angle with a combination of another sum of the same terms. Wide ones are left out. */
    public double cosine(Contrast other) {
      settle();
      other.settle();
      double lengths = Numbers.length(dense) * Numbers.length(other.dense);
      return lengths > 0 ? Numbers.dot(dense, other.dense) / lengths : 0;
    }

    /** In the reference. Each wide category adds what it would add if it were the only one. */
    public double variance() {
      settle();
      double[] inflated = Numbers.tabulate(dense.length, k -> dense[k] * roots[k]);
      double without = quadraticForm(plain, 0, inflated);
      double sum = without;
      for (Turn turn : turns) {
        int j = turn.wide;
        double[] own = inflated.clone();
        double direct = 0;
        if (j >= 0) {
          for (Map.Entry<Integer, Double> entry : ofPlaces.getOrDefault(j, Map.of()).entrySet()) {
            int place = entry.getKey();
            double multiple = entry.getValue();
            Numbers.addMultiple(own, -multiple, turn.crossed[place]);
            direct +=
                multiple * turn.variances[place] * (multiple + 2 * ofMean[j] * turn.shares[place]);
          }
          Numbers.addMultiple(own, -ofMean[j], turn.crossedMean);
          direct += ofMean[j] * ofMean[j] * turn.ofMean;
        }
        sum += Math.max(0, direct + quadraticForm(turn.covariance, 0, own) - without);
      }
      return sum + Numbers.dot(fromJumps, fromJumps);
    }
  }

  /**
   * For a vector on the columns that start at {@code from}. The covariance is symmetric, or empty,
   * which gives 0.
   */
  private static double quadraticForm(double[][] covariance, int from, double[] vector) {
    int[] used = new int[covariance.length == 0 ? 0 : vector.length];
    int count = 0;
    double sum = 0;
    for (int k = 0; k < used.length; k++) {
      if (vector[k] != 0) {
        double[] row = covariance[from + k];
        double earlier = 0;
        for (int i = 0; i < count; i++) {
          earlier += row[from + used[i]] * vector[used[i]];
        }
        sum += vector[k] * (2 * earlier + row[from + k] * vector[k]);
        used[count++] = k;
      }
    }
    return sum < 0 ? 0 : sum;
  }

  /** With the functions of numbers at as few knots as the {@link #TOLERANCE} allows. */
  public SumPosterior thinned() {
    double ofConstant = contrast().constant(1).variance();
    int[] starts = starts();
    List<Part> thinned = new ArrayList<>();
    for (Part part : parts) {
      int j = thinned.size();
      double[] knots = part.places.knots();
      if (part.places.isCategory()) {
        thinned.add(part);
        continue;
      }
      // The band of a level is never narrower than that of the constant, but a term's may be.
      double[] allowed =
          Arrays.stream(knots)
              .map(
                  x ->
                      TOLERANCE
                          * TOLERANCE
                          * Math.min(ofConstant, contrast().part(j, x, 1).variance()))
              .toArray();
      KnotTable.Tolerance ofColumns =
          (knot, errors) -> {
            double[] inflated =
                Numbers.tabulate(part.width(), k -> errors[1 + k] * roots[starts[j] + k]);
            return errors[0] * errors[0]
                    + quadraticForm(turns.get(0).covariance, starts[j], inflated)
                <= allowed[knot];
          };
      thinned.add(
          new Part(
              part.places,
              part.estimates,
              part.columns.thinned(knots, ofColumns),
              part.jumps.thinned(knots, (knot, errors) -> errors[0] * errors[0] <= allowed[knot]),
              part.means));
    }
    return new SumPosterior(intercept, thinned, roots, turns, plain);
  }

  public long bytes() {
    return parts.stream().mapToLong(part -> 8L * part.estimates.length * (part.width() + 5)).sum()
        + turns.stream()
            .mapToLong(turn -> 8L * roots.length * (2L * roots.length + turn.shares.length))
            .sum();
  }
}
