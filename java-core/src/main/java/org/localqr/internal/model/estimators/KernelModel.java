package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.LqrException;
import org.localqr.internal.blend.SerialCheck;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Break;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.model.LocalModel;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.run.Job;

/**
 * What curves and surfaces share: whatever their method, the blend gives their errors and
 * distribution.
 */
public sealed interface KernelModel extends LocalModel permits BlendModel, ExactModel, TermSurface {
  LocalRows local();

  /** One level of {@link #evaluateAll}. */
  double[][] evaluate(int level, Points points, int order, Job job);

  @Override
  default double[][][] evaluateAll(Points points, int order, Job job) {
    return IntStream.range(0, levels())
        .mapToObj(level -> evaluate(level, points, order, job.share(level, levels())))
        .toArray(double[][][]::new);
  }

  /** The default estimator on the same rows. */
  default BlendRecipe reference() {
    return new BlendRecipe(local(), Smoothing.of(Kernel.EPANECHNIKOV, spec().everyDegree()));
  }

  @Override
  default TrainingRows rows() {
    return local().training();
  }

  @Override
  default Uncertainty uncertainty(int level, int order, Job job) {
    return blendErrors(level, order, job);
  }

  @Override
  default JointUncertainty jointUncertainty(int order, double sharpness, Job job) {
    if (rows().data().isCompact()) {
      throw new LqrException(
          "a compact curve or surface holds the error of each point, but not how two go together; ask the whole fit for contrasts");
    }
    return new BlendDraws(this, order, sharpness, job);
  }

  @Override
  default ScoredRows scoredRows(Dataset data, Job job) {
    return ModelRows.scored(this, data, rows -> new BlendEffects(this, List.of(), rows, job), job);
  }

  @Override
  default List<Break> breaks(Job job) {
    return BlendBreaks.of(this, job);
  }

  default BlendUncertainty blendErrors(int level, int order, Job job) {
    return BlendLevel.of(reference().asChosen(), spec().target(level), order, job).uncertainty();
  }

  @Override
  default PointMasses masses(Job job) {
    double[] jumps = reference().smoothing().jumps();
    return local()
        .store()
        .get(
            PointMasses.class,
            Arrays.stream(jumps).boxed().toList(),
            job,
            () -> local().arranged(job).masses(jumps, job.quiet()));
  }

  @Override
  default Anchors anchors(Job job) {
    return local()
        .store()
        .get(
            Anchors.class,
            List.of(reference().settings(), spec().shape()),
            job,
            () -> BlendAnchors.of(this, job));
  }

  @Override
  default SummaryRows summaryRows(Function<Points, double[][]> curves, Job job) {
    return local().arranged(job).summaryRows(curves, isStored());
  }

  @Override
  default boolean isSeriallyCorrelated(Job job) {
    return spec().isCurve()
        && !rows().data().hasClusterOrTime()
        && SerialCheck.isCorrelated(local().arranged(job).sample(), job);
  }
}
