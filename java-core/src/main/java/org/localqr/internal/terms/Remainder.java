package org.localqr.internal.terms;

import java.util.function.Function;
import java.util.function.IntPredicate;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;

/**
 * What some levels have beyond their terms: interactions of any order. Each level is the mixture of
 * the {@link LocalQuantiles}, shifted so that the right share of held-out rows lies below it.
 *
 * @param taus NaN for a mean
 * @param shifts in local widths
 * @param trees which of them answer for a point: all, except in checks of the fitted rows
 */
public record Remainder(
    LocalQuantiles local, double[] taus, double[] shifts, Function<double[], IntPredicate> trees) {
  /** A width, in standard deviations of normal noise. */
  private static final double WIDTH = -2 * Numbers.normalQuantile(LocalQuantiles.DECILE);

  /**
   * Trees find a remainder only in part, and the weaker the less of it. As shares of the variance
   * that is left, what they miss is about the root of what they find, but at most this. Set on
   * simulations.
   */
  private static final double MOST_MISSED = 0.7;

  public Remainder(LocalQuantiles local, double[] taus, double[] shifts) {
    this(local, taus, shifts, point -> tree -> true);
  }

  public Remainder using(Function<double[], IntPredicate> others) {
    return new Remainder(local, taus, shifts, others);
  }

  /** The levels of a spec, in the form that this has them. */
  public static double[] taus(FitSpec spec) {
    return Numbers.tabulate(spec.levels().length, k -> tau(spec.target(k)));
  }

  static double tau(LossFunction loss) {
    return loss.isQuadratic() ? Double.NaN : loss.tau();
  }

  /** Reads it at one point at a time. Mutable, for reuse by one thread. */
  public final class Reader {
    private final LocalQuantiles.AtPoint fits = local.new AtPoint();
    private final double[] scores = Numbers.tabulate(taus.length, Remainder.this::score);

    /** Turns the levels of the terms at a point into whole ones, on the scale of the link. */
    public void complete(double[] point, double[] levels) {
      fits.moveTo(point, trees.apply(point));
      double width = fits.width();
      // The trees know little of a rare category and nothing of a new one, so their share is
      // widened as the terms' is.
      double unseen = local.median().unseenVariance(point);
      double rare =
          (local.median().variance(point) - unseen) * Numbers.square(width / fits.widthOfTerms());
      double noise = width / WIDTH;
      double wider = (1 - local.shares()[0]) * (Math.sqrt(noise * noise + unseen + rare) - noise);
      for (int k = 0; k < taus.length; k++) {
        levels[k] = fits.mixed(taus[k], levels[k]) + shifts[k] * width + scores[k] * wider;
      }
    }
  }

  private double score(int level) {
    return Double.isNaN(taus[level]) ? 0 : Numbers.normalQuantile(taus[level]);
  }

  /** How far it moves a level of the terms, and its own standard error. */
  public record Effect(double shift, double standardError) {
    public static final Effect NONE = new Effect(0, 0);
  }

  /** The variance that the trees find, over that which is left. */
  private double found() {
    return 1 / Numbers.square(1 - local.explained()) - 1;
  }

  private double missed() {
    return Math.min(MOST_MISSED, Math.sqrt(found()));
  }

  /** The same for what they miss, over what they find. */
  double missedOverFound() {
    return found() > 0 ? missed() / found() : 0;
  }

  /** For a level of these terms, at any point. */
  public Function<double[], Effect> effects(SumCurves terms, int level) {
    double tau = taus[level];
    double ofRow =
        Double.isNaN(tau)
            ? 1
            : tau * (1 - tau) / Numbers.square(Numbers.normalDensity(score(level)));
    double missed = missed();
    return point -> {
      Reader reader = new Reader();
      double[] levels = Numbers.tabulate(taus.length, k -> k == level ? terms.sumAt(k, point) : 0);
      double before = levels[level];
      reader.complete(point, levels);
      return new Effect(
          levels[level] - before,
          reader.fits.width() / WIDTH * Math.sqrt(ofRow * reader.fits.concentration() + missed));
    };
  }

  public long bytes() {
    return local.bytes();
  }
}
