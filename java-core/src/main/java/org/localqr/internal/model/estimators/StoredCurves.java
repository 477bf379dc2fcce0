package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.run.Job;

/** A stored function for each quantile level, or one that all share, on common knots. */
public record StoredCurves(double[] knots, List<double[]> values, List<Interpolant> interpolants) {
  public static StoredCurves of(
      Region domain, double[] knots, int count, IntFunction<double[]> ofLevel) {
    List<double[]> values = IntStream.range(0, count).mapToObj(ofLevel).toList();
    return new StoredCurves(
        knots, values, values.stream().map(atKnots -> domain.interpolant(knots, atKnots)).toList());
  }

  /** See {@link Region#linearInterpolant}. */
  public StoredCurves straightened(Region domain) {
    return new StoredCurves(
        knots,
        values,
        values.stream().map(atKnots -> domain.linearInterpolant(knots, atKnots)).toList());
  }

  public Interpolant get(int level) {
    return interpolants.get(interpolants.size() == 1 ? 0 : level);
  }

  /** As {@link org.localqr.internal.model.Model#evaluate}. */
  double[][] evaluate(int level, Points points, int order, Job job) {
    Interpolant curve = get(level);
    double[][] results = new double[order == 0 ? 1 : 1 + points.columns().length][];
    Arrays.setAll(
        results,
        m ->
            points.map(
                m == 0 ? curve::value : point -> curve.slope(point, m - 1),
                job.share(m, results.length)));
    return results;
  }
}
