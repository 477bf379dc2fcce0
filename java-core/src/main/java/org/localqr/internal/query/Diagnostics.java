package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.numeric.Numbers;

/** Tables that describe a fit: its summary, and a check of its levels. */
final class Diagnostics {
  /** A run of the check expects at least this many rows beyond the curve. */
  private static final double TAIL_ROWS = 5;

  /** More runs would crowd the picture. */
  static final int MOST_RUNS = 20;

  /** The range that chance allows holds a run's share with this probability. */
  static final double CHECK_CONFIDENCE = 0.95;

  /** The levels at which centiles are checked. */
  private static final double[] CENTILES = {0.05, 0.25, 0.5, 0.75, 0.95};

  static final List<String> CHECK_COLUMNS = List.of("x", "tau", "share_below", "lower", "upper");

  private Diagnostics() {}

  static NamedColumns summary(Question question) {
    Model model = question.model();
    FittedRows fitted = FittedRows.of(model, question.job().part(0, 0.7));
    FittedRows.Tally[][] tallies =
        fitted.tally(
            Collections.nCopies(model.levels(), new int[] {fitted.rows().size()})
                .toArray(int[][]::new));
    NamedColumns seen =
        question.fit().censoring().isEmpty()
            ? null
            : HeldOutScores.inSample(question.fit(), question.job().quiet());
    double[][] rows =
        question
            .part(0.7, 1)
            .byLevel(
                (level, job) -> {
                  FittedRows.Tally all = tallies[level][0];
                  double[] scores = {
                    model.spec().levels()[level],
                    seen == null ? all.below / all.weight : seen.column("share_below")[level],
                    seen == null ? all.loss / all.weight : seen.column("loss")[level]
                  };
                  if (model.asLocal().isEmpty()) {
                    return scores;
                  }
                  double[] bandwidths =
                      Numbers.sorted(Paths.bandwidths(question.fit(), level, fitted.probes(), job));
                  double[] range = {
                    bandwidths[0],
                    Numbers.quantile(bandwidths, 0.5),
                    bandwidths[bandwidths.length - 1]
                  };
                  return Numbers.joined(scores, range);
                });
    return NamedColumns.ofRows(Query.SUMMARY_COLUMNS.subList(0, rows[0].length), List.of(rows));
  }

  /** The share of rows below each curve in runs along x, with the range that chance allows. */
  static NamedColumns check(Question question) {
    Model model = question.model();
    requireCurve(question.fit());
    FittedRows fitted = FittedRows.of(model, question.job());
    double[] x = fitted.rows().x();
    double[] levels = model.spec().levels();
    int[][] ends = Arrays.stream(levels).mapToObj(tau -> endsOfRuns(x, tau)).toArray(int[][]::new);
    FittedRows.Tally[][] tallies = fitted.tally(ends);
    return shares(x, levels, ends, tallies);
  }

  /**
   * The same for the centiles of the rows. A row in a point mass has all the centiles that it
   * spans.
   */
  static NamedColumns centileCheck(Question question) {
    requireCurve(question.fit());
    SortedRows rows = FittedRows.of(question.model(), question.job().quiet()).rows();
    double[] below = new double[rows.size()];
    double[] upTo = new double[rows.size()];
    Distributions.of(question, false)
        .forEach(
            new Points(rows.x()),
            (atPoint, row) -> {
              below[row] = atPoint.below(rows.y()[row]);
              upTo[row] = atPoint.upTo(rows.y()[row]);
            });
    int[] ends = endsOfRuns(rows.x(), CENTILES[0]);
    FittedRows.Tally[][] tallies = new FittedRows.Tally[CENTILES.length][ends.length];
    for (int level = 0; level < CENTILES.length; level++) {
      double tau = CENTILES[level];
      for (int run = 0, row = 0; run < ends.length; run++) {
        tallies[level][run] = new FittedRows.Tally();
        for (; row < ends[run]; row++) {
          tallies[level][run].count(shareBelow(tau, below[row], upTo[row]), rows.weight(row));
        }
      }
    }
    return shares(
        rows.x(),
        CENTILES,
        Collections.nCopies(CENTILES.length, ends).toArray(int[][]::new),
        tallies);
  }

  static double[] centileLevels() {
    return CENTILES.clone();
  }

  /**
   * The share of a row's centiles that lie below a level: the non-randomised probability integral
   * transform of Czado, Gneiting and Held (2009).
   */
  static double shareBelow(double tau, double below, double upTo) {
    return tau >= upTo ? 1 : tau <= below ? 0 : (tau - below) / (upTo - below);
  }

  private static void requireCurve(FittedModel fit) {
    if (!fit.spec().isCurve()) {
      throw new LqrException("the check is for fits with one predictor, and not additive ones");
    }
  }

  private static NamedColumns shares(
      double[] x, double[] levels, int[][] ends, FittedRows.Tally[][] tallies) {
    double z = Numbers.normalQuantile((1 + CHECK_CONFIDENCE) / 2);
    List<double[]> rows = new ArrayList<>();
    for (int level = 0; level < levels.length; level++) {
      double tau = levels[level];
      for (int run = 0, from = 0; run < ends[level].length; from = ends[level][run++]) {
        FittedRows.Tally sums = tallies[level][run];
        double margin = z * Math.sqrt(tau * (1 - tau) * sums.squaredWeight) / sums.weight;
        rows.add(
            new double[] {
              x[(from + ends[level][run]) / 2],
              tau,
              sums.below / sums.weight,
              Math.max(0, tau - margin),
              Math.min(1, tau + margin)
            });
      }
    }
    return NamedColumns.ofRows(CHECK_COLUMNS, rows);
  }

  /** Runs of about equal length, which keep tied rows together. */
  static int[] endsOfRuns(double[] x, double tau) {
    int runs = (int) Numbers.clamp(x.length * Numbers.tail(tau) / TAIL_ROWS, 1, MOST_RUNS);
    IntStream.Builder ends = IntStream.builder();
    for (int from = 0; from < x.length; ) {
      boolean isLast = x.length - from < 1.5 * x.length / runs;
      from = Numbers.firstAbove(x, x[isLast ? x.length - 1 : from + x.length / runs - 1]);
      ends.add(from);
    }
    return ends.build().toArray();
  }

  /** Uses every part of a model that was loaded, so that a damaged one fails here and not later. */
  static NamedColumns verify(Question question) {
    Model model = question.model();
    question.fit().rows().verify(model.spec().keepsGaps(), question.job());
    Points corner = Points.of(1, model.domain().predictors(), i -> model.domain().lowest());
    // Borrowed terms come with stored bandwidths only in a compact fit.
    if (model.asLocal().isPresent()
        && (model.borrowedTerms().isEmpty() || model.rows().data().isCompact())
        && !Arrays.stream(
                question.byLevel(
                    (level, job) -> Paths.bandwidths(question.fit(), level, corner, job)))
            .allMatch(bandwidth -> bandwidth[0] > 0)) {
      throw new LqrException("the bandwidths must be positive");
    }
    return NamedColumns.NONE;
  }
}
