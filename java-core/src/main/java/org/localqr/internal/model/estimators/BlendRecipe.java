package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import org.localqr.Kernel;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;

/** All that makes a {@link Blend}. A model does not store one, so queries get it from here. */
public record BlendRecipe(TrainingRows rows, int[] degrees, Kernel kernel) {
  private static final Cache<Key, Blend> BLENDS = Cache.ofBytes(Blend::bytes);

  /** Equal for recipes that give the same blend. */
  public record Key(TrainingRows.Key rows, List<Integer> degrees, Kernel kernel) {}

  public Key key(Job job) {
    return new Key(rows.key(job), Arrays.stream(degrees).boxed().toList(), kernel);
  }

  public Blend blend(Job job) {
    return BLENDS.get(key(job), () -> rows.arranged(job).blend(degrees, kernel, job));
  }
}
