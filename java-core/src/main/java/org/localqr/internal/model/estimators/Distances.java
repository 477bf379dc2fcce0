package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * How far each point lies from the nearest row, beyond the usual spacing of the rows. It is stored
 * at knots, so that a band needs no row. Distances are in the units of a bandwidth.
 */
public record Distances(double[] knots, double[] values, Interpolant between) implements Sized {
  /** A distance is no gap unless it exceeds this share of those between neighbouring rows. */
  private static final double USUAL = 0.7;

  /** The rows at which what is typical of a design is measured. */
  static final int PROBES = 200;

  public static Distances of(Region region, double[] knots, double[] values) {
    return new Distances(knots, values, region.linearInterpolant(knots, values));
  }

  /** For a blend with these knots. */
  static Distances of(BlendRecipe recipe, double[] knots, Job job) {
    return recipe
        .rows()
        .store()
        .get(
            Distances.class,
            List.of(recipe.settings(), Arrays.stream(knots).boxed().toList()),
            job,
            () -> {
              ArrangedRows rows = recipe.rows().arranged(job);
              double[] spacings =
                  Arrays.stream(rows.probes(PROBES)).mapToDouble(rows::spacingAt).toArray();
              return rows.distances(Numbers.quantileOfUnsorted(spacings, USUAL), knots, job);
            });
  }

  double at(double[] point) {
    return Math.max(0, between.value(point));
  }

  @Override
  public long bytes() {
    return 48L * values.length;
  }
}
