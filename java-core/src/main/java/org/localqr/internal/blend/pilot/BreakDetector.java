package org.localqr.internal.blend.pilot;

import java.util.Optional;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.data.Limits;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.numeric.Moments;
import org.localqr.internal.numeric.Numbers;

/**
 * Tests a window for one jump or kink. It compares a polynomial of low degree plus a step, or plus
 * a hinge, with the best smooth polynomial, by weighted least squares with a penalty for each term.
 * The place of the break is scanned, as in a sup-likelihood-ratio test (Andrews 1993). All scores
 * are on the chi-squared scale.
 */
final class BreakDetector {
  /** The smooth polynomial has up to this many terms, enough to follow a tight bend. */
  private static final int TERMS = 8;

  /** The polynomial under a break is at most a cubic. */
  private static final int BASE_TERMS = 4;

  /**
   * Straight lines on the two sides of a jump must miss each other by this chi-squared: four
   * standard errors.
   */
  private static final double GAP_EVIDENCE = 16;

  /**
   * Short lines, on which the jump has twice that chi-squared, must show at least this share of it.
   * Or else it is a steep ramp.
   */
  private static final double LEAST_GAP = 0.7;

  /** The penalty for one more coefficient: twice that of Akaike's criterion. */
  private static final double PER_TERM = 4;

  /** The chi-squared by which a jump must win. It is high, as many places and windows are tried. */
  private static final double JUMP_EVIDENCE = 22;

  /** The same for a kink, which does less harm if it is false. */
  private static final double KINK_EVIDENCE = 16;

  /** Both grow by 2 log(the number of windows of this width), as a Bonferroni correction does. */
  private static final double PER_LOG_PLACES = 2;

  /** A break is refused if its residuals exceed the noise by this many standard deviations. */
  private static final double MISFIT = 3;

  /**
   * The curve near a kink is as uncertain as if the kink moved by this many standard errors of its
   * place.
   */
  private static final double KINK_SHIFT = 0.6;

  /** That uncertainty reaches this many such standard errors to each side. */
  private static final double KINK_REACH = 6;

  /** The noise variance is an estimate, and may be too low by this factor. */
  static final double VARIANCE_SLACK = 1.3;

  /**
   * The place of a kink has about the variance 16 / (its change of slope² × the window's
   * precision).
   */
  private static final double PLACE_VARIANCE = 16;

  /**
   * Each side of a kink holds at least 1 / HINGE_SIDES of the window's bins, as a shorter one has
   * no reliable slope.
   */
  private static final int HINGE_SIDES = 8;

  /** Past this many standard errors, the rounding of a kink is below 1e-9 of them. */
  private static final double NORMAL_REACH = 6;

  /**
   * A break between {@code bin - 1} and {@code bin}, seen in the window of the given bins.
   *
   * @param placeError for a kink, the standard error of its position
   */
  record Finding(
      int from,
      int to,
      int bin,
      boolean jump,
      double evidence,
      double position,
      double slopeChange,
      double placeError) {

    /** The variance of the curve near the kink, which may also be a tight bend. */
    double variance(double x) {
      return Numbers.square(KINK_SHIFT * slopeChange * placeError)
          / (1 + Numbers.square((x - position) / (KINK_REACH * placeError)));
    }

    /** The hinge, averaged over the normal error of its place. */
    double bend(double x) {
      double distance = Math.abs(x - position);
      double rounding =
          distance < NORMAL_REACH * placeError
              ? placeError * Numbers.normalDensity(distance / placeError)
                  - distance * Numbers.normalProbability(-distance / placeError)
              : 0;
      return slopeChange * (distance / 2 + rounding);
    }
  }

  private final LineBins bins;
  private final double[] values;
  private final double[] precision;
  private final double[][] basis;
  private final double[] t;
  private final double[] projections = new double[TERMS];

  /** What each polynomial with 0, 1, ... terms leaves unexplained. */
  private final double[] leftOver = new double[TERMS + 1];

  private int terms;

  /** The values less their mean, and less all terms so far. */
  private final double[] centred;

  private final double[] residual;

  /** See {@link #alpha}. */
  private double beta;

  /** The coefficients of the three-term recurrence of orthogonal polynomials (Forsythe 1957). */
  private double alpha;

