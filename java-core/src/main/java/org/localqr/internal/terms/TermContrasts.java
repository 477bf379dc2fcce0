package org.localqr.internal.terms;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.JointUncertainty.Reading;
import org.localqr.internal.inference.LevelCorrelation;
import org.localqr.internal.inference.PointErrors;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.SumPosterior;

/**
 * The {@link JointUncertainty} of a model of terms. A link is linearised at the estimate: the delta
 * method.
 *
 * @param errors one for each level
 */
public record TermContrasts(
    SumCurves curves, @Nullable Remainder remainder, double[] taus, List<LevelErrors> errors)
    implements JointUncertainty {
  @Override
  public ReferenceEstimate of(List<Reading> readings) {
    Total total = new Total();
    PointErrors ofTrees = new PointErrors();
    double beyond = 0;
    for (Reading reading : readings) {
      if (reading.axis() != Reading.VALUE) {
        SharedErrors.Run run = shared().run(reading.point()[reading.axis()], reading.axis());
        for (int side = 0; side < 2 && run.length() > 0; side++) {
          double[] point = reading.point().clone();
          point[reading.axis()] = side == 0 ? run.from() : run.to();
          total.add(reading.level(), point, (2 * side - 1) * reading.multiple() / run.length());
        }
        continue;
      }
      double sum = total.add(reading.level(), reading.point(), reading.multiple());
      if (remainder != null) {
        Remainder.Effect effect = remainder.effects(curves, reading.level()).apply(reading.point());
        beyond += reading.multiple() * (level(sum + effect.shift()) - level(sum));
        ofTrees.add(reading, effect.standardError() * curves.response.slope(sum));
      }
    }
    double ofTerms = total.reference();
    // The forest of y may have flattened its share of what the terms show, so the interval reaches
    // back that far.
    double most = remainder == null ? 0 : remainder.local().shares()[2] * ofTerms;
    double lost =
        areLevels(readings) ? 0 : Numbers.clamp(-beyond, Math.min(0, most), Math.max(0, most));
    // What the trees miss goes with what they find, so no average removes it. Its size counts as
    // two standard errors.
    double unfound =
        remainder == null ? 0 : remainder.missedOverFound() * Numbers.square((beyond + lost) / 2);
    return new ReferenceEstimate(
        ofTerms + beyond + lost / 2,
        total.variance() + ofTrees.variance() + unfound,
        Math.abs(lost) / 2,
        shared().freedom());
  }

  /** Whether their sum moves with the origin of y, and so is no effect. */
  private static boolean areLevels(List<Reading> readings) {
    return Math.abs(readings.stream().mapToDouble(Reading::multiple).sum()) > 0.5;
  }

  private SharedErrors shared() {
    return errors.get(0).shared();
  }

  private double level(double sum) {
    return Numbers.clamp(
        curves.response.smooth(sum), curves.response.range[0], curves.response.range[1]);
  }

  /** Readings of any levels, in the units of y. */
  private final class Total {
    private final SumPosterior.Contrast ofCentre = shared().centre().contrast();
    private final SumPosterior.Contrast ofSpread = shared().spread().contrast();
    private final Map<Integer, Combination> ofLevels = new TreeMap<>();

    /** What the tangents of the link leave out. */
    private double constant;

    private Combination of(int level) {
      return ofLevels.computeIfAbsent(
          level, k -> new Combination(errors.get(k), ofCentre, ofSpread));
    }

    /** Returns the level on the scale of the link. */
    double add(int level, double[] point, double multiple) {
      double sum = curves.sumAt(level, point);
      double tangent = multiple * curves.response.slope(sum);
      constant += multiple * curves.response.smooth(sum) + tangent * (shared().origin() - sum);
      of(level).addLevel(point, tangent * shared().unit());
      return sum;
    }

    double reference() {
      return constant
          + Combination.sharedReference(ofCentre, ofSpread)
          + ofLevels.values().stream().mapToDouble(Combination::ownReference).sum();
    }

    double variance() {
      double inflation =
          ofLevels.keySet().stream()
              .mapToDouble(level -> errors.get(level).inflation())
              .max()
              .orElse(1);
      double variance = inflation * (ofCentre.variance() + ofSpread.variance());
      // Each level has priors of its own, so only the sizes of its errors are compared.
      double[] sizes = new double[taus.length];
      ofLevels.forEach((level, own) -> sizes[level] = Math.sqrt(own.ownVariance()));
      for (int first : ofLevels.keySet()) {
        for (int second : ofLevels.keySet()) {
          variance +=
              LevelCorrelation.of(taus[first], taus[second])
                  * sizes[first]
                  * sizes[second]
                  * (first == second ? 1 : of(first).alignment(of(second)));
        }
      }
      return Math.max(0, variance);
    }
  }
}
