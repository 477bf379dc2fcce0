package org.localqr.internal.blend.levels;

import java.util.function.UnaryOperator;
import org.localqr.internal.numeric.Draws;

/**
 * The two independent errors of a curve.
 *
 * @param ofNoise what the noise does to it, with its windows and weights held fixed
 * @param ofChoice how far the candidates that it might have been lie from it, which stands for its
 *     bias
 */
public record CurveErrors(Draws ofNoise, Draws ofChoice) {
  /**
   * The candidates share part of their bias, which is larger than their distances by about this
   * factor. Set on simulations.
   */
  private static final double MEAN_BIAS = 1.2;

  /**
   * A uniform band must hold at the sharpest bend too, where they share more: for values, and for
   * slopes.
   */
  private static final double[] WORST_BIAS = {1.75, 2.4};

  CurveErrors withChoice(Draws further) {
    return new CurveErrors(ofNoise, ofChoice.and(further));
  }

  public CurveErrors map(UnaryOperator<double[]> linear) {
    return new CurveErrors(ofNoise.map(linear), ofChoice.map(linear));
  }

  public Draws pointwise() {
    return ofNoise.and(ofChoice.times(place -> MEAN_BIAS));
  }

  public Draws uniform(int order) {
    return ofNoise.and(ofChoice.times(place -> WORST_BIAS[order]));
  }
}
