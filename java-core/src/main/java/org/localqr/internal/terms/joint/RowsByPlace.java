package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * For each place of one term, the weighted sums of other terms' columns over its rows. This is the
 * inner loop of {@link CrossProducts}, where much of a large fit's time goes.
 */
final class RowsByPlace {
  /** This many columns are summed at once, in registers. A loop over so few would be slower. */
  private static final int LANES = 10;

  /** Rows are grouped by place in runs of this length, which stay in the second-level cache. */
  private static final int RUN = 1 << 15;

  /** With this many rows for each pair of places of two terms, a table of the pairs is quicker. */
  private static final int CROWDED = 2;

  private final TermBins bins;

  /** In the present run, place p has the rows from {@code starts[p]} up to the next start. */
  private final int[] starts;

  private final int[] rows;
  private final double[] weights;

  private RowsByPlace(TermBins bins, int most) {
    this.bins = bins;
    starts = new int[bins.size() + 1];
    rows = new int[most];
    weights = new double[most];
  }

  /** By other term, by place, and by column. */
  static double[][][] sums(
      TermBins bins, int[] rows, double[] weights, List<Term> others, Job job) {
    double[][][] sums = new double[others.size()][][];
    double[][] packed = new double[others.size()][0];
    for (int k = 0; k < sums.length; k++) {
      job.checkCancelled();
      Term other = others.get(k);
      sums[k] = new double[bins.size()][other.columns()];
      // A table beyond the cache costs about as much for a row as two passes of the lanes.
      long cells = (long) bins.size() * other.bins.size();
      if (rows.length > CROWDED * cells && (cells <= RUN || other.columns() > 2 * LANES)) {
        addByPairs(bins, rows, weights, other, sums[k]);
      } else {
        packed[k] = packed(other);
      }
    }
    int[] left = IntStream.range(0, sums.length).filter(k -> packed[k].length > 0).toArray();
    int run = Math.max(RUN, LANES * bins.size());
    RowsByPlace grouped = new RowsByPlace(bins, Math.min(run, rows.length));
    for (int from = 0; from < rows.length && left.length > 0; from += run) {
      grouped.group(rows, weights, from, Math.min(from + run, rows.length));
      job.quiet()
          .forEach(
              left.length,
              i -> grouped.add(others.get(left[i]).bins, packed[left[i]], sums[left[i]]));
    }
    return sums;
  }

  private static void addByPairs(
      TermBins bins, int[] rows, double[] weights, Term other, double[][] sums) {
    char[] own = bins.nearest;
    char[] others = other.bins.nearest;
    int width = other.bins.size();
    double[] table = new double[bins.size() * width];
    for (int i = 0; i < rows.length; i++) {
      table[own[rows[i]] * width + others[rows[i]]] += weights[i];
    }
    for (int cell = 0; cell < table.length; cell++) {
      if (table[cell] != 0) {
        Numbers.addMultiple(sums[cell / width], table[cell], other.basis[cell % width]);
      }
    }
  }

  /** The columns by place in one array, each place padded to whole lanes. */
  private static double[] packed(Term term) {
    int stride = (term.columns() + LANES - 1) / LANES * LANES;
    double[] packed = new double[term.basis.length * stride];
    for (int place = 0; place < term.basis.length; place++) {
      System.arraycopy(term.basis[place], 0, packed, place * stride, term.columns());
    }
    return packed;
  }

  private void group(int[] given, double[] theirWeights, int from, int to) {
    char[] places = bins.nearest;
    Arrays.fill(starts, 0);
    for (int i = from; i < to; i++) {
      starts[places[given[i]] + 1]++;
    }
    for (int place = 1; place < starts.length; place++) {
      starts[place] += starts[place - 1];
    }
    int[] next = starts.clone();
    for (int i = from; i < to; i++) {
      int at = next[places[given[i]]]++;
      rows[at] = given[i];
      weights[at] = theirWeights[i];
    }
  }

  private void add(TermBins other, double[] packed, double[][] sums) {
    double[] padded = new double[packed.length / other.size()];
    for (int place = 0; place < sums.length; place++) {
      if (starts[place] < starts[place + 1]) {
        for (int column = 0; column < padded.length; column += LANES) {
          sumLanes(place, other.nearest, packed, column, padded);
        }
        double[] own = sums[place];
        for (int column = 0; column < own.length; column++) {
          own[column] += padded[column];
        }
      }
    }
  }

  private void sumLanes(int place, char[] places, double[] packed, int column, double[] into) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double s4 = 0;
    double s5 = 0;
    double s6 = 0;
    double s7 = 0;
    double s8 = 0;
    double s9 = 0;
    for (int i = starts[place], end = starts[place + 1]; i < end; i++) {
      int at = places[rows[i]] * into.length + column;
      double weight = weights[i];
      s9 += weight * packed[at + 9];
      s0 += weight * packed[at];
      s1 += weight * packed[at + 1];
      s2 += weight * packed[at + 2];
      s3 += weight * packed[at + 3];
      s4 += weight * packed[at + 4];
      s5 += weight * packed[at + 5];
      s6 += weight * packed[at + 6];
      s7 += weight * packed[at + 7];
      s8 += weight * packed[at + 8];
    }
    into[column] = s0;
    into[column + 1] = s1;
    into[column + 2] = s2;
    into[column + 3] = s3;
    into[column + 4] = s4;
    into[column + 5] = s5;
    into[column + 6] = s6;
    into[column + 7] = s7;
    into[column + 8] = s8;
    into[column + 9] = s9;
  }
}
