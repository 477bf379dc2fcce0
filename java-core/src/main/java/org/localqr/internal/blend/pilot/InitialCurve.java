package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Robust first estimates of the centre and the spread of a curve, from which the pilot starts: a
 * running median, and a running mean of winsorised pseudo-residuals (Gasser, Sroka and
 * Jennen-Steinmetz 1986).
 */
final class InitialCurve {
  /** A running median of this many rows ignores three outliers, and keeps a block of four. */
  private static final int MEDIAN_ROWS = 7;

  /** Residuals beyond this many spreads come from jumps or outliers, and are winsorised there. */
  static final double CLIP = 3;

  /** The spread and its winsorising are iterated this often, by when they have settled. */
  private static final int CLIPPING_ROUNDS = 3;

  /**
   * A row further than this many spreads from its neighbours is an outlier: six standard deviations
   * of normal noise.
   */
  static final double FAR = 7.5;

  /**
   * A median takes so many rows that outliers are its majority with a chance of exp(-10) at most.
   */
  private static final double SAFETY = 10;

  /** The share of outliers is taken to be at most this, as that number of rows diverges at 1/2. */
  private static final double LARGEST_FAR_SHARE = 0.4;

  /**
   * For normal noise, 3 lower quartiles of |e| are 1.2 times its mean: a safe start for the
   * clipping.
   */
  private static final double QUARTILE_TO_SPREAD = 3;

  private InitialCurve() {}

  /** The odd number of rows whose median is safe from this share of far ones (Chernoff's bound). */
  static int rowsForMedian(double farShare) {
    double share = Math.min(LARGEST_FAR_SHARE, farShare);
    return Math.max(MEDIAN_ROWS, (int) (2 * SAFETY / -Math.log(4 * share * (1 - share))) | 1);
  }

  /** A spread from the lower quartile, which holds even if most distances involve an outlier. */
  private static double fromSmallOnes(double[] distances) {
    // Zero but for rounding is zero, or the units of x would matter.
    double[] positive =
        Arrays.stream(distances).filter(d -> d > Standardisation.NEGLIGIBLE).toArray();
    return positive.length < 3
        ? 0
        : QUARTILE_TO_SPREAD * Numbers.quantileOfUnsorted(positive, 0.25);
  }

  /** The running median at each bin, over more rows where many are far from the others. */
  static double[] location(LineBins bins, double[] spread, Job job) {
    double[] narrow = medians(bins, bin -> MEDIAN_ROWS, job);
    Bins.Rise rises = bins.rises(narrow, job);
    int size = bins.size();
    int[] looked = new int[size + 1];
    int[] far = new int[size + 1];
    for (int bin = 0; bin < size; bin++) {
      int[] rows = looksAt(bins, bin);
      looked[bin + 1] = looked[bin] + rows.length;
      far[bin + 1] = far[bin];
      for (int row : rows) {
        double residual = bins.sample.y()[row] - narrow[bin] - rises.to(row, bin);
        far[bin + 1] += Math.abs(residual) > FAR * spread[bin] ? 1 : 0;
      }
    }
    int reach = (int) Bins.nearby(size);
    IntUnaryOperator wanted =
        bin -> {
          int from = Math.max(0, bin - reach);
          int to = Math.min(size, bin + reach + 1);
          return rowsForMedian((double) (far[to] - far[from]) / (looked[to] - looked[from]));
        };
    double[] safe = far[size] == 0 ? narrow : medians(bins, wanted, job);
    OutlyingClusters.bridge(bins, safe, spread);
    return safe;
  }

  /** A few rows of a bin are enough for a start. */
  private static int[] looksAt(LineBins bins, int bin) {
    int rows = bins.rows(bin, bin + 1);
    int[] chosen = new int[Math.min(rows, MEDIAN_ROWS)];
    Arrays.setAll(chosen, i -> bins.starts[bin] + (int) ((i + 0.5) * rows / chosen.length));
    return chosen;
  }

  private static double[] medians(LineBins bins, IntUnaryOperator wanted, Job job) {
    double[] y = bins.sample.y();
    double[] medians = new double[bins.size()];
    double[] places = bins.x.clone();
    bins.forEach(
        job,
        bin -> {
          int rows = bins.rows(bin, bin + 1);
          int pad = Math.max(0, (wanted.applyAsInt(bin) - rows + 1) / 2);
          pad = Math.min(pad, Math.min(bins.starts[bin], y.length - bins.starts[bin + 1]));
          int from = bins.starts[bin] - pad;
          int span = rows + 2 * pad;
          // An odd count lands on one side of a jump, and not halfway up.
          int count = Math.min(span == 2 ? 2 : (span - 1) | 1, wanted.applyAsInt(bin));
          medians[bin] =
              Numbers.median(
                  Numbers.tabulate(count, i -> y[from + (int) ((i + 0.5) * span / count)]));
          if (bins.sample.x()[bins.starts[bin]] < bins.sample.x()[bins.starts[bin + 1] - 1]) {
            places[bin] =
                Numbers.median(
                    Numbers.tabulate(
                        count, i -> bins.sample.x()[from + (int) ((i + 0.5) * span / count)]));
          }
        });
    // On a steep slope, a median belongs to the median x of its rows, and not to their mean.
    double[] slopes = LineBins.slopes(places, medians);
    Arrays.setAll(medians, bin -> medians[bin] + slopes[bin] * (bins.x[bin] - places[bin]));
    if (medians.length > 3) {
      mendEnd(bins, medians, 0, 1);
      mendEnd(bins, medians, medians.length - 1, -1);
    }
    return medians;
  }

