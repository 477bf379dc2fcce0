package org.localqr.internal.model.estimators;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.paper.LocalFit;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.paper.Sweep;
import org.localqr.internal.run.Job;

/** A model that solves a local fit afresh at each point. Its kinds differ only in the bandwidth. */
public sealed interface ExactModel extends KernelModel
    permits FixedModel, PointwiseModel, SmoothedModel {
  Procedure procedure(int level, Job job);

  private Sweep<?> sweep(int level, Job job) {
    return new Sweep<>(local().arranged(job).problem(spec().plan(level)), procedure(level, job));
  }

  @Override
  default double[][] evaluate(int level, Points points, int order, Job job) {
    List<ToDoubleFunction<LocalFit<?>>> quantities = new ArrayList<>();
    quantities.add(fit -> fit.derivative(0, 0));
    IntStream.range(0, order == 0 ? 0 : domain().predictors())
        .forEach(axis -> quantities.add(fit -> fit.derivative(order, axis)));
    return sweep(level, job).measure(points, quantities, job);
  }

  @Override
  default double[] bandwidths(int level, Points points, Job job) {
    return sweep(level, job).measure(points, List.of(LocalFit::bandwidth), job)[0];
  }

  @Override
  default IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    return sweep(level, job).paths(points, job);
  }

  @Override
  default boolean isStored() {
    return false;
  }

  @Override
  default double[][][] endSlopes(Job job) {
    return EndSlopes.of(spec(), local().region(), this::evaluate, job);
  }
}
