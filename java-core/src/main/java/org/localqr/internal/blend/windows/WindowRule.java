package org.localqr.internal.blend.windows;

/** How a {@link WindowAverage} chooses its windows. */
public sealed interface WindowRule {
  /** The log of the weight that the rule must make up for, before any held-out loss is seen. */
  double penalty();

  /** The windows that pass the consistency test at a multiple of its critical values. */
  record Tested(double criticalFactor, double penalty) implements WindowRule {}

  /** All windows of one scale. At depth 0, that is one polynomial for each piece. */
  record AtDepth(int depth, double penalty) implements WindowRule {}
}
