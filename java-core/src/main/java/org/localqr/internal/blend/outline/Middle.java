package org.localqr.internal.blend.outline;

import java.util.Arrays;
import java.util.stream.Stream;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.geometry.Curve;

/** The distribution between the outermost {@link FittedLevels}: its curves, and its profile. */
final class Middle {
  /** This share of the profile is even, so that it rises strictly. */
  static final double EVEN = 0.01;

  /** The profile has this many steps between two fitted levels. */
  private static final int STEPS = 12;

  /** In spreads. The heights after a wider gap would have no digits left. */
  private static final double WIDEST_GAP = 1e4;

  /** The spacing between the levels is read from about this many rows. */
  private static final int SPACING_ROWS = 12_000;

  final Pilot pilot;
  final Cells cells;
  final double[] scores;
  final double[] levels;
  final double[][] curves;
  final int last;

  /** The typical value of each curve, from the lowest. */
  final double[] heights;

  Middle(Pilot pilot, FittedLevels fitted) {
    this.pilot = pilot;
    cells = pilot.cells;
    scores = fitted.scores();
    curves = fitted.values();
    last = scores.length - 1;
    levels = Arrays.stream(scores).map(Numbers::normalProbability).toArray();
    heights = new double[scores.length];
    for (int k = 1; k <= last; k++) {
      heights[k] = heights[k - 1] + typicalGap(k);
    }
  }

  /** In spreads. A few cells between two modes have wide gaps, and should not set it. */
  private double typicalGap(int k) {
    double gap =
        Numbers.median(
            Numbers.tabulate(
                cells.size(),
                cell -> (curves[k][cell] - curves[k - 1][cell]) / pilot.spread()[cell]));
    return Numbers.clamp(gap, EVEN * (scores[k] - scores[k - 1]), WIDEST_GAP);
  }

  double response(int row, int cell) {
    return cells.sample.y()[row] - pilot.rise(row, cell);
  }

  double weight(int row) {
    return cells.sample.weight(row) / cells.copies;
  }

  double[] innerLogits() {
    return Arrays.stream(innerScores())
        .map(z -> Profile.logit(Numbers.normalProbability(z)))
        .toArray();
  }

  private double[] innerScores() {
    return Numbers.tabulate(
        STEPS * last + 1,
        i ->
            i % STEPS == 0
                ? scores[i / STEPS]
                : scores[i / STEPS]
                    + (scores[i / STEPS + 1] - scores[i / STEPS]) * (i % STEPS) / STEPS);
  }

  /** A smooth curve through the typical heights, bent as far as the rows between them demand. */
  double[] innerHeights() {
    double[] inner = innerScores();
    Sample[] between = placesBetweenCurves();
    Curve smooth = new Curve(scores, heights, 0);
    return Numbers.tabulate(
        inner.length,
        i -> {
          int k = i / STEPS;
          if (i % STEPS == 0) {
            return heights[k];
          }
          double gap = heights[k + 1] - heights[k];
          double share =
              (Numbers.normalProbability(inner[i]) - levels[k]) / (levels[k + 1] - levels[k]);
          double place =
              between[k].nearestAllowed((smooth.value(inner[i]) - heights[k]) / gap, share);
          return heights[k] + gap * ((1 - EVEN) * place + EVEN * share);
        });
  }

  /** For each gap between two curves, where its rows lie in it, from 0 to 1. */
  private Sample[] placesBetweenCurves() {
    Sample[] between = Stream.generate(Sample::new).limit(last).toArray(Sample[]::new);
    int stride = 1 + cells.sample.size() / SPACING_ROWS;
    for (int row = 0, cell = 0; row < cells.sample.size(); row += stride) {
      cell = cells.cellOf(row, cell);
      double y = response(row, cell);
      for (int k = 0; k < last; k++) {
        if (y >= curves[k][cell] && y < curves[k + 1][cell]) {
          between[k].add(
              (y - curves[k][cell]) / (curves[k + 1][cell] - curves[k][cell]), weight(row));
        }
      }
    }
    Arrays.stream(between).forEach(Sample::sorted);
    return between;
  }
}
