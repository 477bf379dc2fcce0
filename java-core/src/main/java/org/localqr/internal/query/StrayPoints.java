package org.localqr.internal.query;

import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.localqr.Extrapolation;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The points that lie beyond a model's data, or have a category that it has not seen. */
final class StrayPoints {
  private final BitSet beyond = new BitSet();
  private final BitSet unseen = new BitSet();
  private final BitSet axesBeyond = new BitSet();
  private final Set<String> unseenPhrases = new LinkedHashSet<>();

  /** The points must have a column for each predictor. */
  static StrayPoints of(FittedModel fit, Points points, Places.Remarks remarks, Options options) {
    StrayPoints found = new StrayPoints();
    Domain domain = fit.domain();
    for (int axis = 0; axis < domain.predictors(); axis++) {
      double[] column = points.columns()[axis];
      if (domain.isCategory(axis)) {
        found.addUnseen(fit, axis, column, remarks.unseen());
      } else if (options.get(Option.EXTRAPOLATE) == Extrapolation.CONSTANT) {
        // Whoever asks for a line beyond the data knows that the points are there.
        found.addBeyond(domain, axis, column);
      }
    }
    return found;
  }

  private void addBeyond(Domain domain, int axis, double[] column) {
    for (int i = 0; i < column.length; i++) {
      if (domain.isBeyond(column[i], axis)) {
        beyond.set(i);
        axesBeyond.set(axis);
      }
    }
  }

  private void addUnseen(FittedModel fit, int axis, double[] column, List<String> labels) {
    Dataset data = fit.rows().data();
    Domain domain = fit.domain();
    Set<Double> codes = new HashSet<>();
    for (int i = 0; i < column.length; i++) {
      if (!Double.isNaN(column[i]) && domain.inside(column[i], axis) == Axes.AVERAGE) {
        unseen.set(i);
        if (codes.add(column[i])) {
          String value = shown(data.predictor(axis), column[i], labels);
          unseenPhrases.add(value + "in " + Names.shown(data.name(axis)));
        }
      }
    }
  }

  /** With a space after it, or empty if it is not known. See {@link Places.Remarks} for labels. */
  private static String shown(Variable x, double code, List<String> labels) {
    // True and false are asked as numbers, and so may be any.
    if (!x.isCategorical() && code != 0 && code != 1) {
      return Numbers.show(code) + " ";
    }
    String label =
        code <= -1 && -code <= labels.size() ? labels.get((int) -code - 1) : x.label(code);
    return label == null ? "" : Names.quoted(label) + " ";
  }

  /** Adds those of one group, given the position of each of its points among all. */
  void add(StrayPoints group, IntUnaryOperator position) {
    group.beyond.stream().map(position).forEach(beyond::set);
    group.unseen.stream().map(position).forEach(unseen::set);
    axesBeyond.or(group.axesBeyond);
    unseenPhrases.addAll(group.unseenPhrases);
  }

  void warn(String prefix, Dataset data, int points, Job job) {
    if (!beyond.isEmpty()) {
      job.warn(
          "extrapolation",
          prefix
              + PointChecks.share(beyond.cardinality(), points, "lies", "lie")
              + " beyond the range of the data in "
              + Names.listed(axesBeyond.stream().mapToObj(data::name).map(Names::shown).distinct())
              + ", where the curve keeps the value of the nearest end");
    }
    if (!unseen.isEmpty()) {
      job.warn(
          "category",
          prefix
              + PointChecks.share(unseen.cardinality(), points, "has", "have")
              + " a category that the fit has not seen ("
              + Names.listed(unseenPhrases.stream())
              + "), first in position "
              + (unseen.nextSetBit(0) + 1)
              + " (counting from 1); it counts as the average category");
    }
  }
}
