package org.localqr.internal.data;

import org.localqr.LqrException;

/** Sizes past which a request is refused at once, before it can exhaust memory. */
public final class Limits {
  /** With fewer rows than this beyond it, a level is past what they can show. */
  public static final double FEW_TAIL_ROWS = 3;

  public static final int ROWS = 50_000_000;

  /** Beyond this, windows that hold enough rows are no longer local. */
  public static final int PREDICTORS = 4;

  public static final int TERMS = 100;

  /** Of one predictor. */
  public static final int CATEGORIES = 10_000;

  public static final int LEVELS = 200;
  public static final int ASKED_LEVELS = 100_000;
  public static final int BANDWIDTHS = 100;
  public static final int SAMPLES = 1_000_000;
  public static final int GROUPS = 1_000_000;
  public static final int THREADS = 1024;

  /** Points times levels in one prediction, or rows in one table. */
  public static final int RESULT_VALUES = 100_000_000;

  /** Samples times the squared number of bandwidths: the statistics that a calibration stores. */
  public static final int STORED_STATISTICS = 200_000_000;

  /** Of one predictor, as each costs a term some columns. */
  public static final int BREAKS = 100;

  /** Named in interactions. Each has dozens of columns, whose cube the fit costs. */
  public static final int PAIRS = 21;

  /** The least rows between two breaks. Fewer are outliers, and no piece of a curve. */
  public static final int PIECE_ROWS = 3;

  private Limits() {}

  public static void require(String what, long value, long limit) {
    if (value > limit) {
      throw new LqrException(what + " is " + value + ", above the limit of " + limit);
    }
  }
}
