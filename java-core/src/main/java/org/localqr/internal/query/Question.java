package org.localqr.internal.query;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Variable;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.options.Continuation;
import org.localqr.internal.options.FitSpec;
import org.localqr.internal.options.Option;
import org.localqr.internal.options.Options;
import org.localqr.internal.run.Job;

/** One query of one model, as it was put. */
record Question(Model model, Places places, Options options, Job job) {
  /** The levels that were asked for, or else the fitted ones. */
  static double[] levels(FitSpec spec, Options options) {
    return options.has(Option.ASKED_TAU) ? options.get(Option.ASKED_TAU) : spec.levels();
  }

  double[] levels() {
    return levels(model.spec(), options);
  }

  /** Checks the points, and warns once if any lies beyond the data. */
  AskedPoints points() {
    Domain domain = model.domain();
    List<Column> at = places.at();
    if (at.isEmpty()) {
      return domain instanceof Region region ? new AskedPoints(region.grid()) : rows();
    }
    if (at.size() != domain.predictors()) {
      throw new Refusal(
          domain.predictors() == 1
              ? "at has several columns, but the fit has one predictor"
              : "at must have "
                  + domain.predictors()
                  + " columns, one for each predictor, but has "
                  + at.size());
    }
    Points points = read("points", at);
    int beyond = 0;
    for (int i = 0; i < points.size(); i++) {
      boolean outside = false;
      for (int axis = 0; axis < at.size(); axis++) {
        double value = points.columns()[axis][i];
        if (Double.isInfinite(value)) {
          throw new Refusal(
              "at is infinite in position " + (i + 1) + " (counting from 1); give finite points");
        }
        outside |= domain.isBeyond(value, axis);
      }
      beyond += outside ? 1 : 0;
    }
    // Whoever asks for a line beyond the data knows that the points are there.
    if (beyond > 0 && options.get(Option.EXTRAPOLATE) == Continuation.CONSTANT) {
      job.warn(
          "extrapolation",
          beyond
              + " of the "
              + points.size()
              + " points "
              + (beyond == 1 ? "lies" : "lie")
              + " beyond the range of the data, where the curve keeps the value of the nearest end");
    }
    if (domain instanceof Axes axes) {
      warnOfUnseen(axes, points);
    }
    return new AskedPoints(points);
  }

  private void warnOfUnseen(Axes axes, Points points) {
    BitSet unseen = new BitSet();
    for (int axis = 0; axis < axes.predictors(); axis++) {
      double[] column = points.columns()[axis];
      for (int i = 0; i < column.length && axes.isCategory(axis); i++) {
        if (!Double.isNaN(column[i]) && axes.inside(column[i], axis) == Axes.AVERAGE) {
          unseen.set(i);
        }
      }
    }
    if (!unseen.isEmpty()) {
      job.warn(
          "category",
          unseen.cardinality()
              + " of the "
              + points.size()
              + (unseen.cardinality() == 1 ? " points has" : " points have")
              + " a category that the fit has not seen, first in position "
              + (unseen.nextSetBit(0) + 1)
              + " (counting from 1); it counts as the average category");
    }
  }

  /** The rows of the data as points, of which those that were dropped are missing. */
  AskedPoints rows() {
    Dataset data = model.rows().data();
    double[][] columns =
        read(
                "rows",
                IntStream.range(0, model.domain().predictors())
                    .mapToObj(axis -> data.predictor(axis).values())
                    .toList())
            .columns();
    double[] first = columns[0].clone();
    for (Variable other : data.others().values()) {
      double[] values = other.values().values();
      Arrays.setAll(first, row -> Double.isNaN(values[row]) ? Double.NaN : first[row]);
    }
    columns[0] = first;
    return new AskedPoints(new Points(columns));
  }

  private Points read(String what, List<Column> columns) {
    // Points of a space cost more memory on their way.
    Limits.require(
        "the number of " + what + " times the number of levels",
        (long) columns.get(0).size() * Math.max(model.levels(), levels().length),
        Limits.RESULT_VALUES / (columns.size() == 1 || model.spec().isAdditive() ? 1 : 10));
    columns.forEach(
        column -> columns.get(0).requireLengthOf("the first column of at", column, "another"));
    return new Points(columns.stream().map(Column::values).toArray(double[][]::new));
  }

  /** One array for each level, each with its share of the progress. */
  double[][] byLevel(BiFunction<Integer, Job, double[]> ofLevel) {
    double[][] results = new double[model.levels()][];
    Arrays.setAll(results, level -> ofLevel.apply(level, job.share(level, results.length)));
    return results;
  }

  /** The same question, for a stretch of its progress. */
  Question part(double from, double to) {
    return new Question(model, places, options, job.part(from, to));
  }
}
