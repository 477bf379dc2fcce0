package org.localqr.internal.distribution;

import java.util.List;
import org.localqr.internal.blend.outline.MissRates;
import org.localqr.internal.blend.outline.Outline;
import org.localqr.internal.blend.outline.Pareto;
import org.localqr.internal.blend.outline.Profile;
import org.localqr.internal.blend.rows.Masses;
import org.localqr.internal.estimate.AdditiveModel;
import org.localqr.internal.estimate.BlendRecipe;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.Signs;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;

/**
 * An {@link Outline} on the latent scale of the {@link Masses}, in the shape that a model states.
 * It depends on the rows, and not on the levels that were fitted or are asked for.
 *
 * @param range the lowest and the highest latent y
 */
public record Anchors(
    double[] levels,
    AnchorCurves curves,
    double[] range,
    Masses masses,
    Profile profile,
    List<Pareto> tails,
    MissRates missRates) {
  private static final Cache<Key, Anchors> KEPT = Cache.ofBytes(Anchors::bytes);

  /** {@code estimator} is the key of a {@link BlendRecipe} or of an {@link AdditiveModel}. */
  private record Key(Record estimator, List<Signs> shape) {}

  public static Anchors of(Model model, Job job) {
    Record estimator =
        model instanceof AdditiveModel additive ? additive.key(job) : model.reference().key(job);
    return KEPT.get(new Key(estimator, model.spec().shape()), () -> make(model, job));
  }

  private static Anchors make(Model model, Job job) {
    Masses found = model.rows().masses(job);
    // A staircase is neither convex nor concave.
    Masses masses = model.spec().isStraight() ? found.withoutSteps() : found;
    return model instanceof AdditiveModel additive
        ? AdditiveAnchors.of(additive, masses, job)
        : KnottedAnchors.of(model, masses, job);
  }

  Anchors with(AnchorCurves others) {
    return new Anchors(levels, others, range, masses, profile, tails, missRates);
  }

  /** The curves as the levels of a model, to be continued beyond the data as any others. */
  public Model asModel(Model of) {
    return curves.asModel(of.spec().withLevels(levels), of.rows());
  }

  private long bytes() {
    return curves.bytes() + masses.bytes();
  }
}
