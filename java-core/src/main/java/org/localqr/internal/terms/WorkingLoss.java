package org.localqr.internal.terms;

import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Scores;

/** The {@link Scores} of a sum. */
record WorkingLoss(CrossProducts products, double variance, Pulls pulls, Job job)
    implements Scores {
  /** Works on a range of rows, so that plain loops over them can become vector code. */
  interface Pulls {
    /** Writes the weighted working residuals, for some values of the sum. */
    void write(double[] values, double[] into, int from, int to);
  }

  WorkingLoss(CrossProducts products, double variance, RowFunction pull, Job job) {
    this(
        products,
        variance,
        (values, into, from, to) -> {
          for (int row = from; row < to; row++) {
            into[row] = pull.of(row, values[row]);
          }
        },
        job);
  }

  @Override
  public double[] at(double[] values) {
    double[] all = new double[values.length];
    job.quiet().forRows(values.length, (from, to) -> pulls.write(values, all, from, to));
    return all;
  }
}
