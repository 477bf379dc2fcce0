package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.Optional;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

/**
 * Asks whether a low-degree polynomial with one jump or kink describes a window much better than
 * any smooth polynomial does. All sizes are chi-squared statistics.
 */
final class BreakDetector {
  /** The smooth rival has up to this many terms. */
  private static final int TERMS = 8;

  /** The polynomial under a break has up to this many. */
  private static final int BASE_TERMS = 4;

  /** Under a kink it has fewer: a kink on a curve looks like a tight bend, and overshoots. */
  private static final int KINK_BASE_TERMS = 3;

  /**
   * The least squared gap, in standard errors, between straight lines on the two sides of a jump.
   */
  private static final double GAP_EVIDENCE = 16;

  /** Short lines must show at least this share of the jump. */
  private static final double LEAST_GAP = 0.5;

  /** The price of one more coefficient. */
  private static final double PER_TERM = 4;

  /** The evidence that a break needs, plus a multiple of the log of the places it could be. */
  private static final double JUMP_EVIDENCE = 22;

  private static final double KINK_EVIDENCE = 16;
  private static final double PER_LOG_PLACES = 2;

  /** Standard deviations by which the residuals may exceed the noise. */
  private static final double MISFIT = 3;

  /**
   * The curve near a kink is as uncertain as if it moved by DOUBT blurs, out to DOUBT_REACH blurs.
   */
  private static final double DOUBT = 0.6;

  private static final double DOUBT_REACH = 6;

  /** Fewer rows than this on one side are outliers, not a piece. */
  private static final int SIDE_ROWS = 3;

  /** The noise variance is an estimate, and may be too low by this factor. */
  static final double VARIANCE_SLACK = 1.3;

  /**
   * A break between {@code cell - 1} and {@code cell}, seen in the window of the given cells.
   *
   * @param blur for a kink, the standard error of its position
   */
  record Finding(
      int from,
      int to,
      int cell,
      boolean jump,
      double evidence,
      double position,
      double slopeChange,
      double blur) {

    /** The variance of the curve near the kink, which may also be a tight bend. */
    double doubt(double x) {
      return Numbers.square(DOUBT * slopeChange * blur)
          / (1 + Numbers.square((x - position) / (DOUBT_REACH * blur)));
    }

    /** The kink, rounded as much as its position is uncertain. */
    double bend(double x) {
      double distance = Math.abs(x - position);
      double rounding =
          distance < 6 * blur
              ? blur * Numbers.normalDensity(distance / blur)
                  - distance * Numbers.normalProbability(-distance / blur)
              : 0;
      return slopeChange * (distance / 2 + rounding);
    }
  }

  private final LineCells cells;
  private final double[] values;
  private final double[] precision;
  private final double[][] basis;
  private final double[] t;
  private final double[] projections = new double[TERMS];

  /** What each polynomial with 0, 1, ... terms leaves unexplained. */
  private final double[] leftOver = new double[TERMS + 1];

  private int terms;

  BreakDetector(LineCells cells, double[] values, double[] precision) {
    this.cells = cells;
    this.values = values;
    this.precision = precision;
    basis = new double[TERMS][values.length];
    t = new double[values.length];
  }

  /**
   * How much more the four highest terms explain than they would of independent noise. It is the
   * variance of the noise at the scale of the window, unless the curve is rough there.
   */
  double roughness(int from, int to) {
    project(from, to);
    return terms < TERMS ? 0 : (leftOver[BASE_TERMS] - leftOver[TERMS]) / (TERMS - BASE_TERMS);
  }

  /** The noise at the scale of this window has {@code excess} times its stated variance. */
  Optional<Finding> examine(int from, int to, double excess) {
    double scale = (cells.places[to - 1] - cells.places[from]) / 2;

    double[] residual = project(from, to);
    double smooth = Double.POSITIVE_INFINITY;
    for (int k = 1; k <= terms; k++) {
      smooth = Math.min(smooth, leftOver[k] + PER_TERM * k);
    }
    Scan jump = scan(from, to, residual, 0);
    Scan kink = scan(from, to, residual, 1);

    double places = PER_LOG_PLACES * Math.log((double) values.length / (to - from));
    double noise = Math.max(excess, Math.min(jump.score, kink.score) / (to - from + 2 * PER_TERM));
    double jumpEvidence = smooth - jump.score - noise * (JUMP_EVIDENCE + places);
    double kinkEvidence = smooth - kink.score - noise * (KINK_EVIDENCE + places);
    boolean isJump = jumpEvidence > Math.max(kinkEvidence, 0) && sidesDisagree(from, to, jump);
    Scan best = isJump ? jump : kink;
    double evidence = isJump ? jumpEvidence : kinkEvidence;
    int size = to - from;
    double unexplained = best.score - PER_TERM * (best.terms + 1);
    double allowed = size * VARIANCE_SLACK + MISFIT * Math.sqrt(2.0 * size);
    if (!(evidence > 0)
        || unexplained > allowed
        || (!isJump && smoothTermsHelp(from, to, residual, best))) {
      return Optional.empty();
    }
    double position = cells.places[from] + scale * (1 + (t[best.cell - 1] + t[best.cell]) / 2);
    return Optional.of(
        new Finding(
            from,
            to,
            best.cell,
            isJump,
            evidence,
            position,
            best.coefficient / scale,
            scale / Math.abs(best.coefficient) / Math.sqrt(best.weight / 16)));
  }

