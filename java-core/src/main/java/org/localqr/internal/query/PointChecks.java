package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.MissingValues;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.run.Job;

/** Checks the points of a query, and warns once of each kind that gets no ordinary answer. */
final class PointChecks {
  private PointChecks() {}

  /** The places must have a column for each predictor. */
  static void warnOfMissing(Dataset data, Places places, Job job) {
    if (places.remarks().areOwn() || places.at().size() != data.predictors().size()) {
      return;
    }
    MissingValues missing = new MissingValues();
    for (int axis = 0; axis < places.at().size(); axis++) {
      if (!places.remarks().omitted().contains(axis)) {
        missing.add(data.name(axis), places.at().get(axis));
      }
    }
    if (places.y() != null) {
      missing.add(data.name(Role.RESPONSE), places.y());
    }
    if (missing.rows() > 0) {
      job.warn(
          "missing",
          share(missing.rows(), places.at().get(0).size(), "has", "have")
              + " a missing value, and so a missing result: in "
              + missing.columns());
    }
  }

  static void requireFinite(Dataset data, Points points) {
    for (int axis = 0; axis < points.columns().length; axis++) {
      double[] column = points.columns()[axis];
      for (int i = 0; i < column.length; i++) {
        if (Double.isInfinite(column[i])) {
          throw new LqrException(
              "at is infinite in position "
                  + (i + 1)
                  + " (counting from 1) of "
                  + Names.shown(data.name(axis))
                  + "; give finite points");
        }
      }
    }
  }

  static void warnOfBeyond(Dataset data, Domain domain, Points points, Job job) {
    BitSet beyond = new BitSet();
    Set<String> names = new LinkedHashSet<>();
    for (int axis = 0; axis < domain.predictors(); axis++) {
      double[] column = points.columns()[axis];
      boolean any = false;
      for (int i = 0; i < column.length; i++) {
        if (domain.isBeyond(column[i], axis)) {
          beyond.set(i);
          any = true;
        }
      }
      if (any) {
        names.add(Names.shown(data.name(axis)));
      }
    }
    if (!beyond.isEmpty()) {
      job.warn(
          "extrapolation",
          share(beyond.cardinality(), points.size(), "lies", "lie")
              + " beyond the range of the data in "
              + Names.listed(names.stream())
              + ", where the curve keeps the value of the nearest end");
    }
  }

  /** See {@link Places.Remarks} for the labels. */
  static void warnOfUnseen(
      Dataset data, Domain domain, Points points, List<String> labels, Job job) {
    BitSet unseen = new BitSet();
    List<String> phrases = new ArrayList<>();
    for (int axis = 0; axis < domain.predictors(); axis++) {
      double[] column = points.columns()[axis];
      Set<Double> codes = new HashSet<>();
      for (int i = 0; i < column.length && domain.isCategory(axis); i++) {
        double code = column[i];
        if (!Double.isNaN(code) && domain.inside(code, axis) == Axes.AVERAGE) {
          unseen.set(i);
          if (codes.add(code)) {
            String label =
                code <= -1 && -code <= labels.size()
                    ? labels.get((int) -code - 1)
                    : data.predictor(axis).label(code);
            phrases.add(
                (label == null ? "in " : Names.quoted(label) + " in ")
                    + Names.shown(data.name(axis)));
          }
        }
      }
    }
    if (!unseen.isEmpty()) {
      job.warn(
          "category",
          share(unseen.cardinality(), points.size(), "has", "have")
              + " a category that the fit has not seen ("
              + Names.listed(phrases.stream())
              + "), first in position "
              + (unseen.nextSetBit(0) + 1)
              + " (counting from 1); it counts as the average category");
    }
  }

  private static String share(int count, int of, String singular, String plural) {
    return count + " of the " + of + " points " + (count == 1 ? singular : plural);
  }
}
