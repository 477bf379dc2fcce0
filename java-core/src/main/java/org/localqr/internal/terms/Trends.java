package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The {@link Trend}s of all terms, solved together. One at a time, they would crawl where
 * predictors are correlated, and the first would keep what belongs to another. Each has its own
 * ridge, set by what the others leave to it.
 */
final class Trends {

  /** Ridges stay within this factor of the precision of the rows, so the equations are solvable. */
  private static final double WIDEST = 1e9;

  /**
   * The first ridge is this share of the one under which the trends explain as much as the noise.
   */
  private static final double FIRST_RIDGE = 0.1;

  /** A parabola is this many times as likely as a line. */
  private static final double CURVED = 0.2;

  /** The ridges are set this often for each sweep. */
  private static final int ROUNDS = 2;

  /** Rows are multiplied in blocks that stay in the processor's cache. */
  private static final int BLOCK = 256;

  private final List<Term> terms;
  final List<Trend> all;
  private final int count;
  private final double usual;

  /** These two are for trends that are centred by their means, and scaled to a precision of 1. */
  private final double[] ridges;

  private double[][] inverse = new double[0][];
  private double[] scales = new double[0];
  private double[] means = new double[0];

  /** For each trend, the chance that it matters. */
  private final double[] chances;

  /** {@code usual} is the share of the straight lines that is expected to matter. */
  Trends(List<Term> free, double rows, double usual) {
    this.usual = usual;
    terms = free.stream().filter(term -> !term.trends.isEmpty()).toList();
    all = terms.stream().flatMap(term -> term.trends.stream()).toList();
    count = all.size();
    ridges = Numbers.tabulate(count, j -> FIRST_RIDGE * count / rows);
    chances = Numbers.tabulate(count, j -> usual(j));
  }

  private boolean isLine(int j) {
    return all.get(j).term.trends.get(0) == all.get(j);
  }

  private double usual(int j) {
    return isLine(j) ? usual : CURVED * usual;
  }

  private double prior(int j) {
    return Shrinkage.prior(
        usual(j),
        IntStream.range(0, count)
            .filter(k -> isLine(k) == isLine(j))
            .mapToDouble(k -> chances[k])
            .toArray());
  }

  void update(Steps steps, double rows, Job job) {
    if (count == 0) {
      return;
    }
    double[][] products = products(steps, job);
    double[] present = Numbers.tabulate(count, j -> all.get(j).size * scales[j]);
    double[] right =
        Numbers.tabulate(count, j -> products[count][j] + Numbers.dot(products[j], present));
    for (int round = 0; round < ROUNDS; round++) {
      invert(products);
      double[] priors = Numbers.tabulate(count, this::prior);
      for (int j = 0; j < count; j++) {
        adapt(j, Numbers.dot(inverse[j], right), rows, priors[j]);
      }
    }
    invert(products);
    double moved = 0;
    for (int j = 0; j < count; j++) {
      Trend trend = all.get(j);
      double size = Numbers.dot(inverse[j], right) / scales[j];
      moved += (size - trend.size) * means[j];
      trend.size = size;
      trend.kept = Numbers.clamp(1 - ridges[j] * inverse[j][j], 0, 1);
    }
    // The trends were solved around their means, which the mean of one term takes back.
    Term first = terms.get(0);
    for (int bin = 0; bin < first.axis.size; bin++) {
      first.smooth.values()[bin] -= moved;
    }
    terms.forEach(term -> term.settle(steps.sizes(), job));
  }

  /** Sets the ridge that shrinks a trend as the evidence for it alone would. */
  private void adapt(int j, double solved, double rows, double prior) {
    double precision = Math.max(1 / inverse[j][j] - ridges[j], 1 / WIDEST);
    double estimate = solved / inverse[j][j] / precision;
    double evidence = precision / all.get(j).term.designEffect;
    Shrinkage shrinkage = Shrinkage.ofOne(estimate * Math.sqrt(evidence), rows * evidence, prior);
    double kept = shrinkage.kept()[0];
    double wanted = Numbers.clamp(precision * (1 - kept) / kept, 1 / WIDEST, WIDEST);
    // Halfway, as all ridges move at once.
    ridges[j] = Math.sqrt(ridges[j] * wanted);
    chances[j] = shrinkage.chance();
  }