  BreakDetector(LineBins bins, double[] values, double[] precision) {
    this.bins = bins;
    this.values = values;
    this.precision = precision;
    basis = new double[TERMS][values.length];
    t = new double[values.length];
    centred = new double[values.length];
    residual = new double[values.length];
  }

  /**
   * The mean square of the four highest terms, which is 1 for independent noise. It estimates the
   * variance of the noise at the scale of the window, unless the curve is rough there.
   */
  double roughness(int from, int to) {
    start(from, to);
    project(from, to, TERMS);
    return terms < TERMS ? 0 : (leftOver[BASE_TERMS] - leftOver[TERMS]) / (TERMS - BASE_TERMS);
  }

  /** The noise at the scale of this window has {@code varianceRatio} times its stated variance. */
  Optional<Finding> examine(int from, int to, double varianceRatio) {
    double scale = (bins.places[to - 1] - bins.places[from]) / 2;

    double places = PER_LOG_PLACES * Math.log((double) values.length / (to - from));
    // Further terms only strengthen the smooth polynomial, so each step waits until a break could
    // win.
    start(from, to);
    if (smoothScore() - 2 * PER_TERM <= varianceRatio * (KINK_EVIDENCE + places)) {
      return Optional.empty();
    }
    project(from, to, BASE_TERMS);
    double toBeat = smoothScore() - varianceRatio * places;
    Scan jump = new Scan(from, to, toBeat - varianceRatio * JUMP_EVIDENCE);
    Scan kink = new Scan(from, to, toBeat - varianceRatio * KINK_EVIDENCE);
    scanSteps(from, to, jump);
    scanHinges(from, to, kink);
    if (jump.terms == 0 && kink.terms == 0) {
      return Optional.empty();
    }
    project(from, to, TERMS);
    double smooth = smoothScore();
    double noise =
        Math.max(varianceRatio, Math.min(jump.score, kink.score) / (to - from + 2 * PER_TERM));
    double jumpEvidence = smooth - jump.score - noise * (JUMP_EVIDENCE + places);
    double kinkEvidence = smooth - kink.score - noise * (KINK_EVIDENCE + places);
    jump = likeliestPlace(jump, noise);
    boolean isJump = jumpEvidence > Math.max(kinkEvidence, 0) && sidesDisagree(from, to, jump);
    Scan best = isJump ? jump : kink;
    double evidence = isJump ? jumpEvidence : kinkEvidence;
    int size = to - from;
    double unexplained = best.score - PER_TERM * (best.terms + 1);
    double allowed = size * VARIANCE_SLACK + MISFIT * Math.sqrt(2.0 * size);
    if (!(evidence > 0) || unexplained > allowed || (!isJump && smoothTermsHelp(to, best))) {
      return Optional.empty();
    }
    double position = bins.places[from] + scale * (1 + (t[best.bin - 1] + t[best.bin]) / 2);
    return Optional.of(
        new Finding(
            from,
            to,
            best.bin,
            isJump,
            evidence,
            position,
            best.coefficient / scale,
            scale / Math.abs(best.coefficient) / Math.sqrt(best.weight / PLACE_VARIANCE)));
  }

  /** Every x is as likely a place for a jump, so a long gap has the odds of its width. */
  private Scan likeliestPlace(Scan jump, double noise) {
    Scan best = jump;
    for (int bin = jump.from + 1; bin < jump.to && jump.terms > 0; bin++) {
      if (bins.isAfterGap(bin)) {
        double odds = (bins.x[bin] - bins.x[bin - 1]) / (bins.x[best.bin] - bins.x[best.bin - 1]);
        Scan inGap = new Scan(jump.from, jump.to, best.score + 2 * noise * Math.log(odds));
        inGap.only = bin;
        scanSteps(jump.from, jump.to, inGap);
        best = inGap.terms > 0 ? inGap : best;
      }
    }
    return best;
  }

  private double smoothScore() {
    double least = Double.POSITIVE_INFINITY;
    for (int k = 1; k <= terms; k++) {
      least = Math.min(least, leftOver[k] + PER_TERM * k);
    }
    return least;
  }

