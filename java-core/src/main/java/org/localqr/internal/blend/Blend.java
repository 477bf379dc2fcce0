package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Kernel;
import org.localqr.internal.data.Curve;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;

/**
 * The default estimator. A pilot finds the centre and the spread of the data along x; each level
 * then corrects the pilot. All results are given at {@link #knots()}, in the units of the data.
 */
public final class Blend {
  public static final int[] ALL_DEGREES = {0, 1, 2, 3};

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

  public Blend(Sample sample, int[] degrees, Kernel kernel, Job job) {
    this(
        sample, Math.pow(Math.max(1.0, sample.size() / GROWTH_ROWS), GROWTH), degrees, kernel, job);
  }

  /** A quicker pilot, good enough for {@link #noiseScale}. */
  public static Blend forNoiseScale(Sample sample, Job job) {
    return new Blend(sample, SCALE_DETAIL, new int[] {2}, Kernel.EPANECHNIKOV, job);
  }

  private Blend(Sample sample, double detail, int[] degrees, Kernel kernel, Job job) {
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
    Cells cells =
        Cells.about((int) (detail * EXACT_ROWS), standardised(sample, job.quiet()), job.quiet());
    pilot = new Pilot(cells, y.length * FINEST_SHARE / detail, degrees, kernel, job);
    knots = new Knots(pilot.cells, pilot.centre.breaks.pieces());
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

  /** Ascending values of x. One that appears twice is a jump. */
  public double[] knots() {
    return knots.x;
  }

  public Estimate estimate(Target target, Job job) {
    if (residuals == null) {
      residuals = pilot.residuals(job.quiet());
    }
    Level level;
    if (target.isMean()) {
      level = BinnedLevel.mean(pilot, residuals, kernel, job);
    } else if (residuals.size() <= EXACT_ROWS) {
      level = ExactLevel.quantile(pilot, residuals, target.tau(), kernel, job);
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
  public void trace(double[] points, IntFunction<PathVisitor> visitors) {
    MeanBlend centre = pilot.centre;
    Curve smooth =
        new Curve(
            knots.x,
            knots.extend(
                Numbers.tabulate(
                    pilot.cells.size(),
                    cell -> centre.curve()[cell] - centre.breaks.bends()[cell])),
            0);
    for (int degree : centre.degrees) {
      LocalFits fits = centre.loss.fits(degree, Cells.ALL);
      Selection selection = new Selection(centre.tree, fits, degree, 1);
      for (int i = 0; i < points.length; i++) {
        int leaf = centre.tree.leafNear(knots.cellOf(points[i]));
        double[] votes = new double[centre.tree.nodes.size()];
        selection.vote(leaf, 1, votes);
        int favourite =
            IntStream.range(0, votes.length).reduce(0, (a, b) -> votes[b] > votes[a] ? b : a);
        double bandwidth = 0;
        for (int node = leaf, step = 0; node >= 0; node = centre.tree.nodes.get(node).parent()) {
          bandwidth = Math.max(bandwidth, centre.tree.bandwidth(centre.tree.nodes.get(node)));
          double offset = unit * (fits.fit(node).value(points[i]) - smooth.value(points[i]));
          visitors.apply(i).visit(degree, step++, bandwidth, offset, node == favourite);
        }
      }
    }
  }
}
