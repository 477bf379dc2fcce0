package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.PairBins;
import org.localqr.internal.terms.joint.Sum;
import org.localqr.internal.terms.joint.SumErrors;

/**
 * Finds pairs of terms that the rows cannot tell apart (Buja, Hastie and Tibshirani 1989). Their
 * errors are large, and cancel in their sum.
 */
final class Concurvity {
  /** The two errors have at most this correlation, over the rows. */
  private static final double CORRELATION = -0.9;

  /** Each error is at least this share of the noise, and of the larger term. */
  private static final double LARGE = 0.25;

  private record Pair(int[] axes, double error) {}

  private Concurvity() {}

  static List<int[]> pairs(SharedPilot pilot) {
    Sum centre = pilot.fit.centre;
    SumErrors errors = pilot.ofCentreTerms;
    int count =
        (int) centre.terms().stream().filter(term -> !(term.bins instanceof PairBins)).count();
    double[] own = Numbers.tabulate(count, j -> errors.meanCovariance(j, j));
    double[] sizes =
        Numbers.tabulate(
            count,
            j ->
                Numbers.dot(
                    centre.terms().get(j).bins.shares,
                    Arrays.stream(centre.part(j)).map(Numbers::square).toArray()));
    List<Pair> pairs = new ArrayList<>();
    for (int j = 0; j < count; j++) {
      for (int k = j + 1; k < count; k++) {
        double size = Math.max(Numbers.square(pilot.typicalSpread), Math.max(sizes[j], sizes[k]));
        double error = Math.min(own[j], own[k]);
        if (error > LARGE * LARGE * size
            && errors.meanCovariance(j, k) < CORRELATION * Math.sqrt(own[j] * own[k])) {
          pairs.add(new Pair(new int[] {j, k}, error));
        }
      }
    }
    return pairs.stream()
        .sorted(Comparator.comparingDouble(pair -> -pair.error))
        .map(Pair::axes)
        .toList();
  }
}
