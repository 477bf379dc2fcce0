package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;

/**
 * The paper's consistency test, on one term. In each window of a ladder of bandwidths, it asks
 * whether a local fit lowers the loss of the smoother, global one by more than a critical value
 * (section 2.4). One-sided windows test for a jump or a kink. The critical values grow with the log
 * of the number of windows, as in Dümbgen and Spokoiny (2001).
 */
final class WindowTests {
  /** The log odds against a detail, before those against its window. */
  static final double CRITICAL = 3.5;

  /** Kinks at neighbouring places look alike, so they count as about this many windows. */
  private static final double KINK_WINDOWS = 8;

  /** The ladder falls from this share of the range, by the next factor. */
  private static final double WIDEST = 0.3;

  private static final double LADDER = 1.5;

  /** Windows lie this share of their bandwidth apart. */
  private static final double STRIDE = 0.25;

  /** The ladder ends where windows would on average hold fewer knots. */
  private static final double LEAST_KNOTS = 1.5;

  /** A window must hold this many rows, or it would follow single ones. */
  private static final double LEAST_ROWS = 2.9;

  /** Each value of x can be a window of its own if there are at most this many. */
  private static final int MOST_VALUES = 72;

  /** A fit must leave this share of a window's information, or the rest is rounding. */
  private static final double LEAST_NEW = 1e-7;

  /**
   * The strongest rejection of one kind.
   *
   * @param size the squared coefficient of the detail's first column
   */
  record Finding(Detail detail, double size, double criticalValue, double margin) {}

  private final CurveBasis curve;
  private final double[] x;
  private final double[] u;
  private final double[] precisions;
  private final double[] rows;
  private final double allRows;

  /** At each knot with rows: the precision times the residual, and times the whitened columns. */
  private final double[] pulls;

  private final double[][] whitened;
  private final double multiplicity;

  /**
   * For the fit under some prior variances.
   *
   * @param multiplicity is added to every critical value
   */
  WindowTests(CurveFit fit, double[] variances, double multiplicity, double allRows) {
    this.allRows = allRows;
    this.multiplicity = multiplicity;
    curve = fit.curve;
    TermBins bins = fit.term.bins;
    double[] all = fit.residuals.precisions();
    int[] knots = IntStream.range(0, bins.knots.length).filter(knot -> all[knot] > 0).toArray();
    x = Arrays.stream(knots).mapToDouble(knot -> bins.knots[knot]).toArray();
    u = Arrays.stream(x).map(curve.warp()::of).toArray();
    precisions = Arrays.stream(knots).mapToDouble(knot -> all[knot]).toArray();
    rows = Arrays.stream(knots).mapToDouble(knot -> allRows * bins.shares[knot]).toArray();
    double[][] lower = fit.likelihood.factor(variances);
    double[] score = Likelihood.whitened(lower, fit.likelihood.score());
    whitened = new double[knots.length][];
    pulls = new double[knots.length];
    for (int i = 0; i < knots.length; i++) {
      double precision = precisions[i];
      double[] row = Numbers.joined(fit.term.basis[knots[i]], new double[] {1});
      Arrays.setAll(row, k -> row[k] * precision);
      whitened[i] = Likelihood.whitened(lower, row);
      pulls[i] = fit.residuals.sums()[knots[i]] - Numbers.dot(whitened[i], score);
    }
  }

  /**
   * The products of one more column with itself, with the residuals, and with the fit's columns.
   */
  private final class Column {
    final double[] overlap = new double[whitened[0].length];
    double square;
    double score;
    double held;

    void add(int i, double value) {
      square += precisions[i] * value * value;
      score += pulls[i] * value;
      held += rows[i] * value;
      Numbers.addMultiple(overlap, value, whitened[i]);
    }

