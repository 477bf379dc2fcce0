package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * From the predictors that the user gave to those that a model was fitted on.
 *
 * @param axes the given predictors that are used, in the model's order
 */
public record Projection(Domain given, int[] axes) {
  public static Projection identity(Domain given) {
    return new Projection(given, Numbers.upTo(given.predictors()));
  }

  public boolean isIdentity() {
    return keepsAll() && IntStream.range(0, axes.length).allMatch(i -> axes[i] == i);
  }

  public boolean keepsAll() {
    return axes.length == given.predictors();
  }

  /** Where a given predictor stands in the model, or -1. */
  public int placeOf(int axis) {
    return IntStream.range(0, axes.length).filter(i -> axes[i] == axis).findFirst().orElse(-1);
  }

  public Points of(Points points) {
    return new Points(
        Arrays.stream(axes).mapToObj(axis -> points.columns()[axis]).toArray(double[][]::new));
  }

  /** Of one value for each given predictor, those of the used ones. */
  public double[] of(double[] values) {
    return Numbers.at(values, axes);
  }

  /** Points with every given predictor, of which the unused stand in the middle of their range. */
  public Points back(Points points) {
    double[][] columns = new double[given.predictors()][];
    Arrays.setAll(
        columns,
        axis -> Numbers.filled(points.size(), (given.lowest()[axis] + given.highest()[axis]) / 2));
    for (int i = 0; i < axes.length; i++) {
      columns[axes[i]] = points.columns()[i];
    }
    return new Points(columns);
  }

  /** Gradients, one after the other, along the given predictors: 0 along those that are unused. */
  public double[][] gradientsBack(double[][] slopes) {
    int predictors = given.predictors();
    double[][] all = new double[slopes.length / axes.length * predictors][];
    for (int i = 0; i < slopes.length; i++) {
      all[i / axes.length * predictors + axes[i % axes.length]] = slopes[i];
    }
    Arrays.setAll(all, i -> all[i] != null ? all[i] : new double[slopes[0].length]);
    return all;
  }

  /**
   * Converts a bandwidth from the user's units to the model's. It is 1 unless a surface, whose
   * bandwidths count in robust standard deviations, was reduced to a curve.
   */
  public double bandwidthUnit() {
    return axes.length == 1 && !keepsAll() ? given.units()[axes[0]] : 1;
  }
}
