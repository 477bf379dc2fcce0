package org.localqr.internal.distribution;

import java.util.List;
import org.localqr.internal.run.Sized;

/**
 * About ten quantile curves that carry the conditional distribution, with what is needed between
 * and beyond them. They are a {@link QuantileProcess} on the latent scale of the {@link
 * PointMasses}. They depend on the rows and on the shape, and not on the levels that were fitted or
 * are asked for.
 *
 * @param range the lowest and the highest latent y
 * @param locatesAtoms whether {@link BoundaryAtoms} may move them
 */
public record Anchors(
    double[] levels,
    AnchorCurves curves,
    double[] range,
    PointMasses masses,
    boolean locatesAtoms,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal)
    implements Sized {
  public Anchors with(AnchorCurves others) {
    return new Anchors(levels, others, range, masses, locatesAtoms, baseline, tails, conformal);
  }

  @Override
  public long bytes() {
    return curves.bytes() + masses.bytes();
  }
}
