package org.localqr.internal.model.estimators;

import org.localqr.BandwidthRule;
import org.localqr.Link;
import org.localqr.LqrException;
import org.localqr.internal.data.BadRow;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;

/** Refuses a y that the bounds or the link rule out, and the rule "cai-xu" on dependent rows. */
final class InputChecks {

  private InputChecks() {}

  static void check(Dataset data, FitSpec spec) {
    if (data.hasClusterOrTime() && spec.get(Option.BANDWIDTH).rule() == BandwidthRule.CAI_XU) {
      throw new LqrException(
          "the bandwidth \"cai-xu\" assumes independent rows, so it cannot go with "
              + (data.has(Role.CLUSTER) ? "cluster" : "time")
              + "; leave one of them out");
    }
    if (spec.has(Option.BOUNDS)) {
      requireWithin(data.get(Role.RESPONSE), spec.get(Option.BOUNDS));
    }
    if (spec.get(Option.LINK) == Link.LOG) {
      requireNotNegative(data.get(Role.RESPONSE));
    }
  }

  private static void requireNotNegative(Variable response) {
    double[] y = response.values().values();
    for (int row = 0; row < y.length; row++) {
      if (y[row] < 0) {
        throw BadRow.exception(
            response.describe("y") + " is " + Numbers.show(y[row]) + " in row ",
            row,
            " (counting from 1), but link \"log\" takes no negative value; use link"
                + " \"identity\", or mark the value as missing");
      }
    }
  }

  private static void requireWithin(Variable response, double[] bounds) {
    double[] y = response.values().values();
    for (int row = 0; row < y.length; row++) {
      if (y[row] < bounds[0] || y[row] > bounds[1]) {
        throw BadRow.exception(
            response.describe("y") + " is " + Numbers.show(y[row]) + " in row ",
            row,
            " (counting from 1), which is outside the bounds "
                + Numbers.show(bounds[0])
                + " to "
                + Numbers.show(bounds[1])
                + "; widen them, or mark the value as missing");
      }
    }
  }
}
