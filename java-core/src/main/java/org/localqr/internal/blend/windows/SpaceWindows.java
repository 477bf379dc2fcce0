package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.geometry.KdTree;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;

/**
 * Windows over several predictors: a ball around each node of the bins' spatial index, holding
 * several times the node's bins.
 */
final class SpaceWindows implements WindowTree {
  /**
   * A ball holds this many times the bins of its node, so that each place lies in as many balls.
   */
  private static final double OVERLAP = 6;

  /** The widest ball is this many times as wide as the data, so it weighs them evenly. */
  private static final double WIDEST = 3;

  /**
   * A place that the selected balls barely reach takes this share of the weight of the nearest bin
   * with rows, so that it is always defined.
   */
  private static final double LEANING = 0.02;

  /** A ball reaches this far past its furthest bin, to give that bin some weight. */
  private static final double RADIUS_MARGIN = 1.05;

  /** As strict as the pilot's strictest rule, which alone finds a narrow peak among balls. */
  private static final double PRUNING_FACTOR = 0.6;

  /** Ascending bins, and the weight that a ball has at each in an average. */
  record Reach(int[] bins, double[] tapers) {}

  /**
   * A ball.
   *
   * @param members its bins with rows
   * @param weights of the kernel, at those
   * @param empty its other bins, which only the balls that are selected need
   */
  record Node(
      int depth,
      int parent,
      double[] center,
      double radius,
      Reach members,
      double[] weights,
      Once<Reach> empty,
      int rows) {
    int filled() {
      return weights.length;
    }
  }

  final SpaceBins bins;
  final Quadratics quadratics;
  final List<Node> nodes;
  private final Kernel kernel;
  private final double smoothness;

  SpaceWindows(SpaceBins bins, Kernel kernel, double smoothness, Job job) {
    this(bins, kernel, smoothness, new ArrayList<>());
    KdTree lattice = new KdTree(Arrays.copyOfRange(bins.places, bins.filled, bins.size()));
    for (int depth = 0; depth == 0 || bins.filled >> depth >= 2; depth++) {
      int[] cuts = SpaceBins.cuts(bins.filled, depth);
      Node[] balls = new Node[cuts.length - 1];
      int first = nodes.size();
      int thisDepth = depth;
      job.forEach(
          balls.length,
          i ->
              balls[i] =
                  ball(thisDepth, Math.floorDiv(first + i - 1, 2), cuts[i], cuts[i + 1], lattice));
      nodes.addAll(List.of(balls));
    }
  }

  private SpaceWindows(SpaceBins bins, Kernel kernel, double smoothness, List<Node> nodes) {
    this.smoothness = smoothness;
    this.bins = bins;
    this.kernel = kernel;
    this.nodes = nodes;
    quadratics = new Quadratics(bins.places[0].length);
  }

  private Node ball(int depth, int parent, int from, int to, KdTree lattice) {
    double[] center = new double[quadratics.predictors()];
    for (int i = from; i < to; i++) {
      Numbers.addMultiple(center, 1, bins.places[bins.index.order[i]]);
    }
    Arrays.setAll(center, axis -> center[axis] / (to - from));
    double covering = 0;
    for (int i = from; i < to; i++) {
      covering =
          Math.max(covering, KdTree.squaredDistance(bins.places[bins.index.order[i]], center));
    }
    covering = Math.sqrt(covering);
    double wanted = OVERLAP * (to - from);
    double holding =
        bins.index.radiusHolding(center, (int) wanted)
            * Math.pow(Math.max(1, wanted / bins.filled), 1.0 / center.length);
    double radius =
        Math.max(
            depth == 0 ? WIDEST * covering : RADIUS_MARGIN * Math.max(holding, covering), 1e-6);
    int[] members = bins.index.ascendingWithin(center, radius);
    double[] weights = squaredRadii(members, center, radius);
    Reach filled = reach(members, weights);
    int rows = 0;
    for (int i = 0; i < members.length; i++) {
      weights[i] = Kernels.weight(kernel, Math.sqrt(weights[i]) * Kernels.effectiveRadius(kernel));
      rows += bins.rows(members[i], members[i] + 1);
    }
    Once<Reach> empty =
        new Once<>(
            job -> {
              int[] nodes = lattice.ascendingWithin(center, radius);
              Arrays.setAll(nodes, i -> bins.filled + nodes[i]);
              return reach(nodes, squaredRadii(nodes, center, radius));
            });
    return new Node(depth, parent, center, radius, filled, weights, empty, rows);
  }

