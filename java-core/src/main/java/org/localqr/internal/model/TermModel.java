package org.localqr.internal.model;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.run.Job;

/**
 * A model whose levels are sums of terms, one for each predictor and then one for each pair. It may
 * have a remainder too.
 */
public interface TermModel extends Model {
  List<AxisPair> pairs();

  /**
   * What a term adds to a level (order 0), with the others at their average, or its slope along its
   * first predictor (order 1). {@code x} has only its own predictors.
   */
  double term(int level, int term, int order, double... x);

  /** The error of that. */
  Uncertainty termUncertainty(int level, int term, int order, Job job);

  /** The share of the terms' loss at held-out rows that the remainder removes, if there is one. */
  OptionalDouble remainderExplains();

  /** Equal for two models of the same rows only if they have the same levels everywhere. */
  List<?> identity();

  /** Whether rows that lack a predictor were fitted. Their x is NaN. */
  boolean hasGaps(int axis);

  /**
   * For each term, the share of the loss that it removes when added last, averaged over the levels.
   */
  double[] explained(Job job);

  /** What a compact model was told of its misfit. Any other has none. */
  Optional<String> knownMisfit();

  @Override
  default Optional<TermModel> asTerms() {
    return Optional.of(this);
  }
}
