package org.localqr.internal.blend.windows;

/** How a {@link WindowAverage} selects its windows. */
public sealed interface WindowRule {
  /** Minus the log of the rule's prior weight. */
  double penalty();

  /** The windows that pass the consistency test at a multiple of its critical values. */
  record Tested(double criticalFactor, double penalty) implements WindowRule {}

  /** All windows of one scale. At depth 0, that is one polynomial for each piece. */
  record AtDepth(int depth, double penalty) implements WindowRule {}
}
