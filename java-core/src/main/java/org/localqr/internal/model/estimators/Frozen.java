package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.localqr.Loss;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.run.Job;

/**
 * What a compact model keeps of all that its rows gave.
 *
 * @param distribution none for a mean
 * @param errors in the form and the order that its kind of model has them
 */
public record Frozen<E>(PointMasses masses, @Nullable Anchors distribution, List<E> errors) {
  static <E> Frozen<E> of(Model model, List<E> errors, Job job) {
    boolean isMean = model.spec().get(Option.LOSS) == Loss.SQUARED;
    return new Frozen<>(model.masses(job.quiet()), isMean ? null : model.anchors(job), errors);
  }

  Anchors anchors() {
    return Objects.requireNonNull(distribution);
  }
}
