package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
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

  /** For each term, the part of its own block that is due to rounding the rows to its knots. */
  private final double[][][] roundings;

  /**
   * Earlier products, and the rows that have to be counted again.
   *
   * @param scale the factor on all the earlier weights
   * @param changes what each of those rows weighs beyond that
   */
  private record Update(
      @Nullable CrossProducts earlier, double scale, int[] rows, double[] changes) {
    static Update whole(double[] weights) {
      return new Update(null, 0, Numbers.upTo(weights.length), weights);
    }
  }

  /**
   * Newton steps need their weights only roughly. So the first of some earlier products that has
   * most of these terms and weights is rescaled, and mended for the other terms, and for the rows
   * whose weight has moved further than {@link #TOLERANCE}.
   */
  public static CrossProducts of(
      List<Term> terms, double[] wanted, Job job, @Nullable CrossProducts... earlier) {
    for (CrossProducts one : earlier) {
      CrossProducts mended =
          one != null && 2 * one.shared(terms) > terms.size()
              ? one.mended(terms, wanted, job)
              : null;
      if (mended != null) {
        return mended;
      }
    }
    return new CrossProducts(terms, wanted, Update.whole(wanted), job);
  }

  private long shared(List<Term> others) {
    return IntStream.range(0, others.size()).filter(j -> has(j, others)).count();
  }

  private boolean has(int j, List<Term> others) {
    return j < terms.size() && terms.get(j).equals(others.get(j));
  }

  private @Nullable CrossProducts mended(List<Term> others, double[] wanted, Job job) {
    double scale = Numbers.sum(wanted) / totalWeight();
    double[] next = new double[wanted.length];
    int[] moved = new int[(wanted.length + 1) / 2];
    int count = 0;
    for (int row = 0; row < next.length; row++) {
      next[row] = scale * weights[row];
      if (Math.abs(wanted[row] - next[row]) > TOLERANCE * wanted[row]) {
        if (count + 1 == moved.length || next[row] >= MOST_FALL * wanted[row]) {
          return null;
        }
        moved[count++] = row;
        next[row] = wanted[row];
      }
    }
    double[] changes = Numbers.tabulate(count, i -> wanted[moved[i]] - scale * weights[moved[i]]);
    return new CrossProducts(
        others, next, new Update(this, scale, Arrays.copyOf(moved, count), changes), job);
  }

  private CrossProducts(List<Term> terms, double[] weights, Update update, Job job) {
    this.terms = terms;
    this.weights = weights;
    starts = starts(terms);
    int count = terms.size();
    dense = new double[starts[count]][starts[count]];
    totals = new double[count][];
    crossed = new double[count][0][];
    roundings = new double[count][0][];
    dense[0][0] = Numbers.sum(weights);
    CrossProducts earlier = update.earlier;
    Update ofNew =
        earlier == null || earlier.shared(terms) == count ? update : Update.whole(weights);
    IntPredicate isKept = j -> earlier != null && earlier.has(j, terms);
    job.forEach(count, j -> fill(j, isKept.test(j) ? update : ofNew, ofNew, isKept, job));
  }

  static int[] starts(List<Term> terms) {
    int[] starts = new int[terms.size() + 1];
    Arrays.setAll(starts, j -> j == 0 ? 1 : starts[j - 1] + terms.get(j - 1).columns());
    return starts;
  }

  /**
   * A term's own block, and some of those with other terms. A wide term has all of its own, and a
   * new one has those with the kept ones.
   */
  private void fill(int j, Update update, Update ofNew, IntPredicate isKept, Job job) {
    Term term = terms.get(j);
    totals[j] = term.bins.totals(weights);
    if (term.isWide) {
      crossed[j] = new double[term.bins.size()][];
      Arrays.setAll(
          crossed[j], place -> Arrays.copyOf(new double[] {totals[j][place]}, dense.length));
    } else if (term.columns() == 0) {
      return;
    } else {
      put(0, starts[j], new double[][] {term.products(totals[j])});
      put(starts[j], starts[j], ownBlock(j, update));
    }
    IntPredicate isAlike = k -> isKept.test(k) == isKept.test(j);
    if (term.isWide && isKept.test(j)) {
      fill(j, isAlike, update, job);
      fill(j, isAlike.negate(), ofNew, job);
    } else {
      fill(j, k -> term.isWide || (isAlike.test(k) ? k > j : isKept.test(k)), update, job);
    }
  }

  /** A column may be steep between knots, where rounding the rows to them would hide it. */
  private double[][] ownBlock(int j, Update update) {
    Term term = terms.get(j);
    double[][] rounding = new double[term.columns()][term.columns()];
    term.bins.forEachRounding(
        update.rows,
        update.changes,
        (from, to, weight) -> {
          double[] rise = term.basis[to].clone();
          Numbers.addMultiple(rise, -1, term.basis[from]);
          for (int k = 0; k < rise.length; k++) {
            Numbers.addMultiple(rounding[k], weight * rise[k], rise);
          }
        });
    roundings[j] = rounding;
    double[][] block = term.crossProducts(totals[j]);
    for (int k = 0; k < block.length; k++) {
      if (update.earlier != null) {
        Numbers.addMultiple(rounding[k], update.scale, update.earlier.roundings[j][k]);
      }
      Numbers.addMultiple(block[k], 1, rounding[k]);
    }
    return block;
  }

  private void fill(int j, IntPredicate isWanted, Update update, Job job) {
    int[] others =
        IntStream.range(0, terms.size())
            .filter(k -> terms.get(k).columns() > 0 && isWanted.test(k))
            .toArray();
    double[][][] sums =
        RowsByPlace.sums(
            terms.get(j).bins,
            update.rows,
            update.changes,
            Arrays.stream(others).mapToObj(terms::get).toList(),
            job);
    for (int i = 0; i < others.length; i++) {
      fill(j, others[i], sums[i], update);
    }
  }

  private void fill(int j, int k, double[][] sums, Update update) {
    Term term = terms.get(j);
    int width = sums[0].length;
    double[][] block = new double[term.columns()][width];
    CrossProducts earlier = update.earlier;
    double[][] kept = term.isWide ? sums : block;
    for (int i = 0; earlier != null && i < kept.length; i++) {
      double[] row = term.isWide ? earlier.crossed[j][i] : earlier.dense[earlier.starts[j] + i];
      int from = earlier.starts[k];
      Numbers.addMultiple(kept[i], update.scale, Arrays.copyOfRange(row, from, from + width));
    }
    double[] none = new double[width];
    for (int place = 0; place < sums.length; place++) {
      if (term.isWide) {
        System.arraycopy(sums[place], 0, crossed[j][place], starts[k], width);
      }
      boolean hasRows = !Arrays.equals(sums[place], none);
      for (int i = 0; i < block.length && hasRows; i++) {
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

  public double totalWeight() {
    return dense[0][0];
  }

  long bytes() {
    return 8L * dense.length * (dense.length + Stream.of(crossed).mapToLong(c -> c.length).sum());
  }
}
