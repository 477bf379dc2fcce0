package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.inference.Break;
import org.localqr.internal.numeric.Numbers;

/** The jumps and kinks among the {@link Detail}s of a term. */
public final class TermBreaks {
  private TermBreaks() {}

  public static List<Break> of(Term term, int axis) {
    CurveBasis curve = term.curve;
    if (curve == null) {
      return List.of();
    }
    double[] knots = term.bins.knots;
    double[] warped = Arrays.stream(knots).map(curve.warp()::of).toArray();

    boolean areGiven = !curve.smoothing().findsBreaks();
    List<Break> breaks = new ArrayList<>();
    List<Double> kinks = new ArrayList<>();
    for (Detail detail : curve.details()) {
      if (detail instanceof Detail.Jump jump) {
        double x = areGiven ? jump.above() : jump.below() + (jump.above() - jump.below()) / 2;
        breaks.add(new Break(axis, x, true, areGiven));
        if (areGiven) {
          breaks.add(new Break(axis, x, false, true));
        }
      } else if (detail instanceof Detail.Kink kink && !areGiven) {
        kinks.add(kink.place());
      }
    }
    double[] jumps = breaks.stream().mapToDouble(Break::x).toArray();
    for (double place : kinks) {
      // A kink's corner can move this far, so one that is as near a jump is that jump's own.
      double x =
          Arrays.stream(jumps)
              .filter(jump -> Math.abs(curve.warp().of(jump) - place) < Detail.Kink.REACH)
              .findFirst()
              .orElse(Numbers.interpolate(warped, knots, place));
      breaks.add(new Break(axis, x, false, false));
    }
    breaks.sort(Comparator.comparingDouble(Break::x));
    return breaks.stream().distinct().toList();
  }
}
