package org.localqr.internal.censoring;

/**
 * What a fit keeps of its censored rows.
 *
 * @param left the number of fitted rows that are censored on the left
 * @param standIns the y that its model was given for each marked row, in their order. A compact fit
 *     has none
 */
public record Censoring(int left, int right, double[] standIns, FollowUp followUp) {
  public static final Censoring NONE = new Censoring(0, 0, new double[0], FollowUp.COMPLETE);

  public boolean isEmpty() {
    return left + right == 0;
  }

  public Censoring with(double[] others, FollowUp other) {
    return new Censoring(left, right, others, other);
  }
}
