package org.localqr.internal.distribution;

import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.model.estimators.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.Additive;
import org.localqr.internal.terms.JointSums;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.SumProcess;

/** The anchors of an additive model. */
record AdditiveAnchors(SumCurves curves, JointSums sheaf) implements AnchorCurves {
  static Anchors of(AdditiveModel model, PointMasses masses, Job job) {
    Additive additive = model.estimator(!masses.isEmpty(), job.part(0, 0.4));
    SumProcess process = additive.process(model.rows().used(), job.part(0.4, 1));
    return new Anchors(
        process.levels(),
        new AdditiveAnchors(process.anchors(), new JointSums(process.anchors(), process.scales())),
        additive.rangeOfY(),
        masses,
        process.baseline(),
        process.tails(),
        process.conformal());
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
