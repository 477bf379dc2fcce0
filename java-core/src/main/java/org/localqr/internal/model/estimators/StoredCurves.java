package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Region;

/** A stored function for each quantile level, or one that all share, on common knots. */
public record StoredCurves(double[] knots, List<double[]> values, List<Interpolant> fields) {
  public static StoredCurves of(
      Region domain, double[] knots, int count, IntFunction<double[]> ofLevel) {
    List<double[]> values = IntStream.range(0, count).mapToObj(ofLevel).toList();
    return new StoredCurves(
        knots, values, values.stream().map(atKnots -> domain.field(knots, atKnots)).toList());
  }

  /** See {@link Region#straightField}. */
  public StoredCurves straightened(Region domain) {
    return new StoredCurves(
        knots,
        values,
        values.stream().map(atKnots -> domain.straightField(knots, atKnots)).toList());
  }

  public Interpolant get(int level) {
    return fields.get(fields.size() == 1 ? 0 : level);
  }
}