  /** Moves to a window, and fits its mean. */
  private void start(int from, int to) {
    double perScale = 2 / (bins.places[to - 1] - bins.places[from]);
    double norm = 0;
    for (int i = from; i < to; i++) {
      t[i] = (bins.places[i] - bins.places[from]) * perScale - 1;
      basis[0][i] = 1;
      norm += precision[i];
    }
    System.arraycopy(values, from, residual, from, to - from);
    terms = 0;
    takeTerm(from, to, norm);
    System.arraycopy(residual, from, centred, from, to - from);
    projections[0] = 0;
    beta = 0;
  }

  /** Extends the orthonormal basis by the three-term recurrence. */
  private void project(int from, int to, int most) {
    while (terms < Math.min(most, (to - from) / 2)) {
      double norm = recur(from, to);
      if (norm < 1e-12) {
        return;
      }
      beta = Math.sqrt(norm);
      takeTerm(from, to, norm);
    }
  }

  private double recur(int from, int to) {
    double[] next = basis[terms];
    double[] last = basis[terms - 1];
    double[] before = basis[Math.max(0, terms - 2)];
    double norm = 0;
    for (int i = from; i < to; i++) {
      next[i] = (t[i] - alpha) * last[i] - beta * before[i];
      norm += precision[i] * next[i] * next[i];
    }
    return norm;
  }

  /** Scales the next polynomial of the basis, and takes it from the residuals. */
  private void takeTerm(int from, int to, double norm) {
    double[] next = basis[terms];
    double perNorm = 1 / Math.sqrt(norm);
    double projection = 0;
    double middle = 0;
    for (int i = from; i < to; i++) {
      next[i] *= perNorm;
      double weighted = precision[i] * next[i];
      projection += weighted * residual[i];
      middle += weighted * next[i] * t[i];
    }
    double left = 0;
    for (int i = from; i < to; i++) {
      residual[i] -= projection * next[i];
      left += precision[i] * residual[i] * residual[i];
    }
    alpha = middle;
    projections[terms++] = projection;
    leftOver[terms] = left;
  }

  /** The best break so far. Without terms, there is none. */
  private final class Scan {
    final int from;
    final int to;

    /** By the terms under it, what a break must explain to be the best. */
    final double[] needed = new double[BASE_TERMS + 1];

    /** The one place to try, or 0 for all. */
    int only;

    double score = Double.POSITIVE_INFINITY;
    int bin;
    int terms;
    double coefficient;
    double weight;

    /** Only a break that scores below the limit counts. */
    Scan(int from, int to, double limit) {
      this.from = from;
      this.to = to;
      aimBelow(limit);
    }

    void aimBelow(double limit) {
      for (int base = 1; base <= BASE_TERMS; base++) {
        needed[base] =
            base > BreakDetector.this.terms
                ? Double.POSITIVE_INFINITY
                : leftOver[base] + PER_TERM * (base + 1) - limit;
      }
    }
  }

  /** The best place for a step, from sums over the right side. */
  private void scanSteps(int from, int to, Scan best) {
    double length = 0;
    double product = 0;
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    for (int bin = to - 1; bin > from; bin--) {
      double w = precision[bin];
      length += w;
      product += w * centred[bin];
      first += w * basis[0][bin];
      second += w * basis[1][bin];
      third += w * basis[2][bin];
      fourth += w * basis[3][bin];
      double least = 1e-9 * length;
      double free = length - first * first;
      double left = product;
      offer(best, bin, 1, free, left, least);
      free -= second * second;
      left -= second * projections[1];
      offer(best, bin, 2, free, left, least);
      free -= third * third;
      left -= third * projections[2];
      offer(best, bin, 3, free, left, least);
      offer(best, bin, 4, free - fourth * fourth, left - fourth * projections[3], least);
    }
  }

