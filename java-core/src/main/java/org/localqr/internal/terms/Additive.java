package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;
import org.localqr.internal.shape.ShapeProjection;

/** The additive estimator, as {@link Blend} is that of a line or a surface. */
public final class Additive implements Sized {
  private final FitSpec spec;
  private final Axes axes;
  private final Standardisation units;
  private final SumPilot pilot;
  private final List<TermKnots> knots;

  private final Factors factors;

  /** A level in the units of the pilot, with each term at its knots. */
  public record Level(
      double constant,
      double multiple,
      double[][] terms,
      Supplier<SumErrors> errors,
      double heldOutShare) {
    /** A level that lies some more spreads out. */
    Level moved(double spreads) {
      return new Level(constant, multiple + spreads, terms, errors, Double.NaN);
    }
  }

  /** On the scale of y, or else on the latent one of its masses. */
  public Additive(TableRows table, PointMasses masses, boolean isLatent, FitSpec spec, Job job) {
    this.spec = spec;
    axes = table.axes();
    SortedRows scaled = isLatent ? masses.jittered(table.sample()) : table.sample();
    units = Standardisation.of(scaled.y());
    Setting setting = Setting.of(table, spec.get(Option.KERNEL), job.part(0, 0.1));
    double[] y = units.standardised(scaled, job.quiet()).y();
    pilot =
        new SumPilot(
            setting,
            y,
            new Censoring(y, boundaryAtoms(masses, isLatent)),
            scaled.clusterTime(),
            job.part(0.1, 1));
    knots = pilot.centre.terms.stream().map(Term::knots).toList();
    factors = Factors.of(pilot, this::hasShape, job.quiet());
  }

  /** Where the floor ends and the ceiling starts. No mean or bend would survive a cut there. */
  private double[] boundaryAtoms(PointMasses masses, boolean isLatent) {
    if (spec.target(0).isQuadratic() || spec.hasConvexity()) {
      return new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    }
    double[] ends =
        isLatent
            ? new double[] {masses.upTo(masses.floor()), masses.below(masses.ceiling())}
            : new double[] {masses.floor(), masses.ceiling()};
    return Arrays.stream(ends).map(end -> (end - units.origin()) / units.unit()).toArray();
  }

  private Axis axis(int axis) {
    return pilot.setting.axes().get(axis);
  }

  private boolean hasShape(int axis) {
    return !spec.shape().get(axis).isFree();
  }

  @Override
  public long bytes() {
    return (96L + 18L * knots.size()) * pilot.y.length + 500_000L * knots.size();
  }

  public double[] rangeOfY() {
    return new double[] {units.lowest(), units.highest()};
  }

  public Level level(LossFunction target, Job job) {
    SumLevel level = new SumLevel(pilot, target, factors.ofRows());
    double[][] terms = new double[knots.size()][];
    Arrays.setAll(terms, pilot.centre::part);
    int[] shaped = Arrays.stream(pilot.setting.order()).filter(this::hasShape).toArray();
    double multiple = level.spreads() * factors.average();
    for (int axis : shaped) {
      double[] fan =
          Arrays.stream(factors.logs()[axis]).map(log -> multiple * Math.expm1(log)).toArray();
      level.fix(axis(axis), fan, job.quiet());
      terms[axis] = plus(terms[axis], fan);
    }
    SumLevel.State state = level.correct(axis -> true, job);
    Supplier<SumErrors> errors = errorsOf(level.corrections(), level.variance());
    double[][] atKnots = new double[terms.length][];
    for (int axis : shaped) {
      double[] free = plus(terms[axis], state.parts().get(axis));
      atKnots[axis] = inShape(axis, target, free, errors.get(), job.quiet());
      double[] atBins = ((NumberAxis) axis(axis)).atBins(knots.get(axis), atKnots[axis]);
      double[] before = terms[axis];
      level.fix(axis(axis), Numbers.tabulate(free.length, c -> atBins[c] - before[c]), job.quiet());
      terms[axis] = atBins;
    }
    if (shaped.length > 0) {
      // The others make up for what the shapes took.
      state = level.correct(axis -> !hasShape(axis), job.quiet());
    }
    double constant = pilot.centre.constant() + state.constant();
    for (int axis : pilot.setting.order()) {
      double[] whole = plus(terms[axis], state.parts().get(axis));
      double mean = Numbers.dot(axis(axis).shares, whole);
      double[] stored = hasShape(axis) ? atKnots[axis] : knots.get(axis).extend().apply(whole);
      atKnots[axis] = Arrays.stream(stored).map(value -> value - mean).toArray();
      constant += mean;
    }
    return new Level(
        constant, state.spreads() * factors.average(), atKnots, errors, state.heldOutShare());
  }

