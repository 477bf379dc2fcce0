package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;

/** The loss of a fit in all narrow windows at once. They are nested, so each row is read once. */
final class ExactLosses {
  private final LossFunction target;
  private final int windows;
  private final double[][] features;

  /** By row and window. */
  private final double[][] weights;

  ExactLosses(SimulatedDesign design, Plan plan) {
    target = plan.target();
    windows = design.exactSteps();
    features =
        Arrays.stream(design.exactRows())
            .map(row -> SimulatedDesign.features(row, plan))
            .toArray(double[][]::new);
    weights = new double[features.length][];
    Arrays.setAll(
        weights,
        row -> Numbers.tabulate(windows, l -> design.weight(row, design.bandwidths()[l], plan)));
  }

  /** By window and sample, from a fit by term and sample and responses by row and sample. */
  double[][] of(double[][] fit, double[][] y) {
    double[][] sums = new double[windows][fit[0].length];
    double[] ofRow = new double[fit[0].length];
    for (int row = 0; row < features.length; row++) {
      System.arraycopy(y[row], 0, ofRow, 0, ofRow.length);
      for (int m = 0; m < fit.length; m++) {
        Numbers.addMultiple(ofRow, -features[row][m], fit[m]);
      }
      target.replaceByLosses(ofRow);
      for (int l = windows - 1; l >= 0 && weights[row][l] > 0; l--) {
        Numbers.addMultiple(sums[l], weights[row][l], ofRow);
      }
    }
    return sums;
  }
}
