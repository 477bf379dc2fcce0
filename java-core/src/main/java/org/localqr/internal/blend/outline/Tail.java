package org.localqr.internal.blend.outline;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.data.Numbers;

/** All beyond the outermost curve on one side, from the rows beyond the curve next to it. */
final class Tail {
  /** The profile goes on in steps of this logit. */
  private static final double STEP = 0.25;

  /** A tail is at least this share of what the pilot's spread suggests, as curves meet at ends. */
  private static final double LEAST_SCALE = 0.3;

  /** Gaps count as differing from each other by at most this factor. */
  private static final double LIKE_GAPS = 1.5;

  private final Middle middle;
  private final Cells cells;
  private final double[][] curves;
  private final double[] heights;

  /** The thinnest tail that the rows can show. */
  private final double furthest;

  private final int sign;
  private final int outer;
  final double[] scale;
  final Pareto law;

  /** Outwards, as in an upper tail: the levels, and how far each lies past the outermost curve. */
  final double[] logits;

  final double[] reaches;

  Tail(Middle middle, int sign, double furthest) {
    this.middle = middle;
    this.furthest = furthest;
    curves = middle.curves;
    heights = middle.heights;
    cells = middle.cells;
    this.sign = sign;
    outer = sign < 0 ? 0 : middle.last;
    scale = scale();
    Sample excesses = excesses();
    law = Pareto.of(excesses, sign * (heights[outer] - heights[outer - sign]));
    double first = -Profile.logit(middle.levels[0]);
    double edge = -Profile.logit(furthest);
    logits =
        DoubleStream.concat(
                DoubleStream.of(edge),
                DoubleStream.iterate(
                        Profile.FURTHEST, logit -> logit > first + STEP / 2, logit -> logit - STEP)
                    .filter(logit -> Math.abs(logit - edge) > STEP / 2))
            .sorted()
            .toArray();
    reaches = reaches(excesses, first, edge);
  }

  /** From the outer three gaps, of which one may lie between two modes, and then says nothing. */
  private double[] scale() {
    double[] ratios = new double[3];
    return Numbers.tabulate(
        cells.size(),
        cell -> {
          for (int i = 0, k = outer; i < ratios.length; i++, k -= sign) {
            ratios[i] =
                (curves[k][cell] - curves[k - sign][cell]) / (heights[k] - heights[k - sign]);
          }
          Arrays.sort(ratios);
          double sum =
              Math.max(ratios[0], ratios[1] / LIKE_GAPS)
                  + ratios[1]
                  + Math.min(ratios[2], ratios[1] * LIKE_GAPS);
          return Math.max(sum / ratios.length, LEAST_SCALE * middle.pilot.spread()[cell]);
        });
  }

  private Sample excesses() {
    Sample excesses = new Sample();
    for (int row = 0, cell = 0; row < cells.sample.size(); row++) {
      cell = cells.cellOf(row, cell);
      double excess =
          sign * (middle.response(row, cell) - curves[outer - sign][cell]) / scale[cell];
      if (excess > 0) {
        excesses.add(excess, middle.weight(row));
      }
    }
    return excesses.sorted();
  }

  /**
   * Past the last rows, the tail is never lighter than a normal one. A fitted end of the
   * distribution is far too uncertain to rule out a value.
   */
  private double[] reaches(Sample excesses, double first, double edge) {
    double start = excess(excesses, first);
    double least = Middle.EVEN * sign * (heights[outer] - heights[outer - sign]);
    double normal = Math.max(least, excess(excesses, edge) / (scoreOf(edge) + middle.scores[1]));
    double[] found = new double[logits.length];
    for (int i = 0; i < found.length; i++) {
      double before = i == 0 ? first : logits[i - 1];
      double reached = i == 0 ? 0 : found[i - 1];
      double fitted =
          before < edge
              ? excess(excesses, logits[i]) - start
              : reached
                  + law.passedBy(shareOfExcesses(logits[i]))
                  - law.passedBy(shareOfExcesses(before));
      double slowest = (before < edge ? least : normal) * (scoreOf(logits[i]) - scoreOf(before));
      found[i] = Math.max(fitted, reached + slowest + 1e-9 * reached);
    }
    return found;
  }

  private double scoreOf(double logit) {
    return -Numbers.normalQuantile(Profile.levelOf(-logit));
  }

  private double shareOfExcesses(double logit) {
    return Profile.levelOf(-logit) / middle.levels[1];
  }

  private double excess(Sample excesses, double logit) {
    double share = shareOfExcesses(logit);
    return excesses.nearestAllowed(law.passedBy(share), 1 - share);
  }

  /** The curve of the furthest level that the rows can show. */
  double[] edge() {
    double reach = sign * Numbers.interpolate(logits, reaches, -Profile.logit(furthest));
    return Numbers.tabulate(cells.size(), cell -> curves[outer][cell] + scale[cell] * reach);
  }
}
