package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LinearProblem;

/** Exact quantile fits of one degree in the balls of a tree, leaving out one fold. */
final class SpaceQuantiles extends SpaceFits {

  /** A solution with this many times the loss of its start is a failure of rounding. */
  private static final double FAILED_LOSS = 2;

  private final QuantileProblem problem;
  private final Coreset coreset;
  private final LinearProblem solver;
  private final double[][] fits;
  private final LikelihoodRatio[] evidence;
  private final int[][] members;
  private final double[] rival;

  SpaceQuantiles(SpaceWindows tree, QuantileProblem problem, int degree, int fold) {
    super(tree, degree, fold);
    this.problem = problem;
    coreset = problem.coreset();
    solver = new LinearProblem(new CheckLoss(coreset.tau), terms, problem.responses());
    fits = new double[tree.size()][];
    evidence = new LikelihoodRatio[fits.length];
    members = new int[fits.length][];
    rival = new double[coreset.size()];
  }

  @Override
  public boolean usable(int index) {
    SpaceWindows.Node node = tree.nodes.get(index);
    int points = 0;
    for (int i = 0; i < node.filled(); i++) {
      points += coreset.starts[node.members()[i] + 1] - coreset.starts[node.members()[i]];
    }
    return hasBins(node) && problem.determines(terms, node.rows(), points);
  }

  @Override
  double[] fit(int index) {
    if (fits[index] == null) {
      SpaceWindows.Node node = tree.nodes.get(index);
      double[] fit = new double[terms];
      if (node.parent() >= 0) {
        recentre(node.parent(), index, fit);
      }
      int[] points = pointsIn(node);
      double[] kernel = new double[points.length];
      double[] features = new double[terms];
      solver.clear();
      for (int i = 0; i < points.length; i++) {
        kernel[i] = tree.describe(node, coreset.binOf[points[i]], offset, new double[1]);
        tree.offset(node, placeOf(points[i]), offset);
        tree.quadratics.fill(offset, terms, features);
        solver.add(points[i], features, kernel[i] * coreset.weights[points[i]]);
      }
      double[] solution = fit.clone();
      if (points.length > 0) {
        solver.solve(solution);
      }
      // Points that are collinear but for rounding determine nothing, and keep the parent's fit.
      if (solver.loss(solution) <= FAILED_LOSS * solver.loss(fit)) {
        fit = solution;
      }
      fits[index] = fit;
      double[] own = new double[points.length];
      evaluate(index, points, own);
      members[index] = points;
      evidence[index] =
          new LikelihoodRatio(LikelihoodRatio.Points.of(problem, points), 0, kernel, own);
    }
    return fits[index];
  }

  private int[] pointsIn(SpaceWindows.Node node) {
    IntStream.Builder points = IntStream.builder();
    for (int i = 0; i < node.filled(); i++) {
      int bin = node.members()[i];
      for (int point = coreset.starts[bin]; point < coreset.starts[bin + 1]; point++) {
        if (coreset.folds[point] != fold) {
          points.add(point);
        }
      }
    }
    return points.build().toArray();
  }

  private double[] placeOf(int point) {
    return tree.bins.rowPlaces[coreset.rows[point]];
  }

  private void evaluate(int index, int[] points, double[] values) {
    for (int i = 0; i < points.length; i++) {
      values[i] = value(index, placeOf(points[i]));
    }
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    evaluate(other, members[index], rival);
    return evidence[index].excess(rival);
  }

  @Override
  public double atom(int index) {
    double[] fit = fit(index);
    return Arrays.stream(fit, 1, terms).allMatch(slope -> slope == 0)
        ? evidence[index].atom(fit[0], terms)
        : Double.NaN;
  }
}
