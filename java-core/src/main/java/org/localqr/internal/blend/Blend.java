package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;
import org.localqr.internal.space.Cloud;

/**
 * The default estimator. A pilot finds the centre and the spread of the data along x; each level
 * then corrects the pilot. All results are given at {@link #knots()}, in the units of the data.
 */
public final class Blend {

  /** Up to this many rows, each distinct x is a cell, and levels come from exact quantile fits. */
  private static final int EXACT_ROWS = 2048;

  /**
   * At detail 1, the smallest window holds this share of the rows, and there are EXACT_ROWS cells.
   */
  private static final double FINEST_SHARE = 1 / 150.0;

  /**
   * Past this many rows, the detail grows with a power of them, a little faster than they resolve.
   */
  private static final double GROWTH_ROWS = 1e5;

  private static final double GROWTH = 0.25;

  /** The noise scale alone needs less detail. */
  private static final double SCALE_DETAIL = 0.25;

  /** A level's curve, and on demand its standard error. */
  public record Estimate(double[] values, Supplier<double[]> standardErrors) {}

  private final double origin;
  private final double unit;
  private final Kernel kernel;
  private final Pilot pilot;
  private final Knots knots;
  private @Nullable Sample residuals;

  /** The blend along one predictor. */
  public static Blend of(Sample sample, int[] degrees, Kernel kernel, Job job) {
    return alongLine(
        sample, Math.pow(Math.max(1.0, sample.size() / GROWTH_ROWS), GROWTH), degrees, kernel, job);
  }

  /** The blend over several predictors. */
  public static Blend of(Cloud cloud, int[] degrees, Kernel kernel, Job job) {
    return new Blend(
        cloud.rows(), rows -> SurfaceCells.of(cloud, rows, job.quiet()), 0, degrees, kernel, job);
  }

  private static Blend alongLine(
      Sample sample, double detail, int[] degrees, Kernel kernel, Job job) {
    return new Blend(
        sample,
        rows -> LineCells.about((int) (detail * EXACT_ROWS), rows, job.quiet()),
        sample.size() * FINEST_SHARE / detail,
        degrees,
        kernel,
        job);
  }

  /** A quicker pilot, good enough for {@link #noiseScale}. */
  public static Blend forNoiseScale(Sample sample, Job job) {
    return alongLine(sample, SCALE_DETAIL, new int[] {2}, Kernel.EPANECHNIKOV, job);
  }

  private Blend(
      Sample sample,
      Function<Sample, Cells> layout,
      double finest,
      int[] degrees,
      Kernel kernel,
      Job job) {
    this.kernel = kernel;
    double[] y = sample.y();
    int count = Math.min(y.length, 1001);
    double[] probe =
        Numbers.sorted(Numbers.tabulate(count, i -> y[(int) ((i + 0.5) * y.length / count)]));
    origin = probe[count / 2];
    double bulk = Numbers.quantile(probe, 0.9) - Numbers.quantile(probe, 0.1);
    double extent =
        bulk > 0 ? bulk : Arrays.stream(y).map(value -> Math.abs(value - origin)).max().orElse(0);
    unit = extent > 0 ? extent : 1;
    pilot =
        new Pilot(layout.apply(standardised(sample, job.quiet())), finest, degrees, kernel, job);
    knots = pilot.cells.knots(pilot.centre.breaks);
  }

  private Sample standardised(Sample sample, Job job) {
    double[] y = new double[sample.size()];
    job.forRows(
        y.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            y[row] = (sample.y()[row] - origin) / unit;
          }
        });
    double weightUnit = sample.weightUnit();
    return new Sample(
        sample.x(),
        y,
        sample.weights() == null
            ? null
            : Numbers.tabulate(y.length, row -> sample.weight(row) * weightUnit));
  }

  /** The knots of a curve, or the axes of a lattice one after the other. */
  public double[] knots() {
    return knots.positions();
  }

  public Estimate estimate(Target target, Job job) {
    if (residuals == null) {
      residuals = pilot.residuals(job.quiet());
    }
    Level level;
    if (target.isMean()) {
      level = BinnedLevel.mean(pilot, residuals, kernel, job);
    } else if (residuals.size() <= EXACT_ROWS && pilot.cells instanceof LineCells line) {
      level = ExactLevel.quantile(pilot, line, residuals, target.tau(), kernel, job);
    } else {
      level = BinnedLevel.quantile(pilot, residuals, target.tau(), kernel, job);
    }
    return new Estimate(
        Arrays.stream(knots.extend(level.values())).map(value -> origin + unit * value).toArray(),
        () ->
            Arrays.stream(knots.hold(level.variances().get()))
                .map(variance -> unit * Math.sqrt(Math.max(variance, 0)))
                .toArray());
  }

  /**
   * For a quantile, tau (1 - tau) over the density of the noise there; for the mean, the variance.
   */
  public double[] noiseScale(Target target) {
    double tau = target.tau();
    double factor =
        target.isMean() ? pilot.residualVariance() : tau * (1 - tau) * pilot.sparsity(tau);
    return Arrays.stream(knots.hold(pilot.spread))
        .map(spread -> factor * (target.isMean() ? Numbers.square(unit * spread) : unit * spread))
        .toArray();
  }

  /** The geometric mean of the bandwidths that the centre is blended from. */
  public double[] bandwidths(Job job) {
    return knots.hold(pilot.centre.bandwidths(job));
  }

  /** Receives one window of the path at a point, and how far its fit lies from the centre. */
  public interface PathVisitor {
    void visit(int degree, int step, double bandwidth, double offset, boolean selected);
  }

  /** For each point, visits the windows that the consistency test climbs, degree by degree. */
  public void trace(double[][] points, IntFunction<PathVisitor> visitors) {
    MeanBlend centre = pilot.centre;
    WindowTree tree = centre.tree;
    ToDoubleFunction<double[]> smooth =
        knots.interpolating(
            Numbers.tabulate(
                pilot.cells.size(), cell -> centre.curve()[cell] - centre.breaks.bends()[cell]));
    for (int degree : centre.degrees) {
      LocalFits fits = centre.fitter.fits(degree, Cells.ALL);
      Selection selection = new Selection(tree, fits, degree, 1);
      for (int i = 0; i < points.length; i++) {
        int leaf = tree.leafNear(knots.cellOf(points[i]));
        double[] votes = new double[tree.size()];
        selection.vote(leaf, 1, votes);
        int favourite =
            IntStream.range(0, votes.length).reduce(0, (a, b) -> votes[b] > votes[a] ? b : a);
        double bandwidth = 0;
        for (int node = leaf, step = 0; node >= 0; node = tree.parent(node)) {
          bandwidth = Math.max(bandwidth, tree.bandwidth(node));
          double offset = unit * (fits.value(node, points[i]) - smooth.applyAsDouble(points[i]));
          visitors.apply(i).visit(degree, step++, bandwidth, offset, node == favourite);
        }
      }
    }
  }
}
