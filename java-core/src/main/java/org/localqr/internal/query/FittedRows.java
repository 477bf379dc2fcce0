package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.ArrangedRows;
import org.localqr.internal.model.estimators.BlendModel;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.model.estimators.SpaceRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TableRows;

/**
 * Rows with the curves at them. Stored curves are read at every row; exact fits are solved at a few
 * hundred, and stand in for the others.
 *
 * @param curves each level at a range of the rows
 * @param probes where the bandwidths are looked at
 */
record FittedRows(
    Model model, SortedRows rows, BiFunction<Integer, Integer, double[][]> curves, Points probes) {
  private static final int SOLVED_ALONG_LINE = 500;
  private static final int SOLVED_IN_SPACE = 400;

  /** Curves are evaluated at this many rows at once. */
  private static final int BLOCK = 1 << 16;

  /** Weighted sums over a run of rows. A row on the curve counts as below it by the share tau. */
  static final class Tally {
    double weight;
    double squaredWeight;
    double below;
    double loss;

    private void add(double y, double residual, double rowWeight, LossFunction target) {
      boolean on = Math.abs(residual) <= 1e-13 * Math.abs(y);
      count(on ? target.tau() : residual < 0 ? 1 : 0, rowWeight);
      loss += rowWeight * target.of(residual);
    }

    void count(double shareBelow, double rowWeight) {
      weight += rowWeight;
      squaredWeight += rowWeight * rowWeight;
      below += rowWeight * shareBelow;
    }
  }

  static FittedRows of(Model model, Job job) {
    if (model instanceof AdditiveModel additive) {
      TableRows table = additive.table(job);
      Points points = new Points(table.x());
      return new FittedRows(
          model,
          table.sample(),
          (from, to) -> Predictions.at(model, points.slice(from, to), 0, job.quiet()),
          points);
    }
    ArrangedRows arranged = model.rows().arranged(job);
    return arranged instanceof SpaceRows space
        ? inSpace(model, space.indexed(), job)
        : alongLine(model, arranged.sample(), job);
  }

  private static FittedRows alongLine(Model model, SortedRows rows, Job job) {
    double[] x = rows.x();
    Region region = model.rows().region();
    Points probes = region.tour(region.grid()).stops();
    if (model instanceof BlendModel) {
      return new FittedRows(
          model,
          rows,
          (from, to) ->
              Predictions.at(model, new Points(Arrays.copyOfRange(x, from, to)), 0, job.quiet()),
          probes);
    }
    int count = Math.min(x.length, SOLVED_ALONG_LINE);
    double[] knots =
        Numbers.thinned(Numbers.tabulate(count, i -> Numbers.spanning(x, i, count)), 0);
    List<Curve> curves =
        Arrays.stream(Predictions.at(model, new Points(knots), 0, job))
            .map(values -> new Curve(knots, values, 0))
            .toList();
    return new FittedRows(
        model,
        rows,
        (from, to) ->
            curves.stream()
                .map(curve -> Numbers.tabulate(to - from, i -> curve.value(x[from + i])))
                .toArray(double[][]::new),
        probes);
  }

  private static FittedRows inSpace(Model model, IndexedRows indexed, Job job) {
    int size = indexed.points().length;
    int count = model instanceof BlendModel ? size : Math.min(SOLVED_IN_SPACE, size);
    int[] chosen = IntStream.range(0, count).map(i -> (int) ((long) i * size / count)).toArray();
    int predictors = model.domain().predictors();
    Points points =
        Points.of(count, predictors, i -> indexed.space().unscaled(indexed.points()[chosen[i]]));
    return new FittedRows(
        model,
        indexed.rows().select(chosen),
        (from, to) ->
            Predictions.at(
                model, Points.of(to - from, predictors, i -> points.get(from + i)), 0, job),
        points);
  }

  /** For each level, the sums over the runs of rows that end at its {@code ends}. */
  Tally[][] tally(int[][] ends) {
    Tally[][] tallies =
        Arrays.stream(ends)
            .map(ofLevel -> Stream.generate(Tally::new).limit(ofLevel.length).toArray(Tally[]::new))
            .toArray(Tally[][]::new);
    for (int from = 0; from < rows.size(); from += BLOCK) {
      double[][] values = curves.apply(from, Math.min(rows.size(), from + BLOCK));
      for (int level = 0; level < ends.length; level++) {
        LossFunction target = model.spec().target(level);
        for (int i = 0, run = 0; i < values[level].length; i++) {
          while (ends[level][run] <= from + i) {
            run++;
          }
          double y = rows.y()[from + i];
          tallies[level][run].add(y, y - values[level][i], rows.weight(from + i), target);
        }
      }
    }
    return tallies;
  }
}