    /** The stronger of this column's finding and another. */
    @Nullable Finding or(@Nullable Finding other, double windows, Supplier<Detail> detail) {
      double information = square - Numbers.dot(overlap, overlap);
      if (!(information > LEAST_NEW * square) || Math.min(held, allRows - held) < LEAST_ROWS) {
        return other;
      }
      double critical = CRITICAL + multiplicity + Math.log(windows);
      double margin = score * score / information / 2 - critical;
      // Equal windows differ by rounding, which must not choose between them.
      return other != null && margin <= other.margin + 1e-7 * Math.abs(margin)
          ? other
          : new Finding(detail.get(), Numbers.square(score / information), critical, margin);
    }
  }

  List<Finding> findings() {
    return x.length < 3
        ? List.of()
        : (curve.smoothing().findsBreaks()
                ? Stream.of(jump(), kink(), bump(), nugget())
                : Stream.of(bump(), nugget()))
            .filter(Objects::nonNull)
            .toList();
  }

  private @Nullable Finding jump() {
    Column column = new Column();
    for (int i = 0; i < x.length && curve.isPeriodic(); i++) {
      column.add(i, -u[i]);
    }
    column.held = 0;
    Finding best = null;
    for (int i = x.length - 1; i > 0; i--) {
      column.add(i, 1);
      column.square -= curve.isPeriodic() ? 2 * precisions[i] * u[i] : 0;
      int above = i;
      best = column.or(best, x.length, () -> new Detail.Jump(x[above - 1], x[above]));
    }
    return best;
  }

  /** The hinge at each knot is that at the next, plus a multiple of the step there. */
  private @Nullable Finding kink() {
    Column step = new Column();
    Column hinge = new Column();
    double product = 0;
    Finding best = null;
    for (int i = x.length - 1; i > 1 && !curve.isPeriodic(); i--) {
      step.add(i, 1);
      double place = u[i - 1];
      double rise = u[i] - place;
      hinge.square += rise * (2 * product + rise * step.square);
      product += rise * step.square;
      hinge.held = step.held;
      hinge.score += rise * step.score;
      Numbers.addMultiple(hinge.overlap, rise, step.overlap);
      best = hinge.or(best, KINK_WINDOWS, () -> new Detail.Kink(place));
    }
    return best;
  }

  private @Nullable Finding bump() {
    Finding best = null;
    for (double h = WIDEST; h * x.length > LEAST_KNOTS; h /= LADDER) {
      double bandwidth = h;
      int count = (int) Math.ceil(1 / (STRIDE * h));
      for (int k = 0; k <= count; k++) {
        double place = (double) k / count;
        Column column = new Column();
        for (int turn = curve.isPeriodic() ? -1 : 0; turn <= (curve.isPeriodic() ? 1 : 0); turn++) {
          double centre = place + turn;
          for (int i = Numbers.firstAbove(u, centre - h); i < u.length && u[i] < centre + h; i++) {
            column.add(i, curve.window((u[i] - centre) / h));
          }
        }
        best = column.or(best, 2 / h, () -> new Detail.Bump(place, bandwidth));
      }
    }
    return best;
  }

  /** The narrowest windows, all at once: the test for lack of fit. */
  private @Nullable Finding nugget() {
    boolean hasOne = curve.details().stream().anyMatch(Detail.Nugget.class::isInstance);
    if (hasOne || curve.isPeriodic() || x.length > MOST_VALUES || allRows < LEAST_ROWS * x.length) {
      return null;
    }
    double squares =
        IntStream.range(0, x.length).mapToDouble(i -> pulls[i] * pulls[i] / precisions[i]).sum();
    double left =
        IntStream.range(0, x.length)
            .mapToDouble(i -> 1 - Numbers.dot(whitened[i], whitened[i]) / precisions[i])
            .sum();
    if (left < 1 || squares <= left) {
      return null;
    }
    double critical = CRITICAL + multiplicity;
    return new Finding(
        new Detail.Nugget(Arrays.stream(x).boxed().toList()),
        (squares / left - 1) * x.length / Numbers.sum(precisions),
        critical,
        (squares - left - left * Math.log(squares / left)) / 2 - critical);
  }
}
