package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.numeric.Numbers;

/** A multiple of one given column within a {@link Sum}, which is 0 unless the rows show it. */
final class Tilt {

  private final double[] column;
  private double multiple;

  Tilt(double[] column) {
    this.column = column;
  }

  double multiple() {
    return multiple;
  }

  /** Takes its part of steps with a mean of 0, and returns the constant that goes with it. */
  double take(Steps steps, double rows, double designEffect) {
    double[] sizes = steps.sizes();
    double[] precisions = steps.precisions();
    double total = Numbers.sum(precisions);
    double middle = Numbers.dot(precisions, column) / total;
    double product = 0;
    double precision = 0;
    for (int row = 0; row < sizes.length; row++) {
      double offset = column[row] - middle;
      product += precisions[row] * offset * sizes[row];
      precision += precisions[row] * offset * offset;
    }
    if (precision
        <= Numbers.square(Standardisation.NEGLIGIBLE * Math.max(1, Math.abs(middle))) * total) {
      return 0;
    }
    double estimate = multiple + product / precision;
    double score = estimate * Math.sqrt(precision / designEffect);
    double kept = Shrinkage.ofOne(score, rows / designEffect, 0.5).kept()[0];
    double change = kept * estimate - multiple;
    multiple += change;
    Arrays.setAll(sizes, row -> sizes[row] - change * (column[row] - middle));
    return -change * middle;
  }
}