  /**
   * The end-point rule of Tukey (1977): the median of the end's value, its neighbour's, and a
   * linear extrapolation.
   */
  private static void mendEnd(LineBins bins, double[] medians, int end, int inward) {
    if (bins.rows(end, end + 1) < 3) {
      double[] x = bins.x;
      int next = end + inward;
      double slope = (medians[next + inward] - medians[next]) / (x[next + inward] - x[next]);
      double trend = medians[next] + 2 * slope * (x[end] - x[next]);
      medians[end] = Numbers.median(new double[] {medians[end], medians[next], trend});
    }
  }

  /** The typical absolute noise at each bin, from each row's distance to its neighbours' line. */
  static double[] spread(LineBins bins, Job job) {
    int size = bins.size();
    double[][] distances = new double[size][];
    bins.forEach(
        job,
        bin -> {
          int[] rows = looksAt(bins, bin);
          distances[bin] = Numbers.tabulate(rows.length, i -> distance(bins.sample, rows[i]));
        });
    // Neighbourhoods are counted in distances, as a bin in a sparse tail has only one.
    double[] all = Numbers.joined(distances);
    int reach = (int) Math.max(1, Bins.nearby(all.length) / 2);
    double[] spread = running(all, reach);
    double[] atBins = new double[size];
    for (int bin = 0, first = 0; bin < size; first += distances[bin++].length) {
      atBins[bin] = spread[first + distances[bin].length / 2];
    }
    return atBins;
  }

  /** The typical size of the distances within a reach of each, without the far ones. */
  static double[] running(double[] all, int reach) {
    double[] spread = new double[all.length];
    for (int from = 0; from < all.length; from += reach) {
      int first = Math.max(0, Math.min(from - reach / 2, all.length - 2 * reach));
      int end = Math.min(all.length, from + reach + reach / 2);
      double start = fromSmallOnes(Arrays.copyOfRange(all, first, end));
      Arrays.fill(spread, from, Math.min(all.length, from + reach), start);
    }
    for (int round = 0; round < CLIPPING_ROUNDS; round++) {
      updateSpread(all, reach, spread);
    }
    return spread;
  }

  /** Replaces each spread by the running mean of the distances that are not far. */
  private static void updateSpread(double[] distances, int reach, double[] spread) {
    double[] sums = new double[distances.length + 1];
    int[] counts = new int[sums.length];
    for (int i = 0; i < distances.length; i++) {
      boolean near = distances[i] <= FAR * spread[i];
      sums[i + 1] = sums[i] + (near ? Math.min(distances[i], CLIP * spread[i]) : 0);
      counts[i + 1] = counts[i] + (near ? 1 : 0);
    }
    for (int i = 0; i < distances.length; i++) {
      int from = Math.max(0, i - reach);
      int to = Math.min(distances.length, i + reach + 1);
      spread[i] = (sums[to] - sums[from]) / Math.max(1, counts[to] - counts[from]);
    }
  }

  private static double distance(SortedRows sample, int row) {
    double[] x = sample.x();
    double[] y = sample.y();
    if (x.length < 3) {
      return Math.abs(y[x.length - 1] - y[0]) / 2;
    }
    return sample.offLine(Math.max(1, Math.min(row, x.length - 2)), 1);
  }

  record Steps(LineBins bins) implements PilotSteps {
    @Override
    public WindowLayout windows(Smoothing smoothing, Job job) {
      return WindowLayout.alongLine(smoothing.kernel(), smoothing.smoothness());
    }

    @Override
    public double[] initialSpread(Job job) {
      return spread(bins, job);
    }

    @Override
    public double[] initialCentre(double[] spread, Job job) {
      return location(bins, spread, job);
    }

    @Override
    public Breaks breaks(BinnedResponses responses, Job job) {
      return Breaks.find(bins, responses, job);
    }

    @Override
    public Bins refined(Refinement.Residuals residuals, int[] pieces, Job job) {
      return bins.split(Refinement.parts(bins, residuals, pieces, job), job);
    }
  }
}
