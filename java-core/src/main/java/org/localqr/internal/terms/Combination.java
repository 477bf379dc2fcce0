package org.localqr.internal.terms;

import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.SumPosterior;

/**
 * A linear combination of one level, or of its terms, at some points, in the units of the pilot.
 * Mutable.
 */
final class Combination {
  private final LevelErrors level;
  private final SharedErrors shared;
  private final SumPosterior.Contrast ofCentre;
  private final SumPosterior.Contrast ofSpread;
  private final SumPosterior.Contrast ofCorrections;

  /** For each predictor, the multiple of the effect of a new category. */
  private final double[] ofNew;

  /** The multiple of the level's height. */
  private double spreads;

  /** The part of that which is of whole levels, and their own multiple. */
  private double spreadsOfLevels;

  private double levels;

  Combination(LevelErrors level) {
    this(level, level.shared().centre().contrast(), level.shared().spread().contrast());
  }

  /** Several levels may add to one combination of the centre, and one of the spread. */
  Combination(LevelErrors level, SumPosterior.Contrast ofCentre, SumPosterior.Contrast ofSpread) {
    this.level = level;
    this.ofCentre = ofCentre;
    this.ofSpread = ofSpread;
    shared = level.shared();
    ofCorrections = level.corrections().contrast();
    ofNew = new double[shared.axes().predictors()];
  }

  /** Adds a multiple of a term's centre and correction, and another of its part in the spread. */
  private void add(int term, double x, double multiple, double forSpread) {
    ofCentre.part(term, x, multiple);
    ofCorrections.part(term, x, multiple);
    addSpread(ofSpread, term, x, forSpread);
    if (x == Axes.AVERAGE && shared.axes().isCategory(term)) {
      ofNew[term] += multiple;
    }
  }

  private void addSpread(SumPosterior.Contrast sum, int term, double x, double multiple) {
    sum.part(term, x, multiple)
        .slope(shared.parts().size(), multiple * shared.parts().get(term).guideAt(x));
  }

  private interface Places {
    void visit(int term, double x, double weight);
  }

  private void forPair(int index, double x1, double x2, Places visitor) {
    shared
        .pairs()
        .get(index)
        .forNodesAt(x1, x2, (node, weight) -> visitor.visit(ofNew.length + index, node, weight));
  }

  private void forTerms(double[] point, Places visitor) {
    IntStream.range(0, point.length).forEach(axis -> visitor.visit(axis, point[axis], 1));
    for (int k = 0; k < shared.pairs().size(); k++) {
      AxisPair axes = shared.pairs().get(k).axes();
      forPair(k, point[axes.first()], point[axes.second()], visitor);
    }
  }

  /** Adds the places of terms, times a multiple, where the spread has some size. */
  private Places adding(double multiple, double spread) {
    double forSpread = multiple * level.lever() * shared.link().rate(spread);
    return (term, x, weight) -> add(term, x, multiple * weight, forSpread * weight);
  }

  Combination addLevel(double[] point, double multiple) {
    double[] inside =
        Numbers.tabulate(point.length, axis -> shared.axes().inside(point[axis], axis));
    SumPosterior.Contrast sum = shared.spread().contrast().constant(1);
    forTerms(inside, (term, x, weight) -> addSpread(sum, term, x, weight));
    double spread = shared.link().spread(sum.estimate() - shared.link().origin());
    ofCentre.constant(multiple);
    ofCorrections.constant(multiple);
    ofSpread.constant(multiple * level.lever() * shared.link().rate(spread));
    forTerms(inside, adding(multiple, spread));
    spreads += multiple * spread;
    spreadsOfLevels += multiple * spread;
    levels += multiple;
    return this;
  }

  /** With the other predictors at their average. */
  void addTerm(int axis, double x, double multiple) {
    SharedErrors.Part part = shared.parts().get(axis);
    double spread =
        shared
            .link()
            .spread(
                Double.isNaN(x)
                    ? part.spreadTerm()[part.knots().length]
                    : Numbers.interpolate(
                        part.knots(), part.spreadTerm(), shared.axes().inside(x, axis)));
    adding(multiple, spread).visit(axis, x, 1);
    spreads += multiple * (spread - shared.link().spread(0));
  }

  void addPair(int index, double x1, double x2, double multiple) {
    double[] spreadTerm = shared.parts().get(ofNew.length + index).spreadTerm();
    double spread = shared.link().spread(shared.pairs().get(index).valueAt(spreadTerm, x1, x2));
    forPair(index, x1, x2, adding(multiple, spread));
    spreads += multiple * (spread - shared.link().spread(0));
  }

  double reference() {
    return sharedReference(ofCentre, ofSpread) + ownReference();
  }

  static double sharedReference(SumPosterior.Contrast ofCentre, SumPosterior.Contrast ofSpread) {
    return ofCentre.estimate() + ofCentre.shift() + ofSpread.shift();
  }

  double ownReference() {
    return ofCorrections.estimate() + ofCorrections.shift() + level.height() * spreads;
  }

  double variance() {
    return level.inflation() * (ofCentre.variance() + ofSpread.variance()) + ownVariance();
  }

  /**
   * What other levels do not share. The corrections count the error of the height at the typical
   * spread only.
   */
  double ownVariance() {
    return ofCorrections.variance()
        + level.ofOwnHeight()
            * Math.max(
                0,
                Numbers.square(spreadsOfLevels) - Numbers.square(levels * shared.typicalSpread()))
        + level.ofHeight() * Numbers.square(spreads - spreadsOfLevels)
        + Numbers.sum(
            Numbers.tabulate(
                ofNew.length,
                axis -> Numbers.square(ofNew[axis]) * shared.parts().get(axis).newVariance()));
  }

  /** From -1 to 1: how far another level's combination is the same as this one. */
  double alignment(Combination other) {
    return ofCorrections.cosine(other.ofCorrections);
  }
}