  private void invert(double[][] products) {
    RealMatrix matrix = new Array2DRowRealMatrix(Arrays.copyOf(products, count));
    for (int j = 0; j < count; j++) {
      matrix.addToEntry(j, j, ridges[j]);
    }
    inverse = new CholeskyDecomposition(matrix, 0, 0).getSolver().getInverse().getData();
  }

  /** The correlations of the trends, and in a last row their products with the steps. */
  private double[][] products(Steps steps, Job job) {
    double[][][] parts = new double[(steps.rows() - 1) / Steps.ROWS_PER_TASK + 1][][];
    job.forRanges(
        steps.rows(),
        Steps.ROWS_PER_TASK,
        (from, to) -> parts[from / Steps.ROWS_PER_TASK] = rawProducts(steps, from, to));
    double[][] raw = new double[count + 2][count + 2];
    for (double[][] part : parts) {
      for (int j = 0; j < raw.length; j++) {
        for (int k = 0; k <= j; k++) {
          raw[j][k] += part[j][k];
          raw[k][j] = raw[j][k];
        }
      }
    }
    double[] totals = raw[count + 1];
    means = Numbers.tabulate(count + 1, j -> totals[j] / totals[count + 1]);
    // Where the weight is all at one x, the difference is rounding.
    scales =
        Numbers.tabulate(
            count, j -> Math.sqrt(Math.max(raw[j][j] - means[j] * totals[j], raw[j][j] / 1e4)));
    double[][] products = new double[count + 1][count];
    for (int j = 0; j <= count; j++) {
      for (int k = 0; k < Math.min(j + 1, count); k++) {
        double centred = (raw[j][k] - means[j] * totals[k]) / scales[k];
        products[j][k] = j == count ? centred : j == k ? 1 : centred / scales[j];
        if (j < count) {
          products[k][j] = products[j][k];
        }
      }
    }
    return products;
  }

  /** Among the trends, the steps and a constant. */
  private double[][] rawProducts(Steps steps, int from, int to) {
    double[][] sums = new double[count + 2][count + 2];
    double[][] block = new double[count + 2][BLOCK];
    double[] roots = block[count + 1];
    for (int start = from; start < to; start += BLOCK) {
      int length = Math.min(BLOCK, to - start);
      for (int i = 0; i < length; i++) {
        roots[i] = Math.sqrt(steps.precisions()[start + i]);
        block[count][i] = roots[i] * steps.sizes()[start + i];
      }
      for (int j = 0; j < count; j++) {
        double[] line = all.get(j).shape;
        char[] bins = all.get(j).term.axis.binOf;
        for (int i = 0; i < length; i++) {
          block[j][i] = roots[i] * line[bins[start + i]];
        }
      }
      for (int j = 0; j < block.length; j++) {
        Arrays.fill(block[j], length, BLOCK, 0);
        for (int k = 0; k <= j; k++) {
          sums[j][k] += dot(block[j], block[k]);
        }
      }
    }
    return sums;
  }

  /** In four sums, which the processor can add side by side. */
  private static double dot(double[] first, double[] second) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    for (int i = 0; i < BLOCK; i += 4) {
      a += first[i] * second[i];
      b += first[i + 1] * second[i + 1];
      c += first[i + 2] * second[i + 2];
      d += first[i + 3] * second[i + 3];
    }
    return a + b + c + d;
  }

  /** Adds how far a term's trends follow a row of precision 1 in each bin. */
  void addLeverages(Term term, double[] leverages) {
    for (Trend trend : term.trends) {
      int j = all.indexOf(trend);
      Arrays.setAll(
          leverages,
          bin ->
              leverages[bin]
                  + trend.kept * Numbers.square((trend.shape[bin] - means[j]) / scales[j]));
    }
  }

  /** Of the sizes of two trends, by their numbers. */
  double covariance(int j, int k) {
    return inverse[j][k]
        * Math.sqrt(all.get(j).term.designEffect * all.get(k).term.designEffect)
        / scales[j]
        / scales[k];
  }
}
