package org.localqr.internal.inference;

import java.util.List;
import org.localqr.BandType;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The lower and the upper limits of a confidence band, for any {@link Uncertainty}. */
public record BandLimits(double[] lower, double[] upper) {
  /** Pointwise or uniform. They always hold the estimates. */
  public static BandLimits of(
      Uncertainty uncertainty,
      Points points,
      double[] estimates,
      BandType type,
      double confidence,
      Job job) {
    boolean isUniform = type == BandType.UNIFORM;
    if (!uncertainty.hasReferences()) {
      double[] halves =
          isUniform
              ? HalfWidths.uniform(uncertainty, points, estimates, confidence, job)
              : HalfWidths.pointwise(uncertainty, points, estimates, confidence, job);
      return new BandLimits(
          Numbers.tabulate(halves.length, i -> estimates[i] - halves[i]),
          Numbers.tabulate(halves.length, i -> estimates[i] + halves[i]));
    }
    double risk =
        isUniform
            ? HalfWidths.riskPerPoint(
                uncertainty.wholeCurve(job).orElseThrow().length(), 1 - confidence)
            : 1 - confidence;
    double z = -Numbers.normalQuantile(risk / 2);
    List<Uncertainty.Reference> references = uncertainty.at(points, estimates, job).references();
    return new BandLimits(
        Numbers.tabulate(
            estimates.length,
            i -> Math.min(estimates[i], references.get(i).limit().applyAsDouble(-z))),
        Numbers.tabulate(
            estimates.length,
            i -> Math.max(estimates[i], references.get(i).limit().applyAsDouble(z))));
  }
}
