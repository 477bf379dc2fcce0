package org.localqr.internal.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.Kernel;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.Knots;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.blend.levels.BinnedCurve;
import org.localqr.internal.blend.levels.CurveErrors;
import org.localqr.internal.blend.levels.MeanCurve;
import org.localqr.internal.blend.levels.QuantileCurve;
import org.localqr.internal.blend.pilot.LeastSquaresSmoother;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.process.QuantileProcessBuilder;
import org.localqr.internal.blend.rows.EffectiveRows;
import org.localqr.internal.blend.rows.OutlierRuns;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.blend.windows.PrunedTree;
import org.localqr.internal.blend.windows.TestableFits;
import org.localqr.internal.blend.windows.TreeSelection;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.HeldOutErrors;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * The default estimator. A {@link Pilot} finds the centre m(x) and the spread σ(x), and each level
 * then corrects it. All results are given at {@link #knots()}, in the units of the data.
 */
public final class Blend implements Sized {

  /**
   * A curve starts with about this many bins, which bounds its cost. The pilot adds more where the
   * data have detail.
   */
  static final int BINS = 1024;

  /** Past this many rows, the number of bins grows as rows^GROWTH. */
  private static final double GROWTH_ROWS = 1e5;

  /** A little above 1/5, the rate at which the best bandwidth shrinks. */
  private static final double GROWTH = 0.25;

  /** The noise scale is smooth, so this share of the bins is enough for it. */
  private static final double SCALE_DETAIL = 0.5;

  /** One degree is enough for it too, and a quadratic follows most curves. */
  private static final Smoothing SCALE_SMOOTHING = Smoothing.of(Kernel.EPANECHNIKOV, 2);

  /** A level's curve, and on demand the errors of its values (order 0) or slopes. */
  public record Estimate(double[] values, BiFunction<Integer, Job, CurveErrors> errors) {}

  /** Rows at an end that were taken for outliers. */
  public final Optional<OutlierRuns.AtEnd> leftOut;

  private final Standardisation units;
  private final Pilot pilot;
  private final Knots knots;
  private final @Nullable Dependence dependence;
  private final Dependence.Finding found;
  private final Map<Double, Dependence.OfLevel> ofLevels = new ConcurrentHashMap<>();

  /**
   * The blend along one predictor. With a period, the sample is unrolled.
   *
   * @param response may put the counted rows on another scale
   */
  public static Blend of(
      SortedRows sample,
      boolean periodic,
      UnaryOperator<SortedRows> response,
      Smoothing smoothing,
      Job job) {
    double detail = Math.pow(Math.max(1.0, sample.size() / GROWTH_ROWS), GROWTH);
    OutlierRuns runs =
        EffectiveRows.beforeRuns(sample, periodic ? 2 : 1, smoothing.jumps(), job.quiet());
    return alongLine(
        response.apply(runs.discounted(job.quiet())),
        periodic ? Optional.empty() : runs.atEnd(),
        periodic,
        detail,
        smoothing,
        job);
  }

  /** The blend over several predictors. */
  public static Blend of(
      IndexedRows indexed, UnaryOperator<SortedRows> response, Smoothing smoothing, Job job) {
    int copies = indexed.copies();
    EffectiveRows.Scatter counted =
        EffectiveRows.of(indexed.points(), indexed.rows(), copies, job.quiet());
    SortedRows scaled = response.apply(counted.rows());
    Standardisation units = Standardisation.of(scaled, copies);
    SortedRows rows = units.standardised(scaled, job.quiet());
    Bins bins = SpaceBins.of(counted.points(), rows, copies, job.quiet());
    return new Blend(units, bins, Optional.empty(), smoothing, job);
  }

  /** A quicker pilot, good enough for {@link #noiseScale}. */
  public static Blend forNoiseScale(SortedRows sample, boolean periodic, Job job) {
    return alongLine(
        EffectiveRows.of(sample, periodic ? 2 : 1, job.quiet()),
        Optional.empty(),
        periodic,
        SCALE_DETAIL,
        SCALE_SMOOTHING,
        job);
  }

  private static Blend alongLine(
      SortedRows counted,
      Optional<OutlierRuns.AtEnd> leftOut,
      boolean periodic,
      double detail,
      Smoothing smoothing,
      Job job) {
    Standardisation units = Standardisation.of(counted, periodic ? 2 : 1);
    SortedRows rows = units.standardised(counted, job.quiet());
    Bins bins =
        LineBins.about(
            (int) (detail * BINS), rows, smoothing.jumps(), periodic ? 2 : 1, job.quiet());
    return new Blend(units, bins, leftOut, smoothing, job);
  }

  private Blend(
      Standardisation units,
      Bins bins,
      Optional<OutlierRuns.AtEnd> leftOut,
      Smoothing smoothing,
      Job job) {
    this.units = units;
    this.leftOut = leftOut;
    dependence = bins.sample.clusterTime() == null ? null : new Dependence(bins);
    found =
        dependence == null
            ? Dependence.Finding.independent(bins)
            : dependence.find(
                first -> Pilot.firstResiduals(first, smoothing, job.quiet()), job.quiet());
    pilot = Pilot.of(found, smoothing, job);
    knots = pilot.bins.knots(pilot.centre().breaks.pieces());
  }

  @Override
  public long bytes() {
    return (dependence == null ? 40L : 152L) * pilot.bins.sample.size() + 4096L * pilot.bins.size();
  }

  /** The knots of a curve, or the axes of a lattice one after the other. */
  public double[] knots() {
    return knots.positions();
  }

  /** The x of each kink that was found. */
  public double[] kinks() {
    return pilot.centre().breaks.corners().stream()
        .mapToDouble(place -> ((LineBins) pilot.bins).xOf(place))
        .toArray();
  }

  /** The limits between which every curve lies. See {@link Standardisation}. */
  public double[] limits() {
    return new double[] {units.lowest(), units.highest()};
  }

  private double designEffect(LossFunction target, Job job) {
    return found.bins().folds.areInterleaved()
        ? 1
        : Math.max(1, dependenceOf(target, job.quiet()).near() / found.appliedDesignEffect());
  }

  private QuantileCurve quantileCurve(double tau, Job job) {
    return QuantileCurve.of(pilot, tau, designEffect(new CheckLoss(tau), job), job);
  }

  private double[] atKnots(double[] curve) {
    return Arrays.stream(knots.extend(curve)).map(units::restored).toArray();
  }

  private double[] sizesAtKnots(double[] sizes) {
    return Arrays.stream(knots.hold(sizes)).map(size -> units.unit() * size).toArray();
  }

  /** The distribution of y, for data with this many usable rows. */
  public QuantileProcess process(int used, Job job) {
    return QuantileProcessBuilder.of(pilot, used, units.unit(), this::quantileCurve, job)
        .moved(this::atKnots, this::sizesAtKnots);
  }

  public Estimate estimate(LossFunction target, Job job) {
    BinnedCurve level =
        target.isQuadratic()
            ? MeanCurve.of(pilot, designEffect(target, job), job)
            : quantileCurve(target.tau(), job).curve();
    double[] values = atKnots(level.values());
    return new Estimate(
        values,
        (order, own) -> {
          CurveErrors errors =
              level
                  .errors()
                  .apply(own)
                  .map(draw -> sizesAtKnots(pilot.bins.derivative(draw, order)));
          double shared = order == 0 ? dependenceOf(target, own).shared() : 0;
          double[] ofClusters =
              Arrays.stream(noiseScale(target))
                  .map(scale -> Math.sqrt(shared * target.rowVariance(scale)))
                  .toArray();
          // At the best bandwidth, the squared bias over the variance grows as the number of
          // predictors (Fan and Gijbels 1996, section 7.8).
          double ofBias = Math.sqrt(pilot.bins.predictors());
          return new CurveErrors(
              errors.ofNoise().and(Draws.along(List.of(ofClusters))),
              knots.withInterpolation(errors.ofChoice().times(knot -> ofBias), values),
              errors.sharedChoices());
        });
  }

  public Dependence.OfLevel dependenceOf(LossFunction target, Job job) {
    return dependence == null
        ? Dependence.OfLevel.INDEPENDENT
        : ofLevels.computeIfAbsent(
            target.tau(), tau -> dependence.ofLevel(pilot.residuals(job), tau, found, job));
  }

  /** The paper's noise scale s(x) at each knot. See {@link LossFunction#noiseScale}. */
  public double[] noiseScale(LossFunction target) {
    double sparsity = pilot.sparsity(target.tau());
    double variance = pilot.residualVariance();
    return Arrays.stream(sizesAtKnots(pilot.spread()))
        .map(spread -> target.noiseScale(sparsity * spread, variance * spread * spread))
        .toArray();
  }

  /** Those of the pilot, at its median. */
  public HeldOutErrors heldOutErrors(Job job) {
    double[] residuals = pilot.residuals(1, job);
    double median = Numbers.median(residuals);
    Bins bins = pilot.bins;
    return new HeldOutErrors(
        Numbers.tabulate(
            residuals.length,
            row -> (residuals[row] - median) * pilot.spread()[bins.binOf(row)] * units.unit()),
        Numbers.tabulate(residuals.length, bins.sample::weight));
  }

  /** The geometric mean of the bandwidths that the centre is blended from. */
  public double[] bandwidths(Job job) {
    return knots.hold(pilot.centre().bandwidths(job));
  }

  /** For each place, the windows that the test tries, with their fits counted from the centre. */
  public List<List<PathStep>> paths(double[][] points) {
    List<List<PathStep>> paths =
        Stream.<List<PathStep>>generate(ArrayList::new).limit(points.length).toList();
    LeastSquaresSmoother centre = pilot.centre();
    WindowTree tree = centre.tree;
    ToDoubleFunction<double[]> smooth =
        knots.interpolating(
            Numbers.tabulate(
                pilot.bins.size(), bin -> centre.curve()[bin] - centre.breaks.kinks()[bin]));
    for (int degree : centre.degrees) {
      TestableFits fits = centre.fitter.fits(degree);
      TreeSelection selection = TreeSelection.upTo(1, PrunedTree.whole(tree), fits, degree);
      for (int i = 0; i < points.length; i++) {
        int leaf = tree.leafNear(knots.binOf(points[i]));
        double[] votes = new double[tree.size()];
        selection.vote(leaf, 1, 1, (int) Math.round(tree.widening()), votes);
        int favourite =
            IntStream.range(0, votes.length).reduce(0, (a, b) -> votes[b] > votes[a] ? b : a);
        double bandwidth = 0;
        for (int node = leaf, step = 0; node >= 0; node = tree.parent(node)) {
          bandwidth = Math.max(bandwidth, tree.bandwidth(node));
          double offset =
              units.unit()
                  * (fits.value(node, pilot.bins.placeOf(points[i]))
                      - smooth.applyAsDouble(points[i]));
          paths
              .get(i)
              .add(
                  new PathStep(
                      degree, step++, bandwidth, offset, node == favourite, PathStep.Test.NONE));
        }
      }
    }
    return paths;
  }
}