  /**
   * The same for a hinge, which needs each sum also times t. It has at most a parabola under it: a
   * kink on a curve looks like a tight bend, and overshoots.
   */
  private void scanHinges(int from, int to, Scan best) {
    double weight = 0;
    double weightT = 0;
    double weightTT = 0;
    double product = 0;
    double productT = 0;
    double second = 0;
    double secondT = 0;
    double third = 0;
    double thirdT = 0;
    int side = Math.max(Limits.PIECE_ROWS, (to - from) / HINGE_SIDES);
    for (int bin = to - 1; bin >= from + side; bin--) {
      double w = precision[bin];
      double wt = w * t[bin];
      weight += w;
      weightT += wt;
      weightTT += wt * t[bin];
      product += w * centred[bin];
      productT += wt * centred[bin];
      second += w * basis[1][bin];
      secondT += wt * basis[1][bin];
      third += w * basis[2][bin];
      thirdT += wt * basis[2][bin];
      if (to - bin >= side) {
        double at = (t[bin - 1] + t[bin]) / 2;
        double length = weightTT - 2 * at * weightT + at * at * weight;
        double constant = basis[0][bin] * (weightT - at * weight);
        double line = secondT - at * second;
        double parabola = thirdT - at * third;
        double free = length - constant * constant - line * line;
        double left = productT - at * product - line * projections[1];
        offer(best, bin, 2, free, left, 1e-9 * length);
        offer(
            best,
            bin,
            3,
            free - parabola * parabola,
            left - parabola * projections[2],
            1e-9 * length);
      }
    }
    best.weight = weight;
  }

  /**
   * A break on a polynomial of some terms, with its squared length and its product with the values
   * once those are taken out. A length below the least is rounding.
   */
  private void offer(Scan best, int bin, int base, double length, double product, double least) {
    if (product * product > best.needed[base] * length && length > least) {
      take(best, bin, base, length, product);
    }
  }

  private void take(Scan best, int bin, int base, double length, double product) {
    if ((best.only == 0 || best.only == bin)
        && Math.min(bins.rows(best.from, bin), bins.rows(bin, best.to)) >= Limits.PIECE_ROWS) {
      best.score = leftOver[base] + PER_TERM * (base + 1) - product * product / length;
      best.bin = bin;
      best.terms = base;
      best.coefficient = product / length;
      best.aimBelow(best.score);
    }
  }

  /** Whether the high-degree terms still explain something once the kink is in the model. */
  private boolean smoothTermsHelp(int to, Scan kink) {
    double at = (t[kink.bin - 1] + t[kink.bin]) / 2;
    double length = 0;
    double product = 0;
    double[] overlaps = new double[terms];
    for (int i = kink.bin; i < to; i++) {
      double hinge = precision[i] * (t[i] - at);
      length += hinge * (t[i] - at);
      product += hinge * centred[i];
      for (int k = 0; k < terms; k++) {
        overlaps[k] += hinge * basis[k][i];
      }
    }
    for (int k = 0; k < terms; k++) {
      length -= overlaps[k] * overlaps[k];
      product -= overlaps[k] * projections[k];
      if (k >= kink.terms
          && leftOver[k + 1] + PER_TERM * (k + 2) - product * product / length < kink.score) {
        return true;
      }
    }
    return false;
  }

  /**
   * A sharp bend or a steep ramp also defeats the smooth polynomial, but there the sides meet. So
   * lines on the two sides must miss each other, also when they are as short as the jump's size
   * allows.
   */
  private boolean sidesDisagree(int from, int to, Scan jump) {
    int longest = 2 * Math.min(jump.bin - from, to - jump.bin);
    for (int reach = Limits.PIECE_ROWS; reach < longest; reach += reach / 2) {
      Gap near = gap(from, to, jump.bin, reach);
      if (Numbers.square(jump.coefficient) > 2 * GAP_EVIDENCE * near.variance) {
        if (near.size / jump.coefficient < LEAST_GAP) {
          return false;
        }
        break;
      }
    }
    Gap whole = gap(from, to, jump.bin, longest);
    return Numbers.square(whole.size) > GAP_EVIDENCE * whole.variance;
  }

  private record Gap(double size, double variance) {}

  /** How far lines through some bins on each side of a cut miss each other there. */
  private Gap gap(int from, int to, int cut, int reach) {
    double at = (t[cut - 1] + t[cut]) / 2;
    double[] c = new double[Polynomial.MOST_TERMS];
    double size = 0;
    double variance = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
      Moments side = new Moments();
      int end = sign < 0 ? cut : Math.min(to, cut + reach);
      for (int i = sign < 0 ? Math.max(from, cut - reach) : cut; i < end; i++) {
        side.add(t[i] - at, precision[i], precision[i] * values[i]);
      }
      side.fit(1, c);
      size += sign * c[0];
      side.equivalentKernel(1, 0, c);
      variance += c[0];
    }
    return new Gap(size, variance);
  }
}
