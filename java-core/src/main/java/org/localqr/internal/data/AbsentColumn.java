package org.localqr.internal.data;

import org.localqr.LqrException;

/** Stands for rows that are not here. It has not even a size, so nothing can take it as empty. */
public final class AbsentColumn implements Column {
  /** The host has them. */
  public static final AbsentColumn ELSEWHERE = new AbsentColumn();

  /** Those of a compact fit. */
  public static final AbsentColumn DISCARDED = new AbsentColumn();

  private AbsentColumn() {}

  /** What any use of the rows ends in. */
  public RuntimeException refusal() {
    return equals(ELSEWHERE)
        ? new NotHeld()
        : new LqrException(
            "this needs the rows, which a compact fit does not hold; give points of your own, or ask the fit that it was made from");
  }

  @Override
  public int size() {
    throw refusal();
  }

  @Override
  public void read(int from, double[] target, int length) {
    throw refusal();
  }
}
