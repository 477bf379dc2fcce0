package org.localqr.internal.model;

import java.util.List;
import java.util.Optional;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.run.Job;

/** A model whose levels are sums of terms, one for each predictor. */
public interface TermModel extends Model {
  /** What one predictor adds to a level, with the others at their average. */
  double term(int level, int axis, double x);

  /** The derivative of {@link #term}, for a numeric predictor. */
  double termSlope(int level, int axis, double x);

  /**
   * The error of a term (order 0) or its slope (order 1), at points that have that one predictor.
   */
  Uncertainty termUncertainty(int level, int axis, int order, Job job);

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
