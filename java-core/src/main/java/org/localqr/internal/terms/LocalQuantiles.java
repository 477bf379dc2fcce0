package org.localqr.internal.terms;

import java.util.List;
import java.util.function.IntPredicate;
import org.localqr.internal.data.Period;
import org.localqr.internal.terms.forest.Feature;
import org.localqr.internal.terms.forest.Forest;
import org.localqr.internal.terms.forest.Neighbours;

/**
 * What the {@link Remainder} has for all levels: two locally weighted fits, whose neighbourhoods
 * forests choose. One is of the residuals from the terms' median, in spreads, and adds to what the
 * terms know. The other is of y itself, and takes over where their sum misleads. A level is a
 * weighted mean of these two and of the terms' own. All is on the scale of the link.
 *
 * @param median one level of the terms
 * @param features an axis past the last predictor is that median
 * @param shares of the terms, of the fit to their residuals, and of the fit to y
 * @param typicalWidth the distance between the outer deciles of those residuals
 * @param explained the share of the terms' held-out loss that the mixture removes
 */
public record LocalQuantiles(
    SumCurves median,
    List<Feature> features,
    Forest ofResiduals,
    Forest ofResponse,
    double[] shares,
    double typicalWidth,
    double explained) {
  /** A width is measured from this level to its mirror image. */
  static final double DECILE = 0.1;

  /** It counts as at least this share of the terms' own, as a few neighbours may tie. */
  private static final double LEAST_WIDTH = 0.1;

  /** The fits at one point at a time. Mutable, for reuse by one thread. */
  final class AtPoint {
    private final Neighbours residuals = new Neighbours(ofResiduals);
    private final Neighbours responses = new Neighbours(ofResponse);
    private final char[] codes = new char[features.size()];
    private double centre;
    private double spread;

    void moveTo(double[] point, IntPredicate isUsed) {
      moveTo(point, median.sumAt(0, point), median.spreadAt(point), isUsed);
    }

    /** With a given median and spread of the terms, and only some of the trees. */
    void moveTo(double[] point, double ownCentre, double ownSpread, IntPredicate isUsed) {
      centre = ownCentre;
      spread = ownSpread;
      for (int j = 0; j < codes.length; j++) {
        int axis = features.get(j).axis();
        codes[j] =
            features
                .get(j)
                .code(
                    axis == point.length
                        ? centre
                        : Period.wrap(point[axis], median.axes.periods()[axis]));
      }
      if (shares[1] > 0) {
        residuals.moveTo(codes, isUsed);
      }
      if (shares[2] > 0) {
        responses.moveTo(codes, isUsed);
      }
    }

    /** A level of NaN stands for the mean, here and below. */
    double viaResiduals(double tau) {
      return shares[1] > 0 ? centre + spread * at(residuals, tau) : 0;
    }

    double direct(double tau) {
      return shares[2] > 0 ? at(responses, tau) : 0;
    }

    private static double at(Neighbours neighbours, double tau) {
      return Double.isNaN(tau) ? neighbours.mean() : neighbours.quantile(tau);
    }

    double mixed(double tau, double ofTerms) {
      return shares[0] * ofTerms + shares[1] * viaResiduals(tau) + shares[2] * direct(tau);
    }

    double widthOfTerms() {
      return spread * typicalWidth;
    }

    /** Between the outer deciles. */
    double width() {
      double ofTerms = widthOfTerms();
      return Math.max(LEAST_WIDTH * ofTerms, mixed(1 - DECILE, ofTerms) - mixed(DECILE, 0));
    }

    /** The variance of the two fits' mixture, in units of that of one row. */
    double concentration() {
      double root =
          (shares[1] > 0 ? shares[1] * Math.sqrt(residuals.concentration()) : 0)
              + (shares[2] > 0 ? shares[2] * Math.sqrt(responses.concentration()) : 0);
      return root * root;
    }
  }

  /** Whether every point has an answer, as it may not in one from a damaged file. */
  public boolean isSound() {
    return features.stream().allMatch(feature -> feature.isSound(median.parts.size() + 1))
        && (shares[1] <= 0 || ofResiduals.isSound(features.size()))
        && (shares[2] <= 0 || ofResponse.isSound(features.size()));
  }

  /** With other shares, and without a forest that then has none. */
  LocalQuantiles weighed(double[] others, double gain) {
    return new LocalQuantiles(
        median,
        features,
        others[1] > 0 ? ofResiduals : Forest.NONE,
        others[2] > 0 ? ofResponse : Forest.NONE,
        others,
        typicalWidth,
        gain);
  }

  long bytes() {
    return median.bytes() + ofResiduals.bytes() + ofResponse.bytes();
  }
}
