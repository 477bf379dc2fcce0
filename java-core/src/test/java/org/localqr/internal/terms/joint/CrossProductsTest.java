package org.localqr.internal.terms.joint;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class CrossProductsTest {
  /** More than one run of {@link RowsByPlace}. */
  private static final int ROWS = 40_001;

  private static final Job JOB = Job.serial();

  private final SplittableRandom random = new SplittableRandom(1);
  private final double[] weights = random.doubles(ROWS, 0.5, 2).toArray();

  private Term curve() {
    double[] x = random.doubles(ROWS).map(u -> u < 0.05 ? Double.NaN : u * u).toArray();
    return Term.ofCurve(
        TermBins.ofNumbers(x, weights, 0), Smoothing.of(Kernel.EPANECHNIKOV, 2), weights);
  }

  private Term category(int count) {
    double[] codes = random.ints(ROWS, 0, count).asDoubleStream().toArray();
    return Term.ofCategories(
        TermBins.ofCategories(codes, weights, Numbers.tabulate(count, i -> i)), count > 64);
  }

  private List<Term> terms() {
    List<Term> terms =
        new ArrayList<>(List.of(curve(), category(300), curve(), category(12), curve()));
    terms.add(PairBasis.term(terms, new AxisPair(0, 2), weights));
    return terms;
  }

  @Test
  void blocksBetweenTermsAreSumsOverTheRows() {
    List<Term> terms = terms();
    CrossProducts products = CrossProducts.of(terms, weights, JOB);
    for (int j = 0; j < terms.size(); j++) {
      for (int k = 0; k < j; k++) {
        Term first = terms.get(j);
        Term second = terms.get(k);
        for (int a = 0; a < first.columns() && !second.isWide; a++) {
          double[] sums = new double[second.columns()];
          for (int row = 0; row < ROWS; row++) {
            Numbers.addMultiple(
                sums,
                weights[row] * first.basis[first.bins.nearest[row]][a],
                second.basis[second.bins.nearest[row]]);
          }
          double[] found = products.dense[products.starts[j] + a];
          assertArrayEquals(
              sums, Arrays.copyOfRange(found, products.starts[k], products.starts[k + 1]), 1e-6);
        }
      }
    }
  }

  @Test
  void mendedProductsAreThoseOfTheirWeightsWhicheverTermIsNew() {
    List<Term> terms = terms();
    CrossProducts earlier = CrossProducts.of(terms, weights, JOB);
    double[] wanted =
        Numbers.tabulate(
            ROWS, row -> 3 * weights[row] * (row % 50 == 0 ? 0.2 : random.nextDouble(0.99, 1.01)));
    for (int changed = -1; changed < terms.size(); changed++) {
      List<Term> others = new ArrayList<>(terms);
      if (changed >= 0) {
        others.set(changed, changed % 2 == 0 ? category(changed == 0 ? 100 : 25) : curve());
        others.add(curve());
      }
      CrossProducts mended = CrossProducts.of(others, wanted, JOB, earlier);
      assertFalse(Arrays.equals(wanted, mended.weights), "they were not mended, but made anew");
      for (int row = 0; row < ROWS; row++) {
        assertEquals(1, mended.weights[row] / wanted[row], 0.04);
      }
      CrossProducts anew = CrossProducts.of(others, mended.weights, JOB);
      assertClose(anew.dense, mended.dense);
      for (int j = 0; j < others.size(); j++) {
        assertClose(anew.crossed[j], mended.crossed[j]);
      }
    }
  }

  private static void assertClose(double[][] expected, double[][] found) {
    assertEquals(expected.length, found.length);
    for (int i = 0; i < expected.length; i++) {
      assertArrayEquals(expected[i], found[i], 1e-6);
    }
  }
}
