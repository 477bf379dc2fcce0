package org.localqr.internal.model;

import java.util.Arrays;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Role;
import org.localqr.internal.dependence.Blocks;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Warns where the rows are too few for a level, an interval or a test to keep its promise. */
public final class Evidence {
  /** Under AR(0.6) noise, contrasts along the time of a shorter series miss too often. */
  private static final int SHORT_SERIES = 500;

  /** With fewer clusters, their variance is too uncertain for the bands to keep their coverage. */
  private static final int FEW_CLUSTERS = 20;

  /** Only a level with less than this share beyond it is called a tail, however few the rows. */
  private static final double OUTER_TAIL = 0.25;

  /** With fewer rows, a curve may follow them all. */
  private static final int FEW_ROWS = 20;

  private Evidence() {}

  /** For a query. A compact model has no rows to count, and its fit has warned. */
  public static void warnIfLittle(Model model, boolean isInterval, Job job) {
    if (!model.rows().data().isCompact()) {
      warnIfLittle(model.spec(), model.rows(), job);
      if (model.rows().used() < FEW_ROWS) {
        job.warn(
            "tail",
            "only "
                + model.rows().used()
                + " rows tell the size of the noise, so intervals may be too narrow, and p-values too small");
      }
      if (isInterval) {
        warnOfShortSeries(model.rows(), job);
      }
    }
  }

  public static void warnIfLittle(FitSpec spec, TrainingRows rows, Job job) {
    warnOfThinTails(spec, rows, job);
    warnOfFewClusters(rows.data(), job);
  }

  /** The blend finds the dependence in its residuals, after its curve has followed some of it. */
  private static void warnOfShortSeries(TrainingRows rows, Job job) {
    Dataset data = rows.data();
    if (!data.has(Role.TIME) || data.has(Role.CLUSTER) || rows.used() >= SHORT_SERIES) {
      return;
    }
    int[] order = Numbers.ascendingKnown(data.get(Role.TIME).values().values());
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      double[] column = data.predictor(axis).values().values();
      double[] x =
          Arrays.stream(order)
              .mapToDouble(row -> column[row])
              .filter(value -> !Double.isNaN(value))
              .toArray();
      if (Arrays.equals(x, Numbers.sorted(x)) && x[0] < x[x.length - 1]) {
        job.warn(
            "clusters",
            data.describe(axis)
                + " follows the time of a series of only "
                + rows.used()
                + " rows, in which slow noise can pass for the curve; intervals may be too narrow");
      }
    }
  }

  private static void warnOfThinTails(FitSpec spec, TrainingRows rows, Job job) {
    for (double tau : spec.levels()) {
      double tail = Numbers.tail(tau);
      if (tail < OUTER_TAIL && rows.used() * tail < Limits.FEW_TAIL_ROWS - 1e-9) {
        job.warn(
            "tail",
            "the tail has too few points for tau = "
                + Numbers.show(tau)
                + ": of "
                + rows.used()
                + " rows, about "
                + Numbers.show(Math.round(100.0 * rows.used() * tail) / 100.0)
                + " lie beyond it, so the curve is unreliable; fit without this level, and give it as tau to predict, which uses a fitted tail");
      }
    }
  }

  /** With times, a long cluster holds many independent blocks, so a few are enough. */
  private static void warnOfFewClusters(Dataset data, Job job) {
    if (data.has(Role.CLUSTER) && !data.has(Role.TIME)) {
      double[] clusters =
          Numbers.sorted(
              Arrays.stream(data.get(Role.CLUSTER).values().values())
                  .filter(cluster -> !Double.isNaN(cluster))
                  .toArray());
      int[] numbers = new int[clusters.length];
      Arrays.setAll(
          numbers, i -> i == 0 ? 0 : numbers[i - 1] + (clusters[i] > clusters[i - 1] ? 1 : 0));
      int count = numbers[numbers.length - 1] + 1;
      long worth = Math.round(Blocks.effectiveCount(numbers));
      if (worth < FEW_CLUSTERS) {
        job.warn(
            "clusters",
            "there are too few clusters ("
                + count
                + (count < FEW_CLUSTERS ? "" : ", worth " + worth + " of equal size")
                + ") to measure their dependence, so the bands may be too narrow; about "
                + FEW_CLUSTERS
                + " are needed, or give time too if only rows close in time are dependent");
      }
    }
  }
}
