package org.localqr.internal.distribution;

import java.util.List;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.BlendRecipe;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;

/**
 * An {@link QuantileProcess} on the latent scale of the {@link PointMasses}, in the shape that a
 * model states. It depends on the rows, and not on the levels that were fitted or are asked for.
 *
 * @param range the lowest and the highest latent y
 */
public record Anchors(
    double[] levels,
    AnchorCurves curves,
    double[] range,
    PointMasses masses,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal) {
  private static final Cache<Key, Anchors> KEPT = Cache.ofBytes(Anchors::bytes);

  /** {@code estimator} is the key of a {@link BlendRecipe} or of an {@link AdditiveModel}. */
  private record Key(Record estimator, List<ShapeSigns> shape) {}

  public static Anchors of(Model model, Job job) {
    Record estimator =
        model instanceof AdditiveModel additive ? additive.key(job) : model.reference().key(job);
    return KEPT.get(new Key(estimator, model.spec().shape()), () -> make(model, job));
  }

  private static Anchors make(Model model, Job job) {
    PointMasses found = model.rows().masses(job);
    // A staircase is neither convex nor concave.
    PointMasses masses = model.spec().hasConvexity() ? found.withoutSteps() : found;
    return model instanceof AdditiveModel additive
        ? AdditiveAnchors.of(additive, masses, job)
        : BlendAnchors.of(model, masses, job);
  }

  Anchors with(AnchorCurves others) {
    return new Anchors(levels, others, range, masses, baseline, tails, conformal);
  }

  /** The curves as the levels of a model, to be continued beyond the data as any others. */
  public Model asModel(Model of) {
    return curves.asModel(of.spec().withLevels(levels), of.rows());
  }

  private long bytes() {
    return curves.bytes() + masses.bytes();
  }
}
