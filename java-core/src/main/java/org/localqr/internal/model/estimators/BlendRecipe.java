package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import org.localqr.Kernel;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.run.Job;

/** All that makes a {@link Blend}. A model does not hold one, so queries get it from here. */
public record BlendRecipe(LocalRows rows, int[] degrees, Kernel kernel) {
  List<?> settings() {
    return List.of(Arrays.stream(degrees).boxed().toList(), kernel);
  }

  /** Fits it, and stores it for later queries. */
  Blend fit(ArrangedRows arranged, Job job) {
    return rows.store().put(Blend.class, settings(), job, arranged.blend(degrees, kernel, job));
  }

  Blend blend(Job job) {
    return rows.store()
        .get(Blend.class, settings(), job, () -> rows.arranged(job).blend(degrees, kernel, job));
  }
}
