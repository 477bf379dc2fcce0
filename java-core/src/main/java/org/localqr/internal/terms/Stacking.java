package org.localqr.internal.terms;

import static org.localqr.internal.terms.PilotContest.LEVELS;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.forest.Growth;

/**
 * Weighs the terms and the two forests of the {@link LocalQuantiles} by the check loss of rows that
 * are out of the bag (Breiman 1996).
 */
final class Stacking {
  /** Shares are multiples of 1 over this. */
  private static final int PARTS = 8;

  /** Ratios of losses that differ by less than this differ by rounding. */
  private static final double ROUNDING = 1e-7;

  /**
   * In the loss, a row lies at most this many units of y from the terms, so that no outlier hides a
   * gain.
   */
  private static final double FURTHEST = 30;

  private final RemainderRows rows;
  private final Response response;

  /** The held-out rows' y, in its own units. */
  private final double[] given;

  /** By level, then for the terms and each forest, at each held-out row. */
  private final double[][][] fits;

  /** {@code levels} are those of the terms at {@link PilotContest#LEVELS}. */
  Stacking(
      LocalQuantiles all,
      Growth growth,
      RemainderRows rows,
      LatentRows latent,
      List<LevelFit> levels,
      TableRows table,
      Job job) {
    this.rows = rows;
    response = latent.response();
    fits = new double[LEVELS.length][3][rows.heldOut];
    // The neighbours' residuals have shrunk by this row too, so half of the way is fair.
    rows.forEachHeldOut(
        all,
        growth,
        0.5,
        (reader, row) -> {
          for (int k = 0; k < LEVELS.length; k++) {
            fits[k][0][row] = latent.sum(levels.get(k).heldOut(row));
            fits[k][1][row] = reader.viaResiduals(LEVELS[k]);
            fits[k][2][row] = reader.direct(LEVELS[k]);
          }
        },
        job);
    double reach = FURTHEST * latent.unit();
    given =
        Numbers.tabulate(
            rows.heldOut,
            row ->
                Numbers.clamp(
                    table.sample().y()[row],
                    response.value(rows.centres[row] - reach),
                    response.value(rows.centres[row] + reach)));
  }

  /** The same fits, with the best shares. */
  LocalQuantiles weigh(LocalQuantiles all, Job job) {
    List<double[]> rivals = new ArrayList<>();
    for (int first = PARTS; first >= 0; first--) {
      for (int second = 0; first + second <= PARTS; second++) {
        rivals.add(
            new double[] {
              1.0 * first / PARTS, 1.0 * second / PARTS, 1.0 * (PARTS - first - second) / PARTS
            });
      }
    }
    List<double[]> losses =
        job.quiet()
            .map(
                rivals.size(),
                (i, part) -> Numbers.tabulate(LEVELS.length, k -> loss(rivals.get(i), k)));
    double[] ratios =
        losses.stream()
            .mapToDouble(
                loss ->
                    IntStream.range(0, loss.length)
                        .mapToDouble(k -> loss[k] / losses.get(0)[k])
                        .average()
                        .orElseThrow())
            .toArray();
    int best =
        IntStream.range(0, ratios.length)
            .reduce(0, (a, b) -> ratios[b] < ratios[a] - ROUNDING ? b : a);
    return all.weighed(rivals.get(best), 1 - ratios[best]);
  }

  /** In the units of y. */
  private double loss(double[] shares, int level) {
    double[][] own = fits[level];
    double sum = Double.MIN_NORMAL;
    for (int row = 0; row < given.length; row++) {
      double mixed = shares[0] * own[0][row] + shares[1] * own[1][row] + shares[2] * own[2][row];
      sum +=
          rows.coded.weights()[row]
              * Numbers.checkLoss(given[row] - response.value(mixed), LEVELS[level]);
    }
    return sum;
  }
}
