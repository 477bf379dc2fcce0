package org.localqr.internal.distribution;

import org.localqr.internal.additive.Additive;
import org.localqr.internal.additive.SumCurves;
import org.localqr.internal.additive.SumOutline;
import org.localqr.internal.additive.SumSheaf;
import org.localqr.internal.blend.rows.Masses;
import org.localqr.internal.estimate.AdditiveModel;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.estimate.TrainingRows;
import org.localqr.internal.options.FitSpec;
import org.localqr.internal.run.Job;

/** The anchors of an additive model. */
record AdditiveAnchors(SumCurves curves, SumSheaf sheaf) implements AnchorCurves {
  static Anchors of(AdditiveModel model, Masses masses, Job job) {
    Additive additive = model.estimator(!masses.isEmpty(), job.part(0, 0.4));
    SumOutline outline = additive.outline(model.rows().used(), job.part(0.4, 1));
    return new Anchors(
        outline.levels(),
        new AdditiveAnchors(outline.anchors(), new SumSheaf(outline.anchors(), outline.scales())),
        additive.rangeOfY(),
        masses,
        outline.profile(),
        outline.tails(),
        outline.missRates());
  }

  @Override
  public void read(double[] point, double[] into) {
    sheaf.read(point, into);
  }

  @Override
  public Model asModel(FitSpec spec, TrainingRows rows) {
    return new AdditiveModel(spec, rows, curves);
  }

  @Override
  public long bytes() {
    return 2 * curves.bytes();
  }
}
