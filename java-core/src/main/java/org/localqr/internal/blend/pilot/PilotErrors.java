package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Draws of the error of the pilot. The centre, the spread and a level each see a score of the same
 * rows. So their noises are made of three white ones, with the correlations that those scores have
 * among the residuals.
 */
public final class PilotErrors {
  /** Of each white noise. Smoothers with up to half as many degrees of freedom are nearly exact. */
  private static final int DRAWS = 40;

  /** The first so many columns of {@link #noiseOf} are those of the centre and the spread. */
  public static final int SHARED_DRAWS = 2 * DRAWS;

  private final Draws[] white = new Draws[3];
  private final double[] residuals;
  private final double pivot;

  /** The score of the centre, and what that of the spread adds: each of length 1, or 0. */
  private final double[][] scores = new double[2][];

  private final Draws ofCentre;
  private final Draws ofSpread;

  /**
   * Only of a surface. Its polynomials have so many terms that one candidate takes nearly all the
   * weight, and so their disagreement shows little of the bias.
   */
  private final Optional<Bias> bias;

  private final LeastSquaresSmoother centre;
  private final LeastSquaresSmoother spread;

  private record Bias(Draws ofCentre, Draws ofSpread) {}

  PilotErrors(
      LeastSquaresSmoother centre,
      LeastSquaresSmoother spread,
      double[] residuals,
      double[] sizes,
      Job job) {
    this.centre = centre;
    this.spread = spread;
    this.residuals = residuals;
    Bins bins = centre.tree.bins();
    double[] weights = Numbers.tabulate(bins.size(), bins::weight);
    Arrays.setAll(white, k -> Draws.white(weights, DRAWS, k));
    ScoreFunction score = new ScoreFunction(residuals);
    pivot = score.pivot();
    scores[0] = standardised(Arrays.stream(residuals).map(score::step).toArray());
    double[] size = standardised(sizes);
    double along = Numbers.dot(size, scores[0]);
    Numbers.addMultiple(size, -along, scores[0]);
    scores[1] = standardised(size);
    ofCentre = centre.errors(white[0], job);
    ofSpread =
        spread.errors(
            white[0].times(bin -> along).and(white[1].times(bin -> Numbers.length(size))), job);
    bias =
        bins.predictors() > 1
            ? Optional.of(new Bias(centre.bias(job), spread.bias(job)))
            : Optional.empty();
  }

  private static double[] standardised(double[] values) {
    double mean = Numbers.sum(values) / values.length;
    double[] centred = Arrays.stream(values).map(value -> value - mean).toArray();
    double length = Numbers.length(centred);
    return Arrays.stream(centred).map(value -> length > 1e-9 ? value / length : 0).toArray();
  }

  /** White noise that goes with the pilot's as a score of the residuals does. */
  public Draws noiseOf(DoubleUnaryOperator score) {
    double[] own = standardised(Arrays.stream(residuals).map(score).toArray());
    double first = Numbers.dot(own, scores[0]);
    double second = Numbers.dot(own, scores[1]);
    double rest = Math.sqrt(Math.max(0, 1 - first * first - second * second));
    return white[0]
        .times(bin -> first)
        .and(white[1].times(bin -> second))
        .and(white[2].times(bin -> rest));
  }

  public double quantile(double tau) {
    return Numbers.quantile(residuals, tau);
  }

  /** Of the curve that lies some spreads above the centre, in the variables of {@link #noiseOf}. */
  public Draws ofNoise(IntToDoubleFunction height) {
    return ofSpread.times(inUnits(height)).plus(1, ofCentre);
  }

  /** What its choice of windows and breaks adds. */
  public Draws ofChoice(IntToDoubleFunction height) {
    Draws between = centre.errorsOfChoice().and(spread.errorsOfChoice().times(inUnits(height)));
    return bias.map(own -> between.and(own.ofSpread.times(inUnits(height)).plus(1, own.ofCentre)))
        .orElse(between);
  }

  /** What an error in the log of the spread does to a level, directly and through the centre. */
  private IntToDoubleFunction inUnits(IntToDoubleFunction height) {
    return bin -> (height.applyAsDouble(bin) - pivot) * Math.exp(spread.curve()[bin]);
  }
}