  /**
   * Builds an orthonormal basis by the three-term recurrence; returns the values less their mean.
   */
  private double[] project(int from, int to) {
    double scale = (cells.places[to - 1] - cells.places[from]) / 2;
    for (int i = from; i < to; i++) {
      t[i] = (cells.places[i] - cells.places[from]) / scale - 1;
    }
    double[] residual = Arrays.copyOfRange(values, from, to);
    double[] centred = residual;
    double link = 0;
    double centre = 0;
    int most = Math.min(TERMS, (to - from) / 2);
    for (terms = 0; terms < most; terms++) {
      double[] next = basis[terms];
      double[] last = basis[Math.max(0, terms - 1)];
      double[] before = basis[Math.max(0, terms - 2)];
      double norm = 0;
      for (int i = from; i < to; i++) {
        next[i] = terms == 0 ? 1 : (t[i] - centre) * last[i] - link * before[i];
        norm += precision[i] * next[i] * next[i];
      }
      if (terms > 0 && norm < 1e-12) {
        break;
      }
      link = terms == 0 ? 0 : Math.sqrt(norm);
      double perNorm = 1 / Math.sqrt(norm);
      double projection = 0;
      centre = 0;
      for (int i = from; i < to; i++) {
        next[i] *= perNorm;
        double weighted = precision[i] * next[i];
        projection += weighted * residual[i - from];
        centre += weighted * next[i] * t[i];
      }
      double left = 0;
      for (int i = from; i < to; i++) {
        residual[i - from] -= projection * next[i];
        left += precision[i] * residual[i - from] * residual[i - from];
      }
      projections[terms] = projection;
      leftOver[terms + 1] = left;
      if (terms == 0) {
        centred = residual.clone();
      }
    }
    projections[0] = 0;
    return centred;
  }

  private static final class Scan {
    double score = Double.POSITIVE_INFINITY;
    int cell;
    int terms;
    double coefficient;
    double weight;
  }

  /** The best place for a step (power 0) or a hinge (power 1), from sums over the right side. */
  private Scan scan(int from, int to, double[] centred, int power) {
    Scan best = new Scan();
    int most = Math.min(power == 0 ? BASE_TERMS : KINK_BASE_TERMS, terms);
    double[] flat = new double[BASE_TERMS + 2];
    double[] sloped = new double[BASE_TERMS + 2];
    double squares = 0;
    int side = power == 0 ? 1 : Math.max(3, (to - from) / 8);
    for (int cell = to - 1; cell >= from + side; cell--) {
      double w = precision[cell];
      for (int k = 0; k < BASE_TERMS + 2; k++) {
        double term =
            w * (k < BASE_TERMS ? basis[k][cell] : k == BASE_TERMS ? centred[cell - from] : 1);
        flat[k] += term;
        sloped[k] += term * t[cell];
      }
      squares += w * t[cell] * t[cell];
      if (to - cell < side || Math.min(cells.rows(from, cell), cells.rows(cell, to)) < SIDE_ROWS) {
        continue;
      }
      double at = (t[cell - 1] + t[cell]) / 2;
      double length =
          power == 0
              ? flat[BASE_TERMS + 1]
              : squares - 2 * at * sloped[BASE_TERMS + 1] + at * at * flat[BASE_TERMS + 1];
      double least = 1e-9 * length;
      double product = power == 0 ? flat[BASE_TERMS] : sloped[BASE_TERMS] - at * flat[BASE_TERMS];
      for (int k = 0; k < most; k++) {
        double overlap = power == 0 ? flat[k] : sloped[k] - at * flat[k];
        length -= overlap * overlap;
        product -= overlap * projections[k];
        double needed = leftOver[k + 1] + PER_TERM * (k + 2) - best.score;
        if (k >= power && length > least && product * product > needed * length) {
          best.score = leftOver[k + 1] + PER_TERM * (k + 2) - product * product / length;
          best.cell = cell;
          best.terms = k + 1;
          best.coefficient = product / length;
        }
      }
    }
    best.weight = flat[BASE_TERMS + 1];
    return best;
  }

  /** Whether the high-degree terms still explain something once the kink is in the model. */
  private boolean smoothTermsHelp(int from, int to, double[] centred, Scan kink) {
    double at = (t[kink.cell - 1] + t[kink.cell]) / 2;
    double length = 0;
    double product = 0;
    double[] overlaps = new double[terms];
    for (int i = kink.cell; i < to; i++) {
      double hinge = precision[i] * (t[i] - at);
      length += hinge * (t[i] - at);
      product += hinge * centred[i - from];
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
   * A sharp bend or a steep ramp also defeats the smooth rival, but there the sides meet. So lines
   * on the two sides must miss each other, also when they are as short as the jump's size allows.
   */
  private boolean sidesDisagree(int from, int to, Scan jump) {
    int longest = 2 * Math.min(jump.cell - from, to - jump.cell);
    for (int reach = SIDE_ROWS; reach < longest; reach += reach / 2) {
      Gap near = gap(from, to, jump.cell, reach);
      if (Numbers.square(jump.coefficient) > GAP_EVIDENCE * near.variance) {
        if (near.size / jump.coefficient < LEAST_GAP) {
          return false;
        }
        break;
      }
    }
    Gap whole = gap(from, to, jump.cell, longest);
    return Numbers.square(whole.size) > GAP_EVIDENCE * whole.variance;
  }

  private record Gap(double size, double variance) {}

  /** How far lines through some cells on each side of a cut miss each other there. */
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
