package org.localqr.internal.query;

import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.MissingValues;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/** Checks that the points of a query are finite, and warns of those that are missing. */
final class PointChecks {
  private PointChecks() {}

  /** The places must have a column for each predictor. */
  static void warnOfMissing(Dataset data, FitSpec spec, Places places, Job job) {
    if (places.remarks().areOwn() || places.at().size() != data.predictors().size()) {
      return;
    }
    MissingValues missing = new MissingValues();
    for (int axis = 0; axis < places.at().size(); axis++) {
      if (!spec.keepsGaps() && !places.remarks().omitted().contains(axis)) {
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

  static String share(int count, int of, String singular, String plural) {
    return count + " of the " + of + " points " + (count == 1 ? singular : plural);
  }
}