  private static double[] plus(double[] first, double[] second) {
    return Numbers.tabulate(first.length, i -> first[i] + second[i]);
  }

  private Supplier<SumErrors> errorsOf(Sum corrections, double variance) {
    TermVariances own = new TermVariances(corrections, axes, knots);
    return () ->
        new SumErrors(
            new TermVariances(pilot.centre, axes, knots),
            new TermVariances(pilot.logSpread, axes, knots),
            own,
            units.unit(),
            variance * Numbers.square(factors.average()));
  }

  private double[] inShape(
      int axis, LossFunction target, double[] free, SumErrors errors, Job job) {
    double[] positions = knots.get(axis).positions();
    double[][] curve = {knots.get(axis).extend().apply(free)};
    double[][] variances = {
      Arrays.stream(positions).map(x -> errors.ofFreeTerm(axis, x)).toArray()
    };
    DoubleSummaryStatistics range = Arrays.stream(curve[0]).summaryStatistics();
    double margin = range.getMax() - range.getMin();
    return new ShapeProjection(
            spec.alone(axis).withLevels(target.tau()),
            positions,
            new double[] {range.getMin() - margin, range.getMax() + margin})
        .of(curve, variances, job)[0];
  }

  /** The levels as they are stored, in the units of the data. */
  public SumCurves curves(double[] taus, List<Level> levels, boolean areOrdered) {
    double unit = units.unit();
    List<SumCurves.Part> parts = new ArrayList<>();
    for (int j = 0; j < knots.size(); j++) {
      int axis = j;
      double[] positions = knots.get(axis).positions();
      parts.add(
          new SumCurves.Part(
              positions,
              levels.stream()
                  .map(level -> Arrays.stream(level.terms[axis]).map(v -> unit * v).toArray())
                  .toList(),
              hasShape(axis)
                  ? new double[positions.length]
                  : knots.get(axis).extend().apply(factors.logs()[axis])));
    }
    double[] constants =
        levels.stream().mapToDouble(l -> units.origin() + unit * l.constant).toArray();
    double[] multiples = levels.stream().mapToDouble(level -> unit * level.multiple).toArray();
    double[] logLimits =
        Arrays.stream(pilot.logLimits).map(limit -> limit - factors.logAverage()).toArray();
    // Cutting a level at the range of y would undo a bend.
    double[] range =
        spec.hasConvexity() ? new double[] {-Double.MAX_VALUE, Double.MAX_VALUE} : rangeOfY();
    SumCurves.Totals totals = new SumCurves.Totals(constants, multiples, logLimits, range);
    if (spec.hasConvexity() && areOrdered) {
      totals.separate(taus, parts);
    }
    return new SumCurves(axes, spec.shape(), parts, totals);
  }

  /** The distribution of y, for data with this many usable rows. */
  public SumProcess process(int used, Job job) {
    double[] noise = Numbers.tabulate(pilot.y.length, row -> pilot.residual(row, 1));
    SortedRows rows = new SortedRows(new double[noise.length], noise, pilot.setting.weights());
    // At a single x, the blend gives the baseline and the tails of the held-out residuals.
    QuantileProcess flat =
        Blend.of(
                rows,
                false,
                UnaryOperator.identity(),
                new int[] {0},
                pilot.setting.kernel(),
                job.quiet())
            .process(used, job.quiet());
    double[] taus = flat.levels();
    int last = taus.length - 1;
    Level[] levels = new Level[taus.length];
    job.forEach(last - 1, k -> levels[k + 1] = level(new CheckLoss(taus[k + 1]), job.muted()));
    double[][] heights = flat.anchors();
    levels[0] = levels[1].moved(factors.average() * (heights[0][0] - heights[1][0]));
    levels[last] =
        levels[last - 1].moved(factors.average() * (heights[last][0] - heights[last - 1][0]));
    double[] heldOut = Stream.of(levels).mapToDouble(Level::heldOutShare).toArray();
    return SumProcess.of(
        flat,
        curves(taus, List.of(levels), true),
        units.unit() * factors.average(),
        heldOut,
        pilot.setting.rows());
  }
}
