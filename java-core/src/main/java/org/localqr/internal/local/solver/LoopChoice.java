package org.localqr.internal.local.solver;

import java.util.concurrent.atomic.AtomicLong;
import org.localqr.internal.local.Window;

/**
 * Vector code costs a third of a second before it is compiled. So a process keeps to the scalar
 * loops until they have lost it that much, and a short script never pays.
 */
final class LoopChoice {
  /** The scalar loops lose that much on about this many rows. */
  static final LoopChoice OF_PROCESS = new LoopChoice(64_000_000);

  /** The windows of a smaller sample gain too little. */
  private static final int LEAST_SAMPLE = 4096;

  private static final Loops SCALAR = new ScalarLoops();

  private final AtomicLong scalarRowsLeft;

  LoopChoice(long scalarRows) {
    scalarRowsLeft = new AtomicLong(scalarRows);
  }

  Loops forPass(Window window) {
    if (window.sample().size() < LEAST_SAMPLE) {
      return SCALAR;
    }
    return scalarRowsLeft.get() < 0 || scalarRowsLeft.addAndGet(-window.size()) < 0
        ? FastLoops.BEST
        : SCALAR;
  }
}
