package org.localqr.internal.model.estimators;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.inference.Break;
import org.localqr.internal.run.Job;

/** The jumps and kinks of the blend of one predictor. A surface has none. */
final class BlendBreaks {
  private BlendBreaks() {}

  static List<Break> of(KernelModel model, Job job) {
    if (model.domain().predictors() > 1) {
      return List.of();
    }
    Blend blend = model.reference().blend(job);
    double[] knots = blend.knots();
    boolean areGiven = !model.spec().breaks(0).areSought();
    List<Break> breaks = new ArrayList<>();
    for (int knot = 1; knot < knots.length; knot++) {
      double x = knots[knot];
      if (x == knots[knot - 1]) {
        breaks.add(new Break(0, x, true, areGiven));
        if (areGiven) {
          breaks.add(new Break(0, x, false, true));
        }
      }
    }
    Arrays.stream(blend.kinks()).forEach(x -> breaks.add(new Break(0, x, false, false)));
    // With a period, the blend has copies of a break on both sides.
    double period = model.domain().periods()[0];
    return breaks.stream()
        .filter(one -> period == 0 || (one.x() >= 0 && one.x() < period))
        .sorted(Comparator.comparingDouble(Break::x))
        .toList();
  }
}
