package org.localqr.internal.blend.windows;

import java.util.Arrays;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LinearProblem;
import org.localqr.internal.numeric.Numbers;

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
  private final LikelihoodRatio.Points all;

  /** Of the points of the coreset, by axis. */
  private final double[][] coordinates;

  SpaceQuantiles(SpaceWindows tree, QuantileProblem problem, int degree, int fold) {
    super(tree, degree, fold);
    this.problem = problem;
    coreset = problem.coreset();
    solver = new LinearProblem(new CheckLoss(coreset.tau), terms, problem.responses());
    fits = new double[tree.size()][];
    evidence = new LikelihoodRatio[fits.length];
    members = new int[fits.length][];
    all = LikelihoodRatio.Points.of(problem, Numbers.upTo(coreset.size()));
    coordinates = new double[offset.length][coreset.size()];
    for (int point = 0; point < coreset.size(); point++) {
      for (int axis = 0; axis < offset.length; axis++) {
        coordinates[axis][point] = tree.bins.rowPlaces[coreset.rows[point]][axis];
      }
    }
  }

  @Override
  public boolean usable(int index) {
    SpaceWindows.Node node = tree.nodes.get(index);
    return hasBins(node) && problem.determines(terms, node.rows(), pointsIn(node));
  }

  @Override
  double[] fit(int index) {
    if (fits[index] == null) {
      SpaceWindows.Node node = tree.nodes.get(index);
      double[] fit = new double[terms];
      if (node.parent() >= 0) {
        recentre(node.parent(), index, fit);
      }
      Members in = membersOf(node);
      int[] points = in.points;
      double[] features = new double[terms];
      solver.clear();
      for (int i = 0; i < points.length; i++) {
        for (int axis = 0; axis < offset.length; axis++) {
          offset[axis] = coordinates[axis][points[i]] - node.center()[axis];
        }
        tree.quadratics.fill(offset, terms, features);
        solver.add(points[i], features, in.kernel[i] * coreset.weights[points[i]]);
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
      double[] own =
          Arrays.copyOf(values(index, coordinates, points, points.length), points.length);
      members[index] = points;
      evidence[index] = new LikelihoodRatio(all.select(points), 0, in.kernel, own);
    }
    return fits[index];
  }

  /** The points of a ball that are not held out, and their kernel weights. */
  private record Members(int[] points, double[] kernel) {}

  private Members membersOf(SpaceWindows.Node node) {
    int[] points = new int[pointsIn(node) + 1];
    double[] kernel = new double[points.length];
    int count = 0;
    for (int i = 0; i < node.filled(); i++) {
      int bin = node.members().bins()[i];
      for (int point = coreset.starts[bin]; point < coreset.starts[bin + 1]; point++) {
        points[count] = point;
        kernel[count] = node.weights()[i];
        count += coreset.folds[point] != fold ? 1 : 0;
      }
    }
    return new Members(Arrays.copyOf(points, count), kernel);
  }

  private int pointsIn(SpaceWindows.Node node) {
    int points = 0;
    for (int i = 0; i < node.filled(); i++) {
      points +=
          coreset.starts[node.members().bins()[i] + 1] - coreset.starts[node.members().bins()[i]];
    }
    return points;
  }

  @Override
  public double excess(int index, int other) {
    fit(index);
    return evidence[index].excess(
        values(other, coordinates, members[index], members[index].length));
  }

  @Override
  public double atom(int index) {
    double[] fit = fit(index);
    return Arrays.stream(fit, 1, terms).allMatch(slope -> slope == 0)
        ? evidence[index].atom(fit[0], terms)
        : Double.NaN;
  }
}
