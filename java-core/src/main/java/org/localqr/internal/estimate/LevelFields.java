package org.localqr.internal.estimate;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Field;
import org.localqr.internal.geometry.Region;

/** A stored function for each quantile level, or one that all share, on common knots. */
public record LevelFields(double[] knots, List<double[]> values, List<Field> fields) {
  public static LevelFields of(
      Region domain, double[] knots, int count, IntFunction<double[]> ofLevel) {
    List<double[]> values = IntStream.range(0, count).mapToObj(ofLevel).toList();
    return new LevelFields(
        knots, values, values.stream().map(atKnots -> domain.field(knots, atKnots)).toList());
  }

  /** See {@link Region#straightField}. */
  public LevelFields straightened(Region domain) {
    return new LevelFields(
        knots,
        values,
        values.stream().map(atKnots -> domain.straightField(knots, atKnots)).toList());
  }

  public Field get(int level) {
    return fields.get(fields.size() == 1 ? 0 : level);
  }
}