  private double[] squaredRadii(int[] members, double[] center, double radius) {
    double[] squares = new double[members.length];
    for (int i = 0; i < members.length; i++) {
      squares[i] = KdTree.squaredDistance(bins.places[members[i]], center) / (radius * radius);
    }
    return squares;
  }

  private static Reach reach(int[] members, double[] squaredRadii) {
    double[] tapers = new double[members.length];
    for (int i = 0; i < tapers.length; i++) {
      tapers[i] = Numbers.square(1 - squaredRadii[i]);
    }
    return new Reach(members, tapers);
  }

  /** The same tree without the balls that typically hold fewer rows. */
  SpaceWindows downTo(double rows) {
    return new SpaceWindows(
        bins,
        kernel,
        smoothness,
        nodes.stream()
            .filter(
                node -> node.depth == 0 || OVERLAP * bins.sample.size() / (1 << node.depth) >= rows)
            .toList());
  }

  /** Writes the offset of a place from the centre of a ball. */
  void offset(Node node, double[] place, double[] offset) {
    for (int axis = 0; axis < offset.length; axis++) {
      offset[axis] = place[axis] - node.center[axis];
    }
  }

  @Override
  public Bins bins() {
    return bins;
  }

  @Override
  public int size() {
    return nodes.size();
  }

  @Override
  public int parent(int node) {
    return nodes.get(node).parent;
  }

  @Override
  public boolean isLeaf(int node) {
    return 2 * node + 1 >= nodes.size();
  }

  @Override
  public int rows(int node) {
    return nodes.get(node).rows;
  }

  @Override
  public double halfShare(int node) {
    return nodes.get(node).filled() / 2.0 / bins.filled;
  }

  @Override
  public double bandwidth(int node) {
    return nodes.get(node).radius / Kernels.effectiveRadius(kernel);
  }

  @Override
  public int terms(int degree) {
    return quadratics.terms(degree);
  }

  @Override
  public boolean interpolates(int node, int degree) {
    return nodes.get(node).filled() >= terms(degree);
  }

  @Override
  public int leafNear(int bin) {
    return IntStream.range(nodes.size() / 2, nodes.size())
        .boxed()
        .min(
            Comparator.comparingDouble(
                node -> KdTree.squaredDistance(nodes.get(node).center, bins.places[bin])))
        .orElseThrow();
  }

  @Override
  public void forEachBin(int index, TaperVisitor visitor) {
    Node node = nodes.get(index);
    for (Reach reach : List.of(node.members, node.empty.get())) {
      for (int i = 0; i < reach.bins.length; i++) {
        visitor.visit(reach.bins[i], reach.tapers[i]);
      }
    }
  }

  @Override
  public Fitter leastSquares(BinnedResponses responses, int degree) {
    return new SpaceSquares(this, responses, degree);
  }

  @Override
  public void features(int index, int bin, double[] terms) {
    double[] offset = new double[quadratics.predictors()];
    offset(nodes.get(index), bins.places[bin], offset);
    quadratics.fill(offset, terms.length, terms);
  }

  @Override
  public double[] means(double[] sums, double[] totals, int[] wanted) {
    // Backwards, so that bins with rows keep their sums until the others have leaned on them.
    for (int i = wanted.length - 1; i >= 0; i--) {
      int bin = wanted[i];
      int near = bins.nearest[bin];
      double total = totals[bin] + LEANING * totals[near];
      sums[bin] = total > 0 ? (sums[bin] + LEANING * sums[near]) / total : 0;
    }
    return sums;
  }

  @Override
  public int binsReached(int fold) {
    return fold == Bins.ALL ? bins.size() : bins.filled;
  }

  @Override
  public void forEachWeight(int index, TaperVisitor visitor) {
    Node node = nodes.get(index);
    for (int i = 0; i < node.filled(); i++) {
      visitor.visit(node.members.bins[i], node.weights[i]);
    }
  }

  @Override
  public Fitter.ByFold quantiles(QuantileProblem problem) {
    return (degree, fold) -> new SpaceQuantiles(this, problem, degree, fold);
  }

  /**
   * With few rows in a bin, detail that the smallest balls could follow passes for noise at first,
   * and a first test would miss it.
   */
  @Override
  public double pruningFactor() {
    return bins.sample.size() >= Bins.FOLDS * bins.filled ? PRUNING_FACTOR : 0;
  }

  @Override
  public double growth() {
    return 2;
  }

  @Override
  public double widening() {
    return quadratics.predictors() * Math.log(smoothness) / Math.log(growth());
  }
}
