package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * X'WX for the columns of all terms, which come after the intercept. Each row counts at its nearest
 * knot. A wide category has a diagonal block, which is kept apart.
 */
public final class CrossProducts {
  /** A weight that is off by this share moves a standard error by at most half of it. */
  private static final double TOLERANCE = 0.04;

  /** With this many rows for each pair of places of two terms, a table of the pairs is quicker. */
  private static final int CROWDED = 2;

  /** To take away a weight that has fallen by a greater factor would cost too many digits. */
  private static final double MOST_FALL = 30;

  final List<Term> terms;

  /** Of each row. */
  public final double[] weights;

  /** The first column of each term, and last the number of columns. */
  final int[] starts;

  final double[][] dense;

  /** For each term, the weight at each of its places. */
  final double[][] totals;

  /** For each wide term, the products of each category with the dense columns. */
  final double[][][] crossed;

  /**
   * Earlier products, and the rows that have to be counted again.
   *
   * @param scale the factor on all the earlier weights
   * @param changes what each of those rows weighs beyond that
   */
  private record Update(
      @Nullable CrossProducts earlier, double scale, int[] rows, double[] changes) {}

  /**
   * Newton steps need their weights only roughly. So earlier products of the same terms are
   * rescaled, and mended for the rows whose weight has moved further than {@link #TOLERANCE}.
   */
  public static CrossProducts of(
      List<Term> terms, double[] wanted, @Nullable CrossProducts earlier, Job job) {
    if (earlier != null && earlier.terms.equals(terms)) {
      double scale = Numbers.sum(wanted) / earlier.totalWeight();
      double[] weights = Numbers.tabulate(wanted.length, row -> scale * earlier.weights[row]);
      int[] rows =
          IntStream.range(0, wanted.length)
              .filter(row -> Math.abs(wanted[row] - weights[row]) > TOLERANCE * wanted[row])
              .toArray();
      if (2 * rows.length < wanted.length
          && Arrays.stream(rows).allMatch(row -> weights[row] < MOST_FALL * wanted[row])) {
        double[] changes = Numbers.tabulate(rows.length, i -> wanted[rows[i]] - weights[rows[i]]);
        Arrays.stream(rows).forEach(row -> weights[row] = wanted[row]);
        return new CrossProducts(terms, weights, new Update(earlier, scale, rows, changes), job);
      }
    }
    return new CrossProducts(
        terms,
        wanted,
        new Update(null, 0, IntStream.range(0, wanted.length).toArray(), wanted),
        job);
  }

  private CrossProducts(List<Term> terms, double[] weights, Update update, Job job) {
    this.terms = terms;
    this.weights = weights;
    starts = starts(terms);
    int count = terms.size();
    dense = new double[starts[count]][starts[count]];
    totals = new double[count][];
    crossed = new double[count][0][];
    dense[0][0] = Numbers.sum(weights);
    job.forEach(count, j -> fill(j, update, job));
  }

  static int[] starts(List<Term> terms) {
    int[] starts = new int[terms.size() + 1];
    Arrays.setAll(starts, j -> j == 0 ? 1 : starts[j - 1] + terms.get(j - 1).columns());
    return starts;
  }

  private void fill(int j, Update update, Job job) {
    Term term = terms.get(j);
    totals[j] = term.bins.totals(weights);
    if (term.isWide) {
      crossed[j] = new double[term.bins.size()][dense.length];
      Arrays.setAll(
          crossed[j], place -> Arrays.copyOf(new double[] {totals[j][place]}, dense.length));
    } else {
      put(0, starts[j], new double[][] {term.products(totals[j])});
      put(starts[j], starts[j], ownBlock(term, totals[j]));
    }
    RowsByPlace grouped = new RowsByPlace(term.bins, update.rows, update.changes);
    for (int k = 0; k < terms.size() && (term.isWide || term.columns() > 0); k++) {
      Term other = terms.get(k);
      if (other.columns() > 0 && (term.isWide || k > j)) {
        job.checkCancelled();
        boolean isCrowded =
            update.rows.length > (long) CROWDED * term.bins.size() * other.bins.size();
        fill(j, k, isCrowded ? byPairs(term.bins, other, update) : grouped.sums(other), update);
      }
    }
  }

  /** A column may be steep between knots, where rounding the rows to them would hide it. */
  private double[][] ownBlock(Term term, double[] atKnots) {
    double[][] block = term.crossProducts(atKnots);
    term.bins.forEachRounding(
        weights,
        (from, to, weight) -> {
          double[] rise = term.basis[to].clone();
          Numbers.addMultiple(rise, -1, term.basis[from]);
          for (int k = 0; k < rise.length; k++) {
            Numbers.addMultiple(block[k], weight * rise[k], rise);
          }
        });
    return block;
  }

  private void fill(int j, int k, double[][] sums, Update update) {
    Term term = terms.get(j);
    double[][] block = new double[term.columns()][sums[0].length];
    CrossProducts earlier = update.earlier;
    double[][] kept = term.isWide ? sums : block;
    for (int i = 0; earlier != null && i < kept.length; i++) {
      double[] row = term.isWide ? earlier.crossed[j][i] : earlier.dense[starts[j] + i];
      Numbers.addMultiple(kept[i], update.scale, Arrays.copyOfRange(row, starts[k], starts[k + 1]));
    }
    for (int place = 0; place < sums.length; place++) {
      if (term.isWide) {
        System.arraycopy(sums[place], 0, crossed[j][place], starts[k], sums[place].length);
      }
      for (int i = 0; i < block.length && totals[j][place] > 0; i++) {
        Numbers.addMultiple(block[i], term.basis[place][i], sums[place]);
      }
    }
    put(starts[j], starts[k], block);
  }

  private void put(int row, int column, double[][] block) {
    for (int i = 0; i < block.length; i++) {
      for (int k = 0; k < block[i].length; k++) {
        dense[row + i][column + k] = dense[column + k][row + i] = block[i][k];
      }
    }
  }

  /** The same as {@link RowsByPlace#sums}. */
  private static double[][] byPairs(TermBins bins, Term other, Update update) {
    int[] rows = update.rows;
    double[] weights = update.changes;
    double[][] sums = new double[bins.size()][other.columns()];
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
    return sums;
  }

  public double totalWeight() {
    return dense[0][0];
  }

  long bytes() {
    return 8L * dense.length * (dense.length + Stream.of(crossed).mapToLong(c -> c.length).sum());
  }
}
