package org.localqr.internal.terms;

import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Scores;

/**
 * The {@link Scores} of a sum.
 *
 * @param pull gives a row's weighted working residual, for a value of the sum there
 */
record WorkingLoss(CrossProducts products, double variance, RowFunction pull, Job job)
    implements Scores {
  @Override
  public double[] at(double[] values) {
    double[] pulls = new double[values.length];
    job.quiet()
        .forRows(
            values.length,
            (from, to) -> {
              for (int row = from; row < to; row++) {
                pulls[row] = pull.of(row, values[row]);
              }
            });
    return pulls;
  }
}
