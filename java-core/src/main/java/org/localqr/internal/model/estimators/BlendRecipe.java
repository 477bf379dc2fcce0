package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;
import org.localqr.internal.shape.ShapeProjection;

/** All that makes a {@link Blend}. A model does not hold one, so queries get it from here. */
public record BlendRecipe(LocalRows rows, Smoothing smoothing) {
  static BlendRecipe of(LocalRows rows, FitSpec spec) {
    return new BlendRecipe(rows, spec.smoothing(0).unrolled(spec.periods()[0]));
  }

  /** With the smoothness that the data choose, by which any other is judged. */
  BlendRecipe asChosen() {
    return new BlendRecipe(rows, smoothing.asChosen());
  }

  List<?> settings() {
    return smoothing.key();
  }

  /** Fits it, and stores it for later queries. */
  Blend fit(ArrangedRows arranged, Job job) {
    return rows.store()
        .put(
            Blend.class, settings(), job, arranged.blend(UnaryOperator.identity(), smoothing, job));
  }

  Blend blend(Job job) {
    return rows.store()
        .get(
            Blend.class,
            settings(),
            job,
            () -> rows.arranged(job).blend(UnaryOperator.identity(), smoothing, job));
  }

  /** The windows of the pilot at some points, with their fits counted from a level's values. */
  IntFunction<List<PathStep>> paths(Points points, double[] values, Job job) {
    Region.Tour tour = rows.region().tour(points);
    double[][] places = new double[tour.stops().size()][];
    Arrays.setAll(places, stop -> rows.region().scaled(tour.stops().get(stop)));
    List<List<PathStep>> paths = blend(job).paths(places);
    return i ->
        paths.get(tour.stopOf().applyAsInt(i)).stream()
            .map(step -> step.shifted(values[i]))
            .toList();
  }

  /** Those of the pilot, which all levels of a spec share. */
  StoredCurves bandwidths(FitSpec spec, Job job) {
    return bandwidths(blend(job), spec, job);
  }

  StoredCurves bandwidths(Blend blend, FitSpec spec, Job job) {
    double[] knots = ShapeProjection.knots(spec, rows.region(), blend.knots());
    return StoredCurves.of(rows.region(), knots, 1, shared -> blend.bandwidths(job.quiet()));
  }
}
