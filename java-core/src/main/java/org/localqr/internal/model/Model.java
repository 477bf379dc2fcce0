package org.localqr.internal.model;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Break;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/**
 * A trained model, which answers for itself: every query is written against this contract alone. It
 * is immutable. A {@code level} is the number of one of its quantile levels. Points have no missing
 * coordinate, and one beyond the data gets the answer of the nearest point within.
 */
public interface Model {
  FitSpec spec();

  TrainingRows rows();

  /**
   * For each level: the values, and for an order above 0 then the derivatives along each predictor.
   */
  double[][][] evaluateAll(Points points, int order, Job job);

  /**
   * The model to compare its own rows with: this one, unless it follows them so closely that each
   * must be held out.
   */
  default Model forChecks(Job job) {
    return this;
  }

  /**
   * Whether its curves are stored, so that a point costs little whatever others are asked with it.
   */
  boolean isStored();

  /** The slopes of a linear extrapolation, by level and predictor, below and above the data. */
  double[][][] endSlopes(Job job);

  /** The error of a level's values (order 0) or slopes (order 1). */
  Uncertainty uncertainty(int level, int order, Job job);

  /**
   * That of all levels together.
   *
   * @param sharpness 0 allows for the bias of a typical point, and 1 for that of the sharpest bend
   */
  JointUncertainty jointUncertainty(int order, double sharpness, Job job);

  /**
   * What tests need of it at its own rows, to which the data may add their group as a last
   * predictor.
   */
  ScoredRows scoredRows(Dataset data, Job job);

  /** In order of their predictors, and then of x. */
  List<Break> breaks(Job job);

  PointMasses masses(Job job);

  /** The quantile curves that carry the conditional distribution, whichever levels were fitted. */
  Anchors anchors(Job job);

  /**
   * The same, changed as far as the distribution needs to pass through the fitted levels in shape.
   */
  default Anchors clearOfLevels(Anchors anchors) {
    return anchors;
  }

  /**
   * The rows from which summaries and checks are counted.
   *
   * @param curves gives all levels at some points, as a user would see them
   */
  SummaryRows summaryRows(Function<Points, double[][]> curves, Job job);

  /**
   * The same model without its rows, and with all that it would work out from them. Only a model
   * that {@link #isStored} has one.
   *
   * @param misfit what the rows say against the model, or empty
   */
  default Optional<Model> compact(String misfit, Job job) {
    return Optional.empty();
  }

  /** Whether rows that were fitted as independent are plainly correlated along x. */
  default boolean isSeriallyCorrelated(Job job) {
    return false;
  }

  /** Whether its rows hint at an interaction that they are too few to fit. */
  default boolean mayLackInteraction(Job job) {
    return false;
  }

  /** For a surface whose levels come from a model of terms, that model. */
  default Optional<Model> borrowedTerms() {
    return Optional.empty();
  }

  default Optional<LocalModel> asLocal() {
    return Optional.empty();
  }

  default Optional<TermModel> asTerms() {
    return Optional.empty();
  }

  /**
   * The version of localqr that made it. Its stored curves are that version's, and all that is
   * worked out from its rows is today's.
   */
  default String version() {
    return rows().version();
  }

  default Domain domain() {
    return rows().domain();
  }

  default int levels() {
    return spec().levels().length;
  }
}
