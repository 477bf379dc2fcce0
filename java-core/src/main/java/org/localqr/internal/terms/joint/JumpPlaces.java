package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.numeric.Numbers;

/**
 * The error that a curve owes to the places of its jumps. A point is on the wrong side of one with
 * a chance of at most exp(-z² / 8) / 2, where z is the jump in standard errors of the rows between
 * them (Bhattacharyya's bound).
 */
final class JumpPlaces {
  private JumpPlaces() {}

  /** At each place of a term, whose rows have these precisions there. */
  static double[] variances(Term term, double[] function, double[] precisions) {
    double[] variances = new double[function.length];
    double[] knots = term.bins.knots;
    CurveBasis curve = term.curve;
    for (Detail detail :
        curve == null || !curve.smoothing().findsBreaks() ? List.<Detail>of() : curve.details()) {
      if (detail instanceof Detail.Jump jump) {
        int below = Arrays.binarySearch(knots, jump.below());
        int above = Arrays.binarySearch(knots, jump.above());
        double square = Numbers.square(function[above] - function[below]);
        for (int side = -1; side <= 1; side += 2) {
          double between = 0;
          for (int knot = side < 0 ? below : below + 1;
              knot >= 0 && knot < knots.length;
              knot += side) {
            variances[knot] += square * Math.exp(-square * between / 8) / 2;
            between += precisions[knot];
          }
        }
      }
    }
    return variances;
  }
}
