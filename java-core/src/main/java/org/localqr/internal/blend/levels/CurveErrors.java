package org.localqr.internal.blend.levels;

import java.util.function.UnaryOperator;
import org.localqr.internal.blend.pilot.PilotErrors;
import org.localqr.internal.numeric.Draws;

/**
 * The two independent errors of a curve.
 *
 * @param ofNoise what the noise does to it, with its windows and weights held fixed
 * @param ofChoice how far the candidates that it might have been lie from it, which stands for its
 *     bias
 * @param sharedChoices the first so many columns of that are the pilot's, which all levels share
 */
public record CurveErrors(Draws ofNoise, Draws ofChoice, int sharedChoices) {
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

  CurveErrors(Draws ofNoise, Draws ofPilotsChoice) {
    this(ofNoise, ofPilotsChoice, ofPilotsChoice.columns());
  }

  CurveErrors withChoice(Draws further) {
    return new CurveErrors(ofNoise, ofChoice.and(further), sharedChoices);
  }

  public CurveErrors map(UnaryOperator<double[]> linear) {
    return new CurveErrors(ofNoise.map(linear), ofChoice.map(linear), sharedChoices);
  }

  public Draws pointwise() {
    return withBias(bias(0, 0));
  }

  public Draws uniform(int order) {
    return withBias(bias(1, order));
  }

  private Draws withBias(double factor) {
    return ofNoise.and(ofChoice.times(place -> factor));
  }

  /**
   * The factor on the error of choice, from that of a pointwise band (0) to that of a uniform one
   * (1).
   */
  public static double bias(double sharpness, int order) {
    return MEAN_BIAS + sharpness * (WORST_BIAS[order] - MEAN_BIAS);
  }

  public int columns() {
    return ofNoise.columns() + ofChoice.columns();
  }

  /** Those that are in the same variables at all levels. */
  public int sharedColumns() {
    return PilotErrors.SHARED_DRAWS + sharedChoices;
  }

  /** Adds a multiple of the error at one place to the shared columns, and to the others. */
  public void addTo(double[] shared, double[] own, int place, double multiple, double bias) {
    int first = PilotErrors.SHARED_DRAWS;
    double[] noise = ofNoise.rows()[place];
    double[] choice = ofChoice.rows()[place];
    add(shared, 0, multiple, noise, 0, first);
    add(own, 0, multiple, noise, first, noise.length);
    add(shared, first, bias * multiple, choice, 0, sharedChoices);
    add(own, noise.length - first, bias * multiple, choice, sharedChoices, choice.length);
  }

  private static void add(
      double[] sums, int start, double multiple, double[] values, int from, int to) {
    for (int k = from; k < to; k++) {
      sums[start + k - from] += multiple * values[k];
    }
  }
}
