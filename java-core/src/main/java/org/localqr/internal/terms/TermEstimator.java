package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Link;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;
import org.localqr.internal.shape.ShapeProjection;

/** The estimator of a model of terms, as {@link Blend} is that of a line or a surface. */
public final class TermEstimator implements Sized {
  final FitSpec spec;
  final Axes axes;
  final SharedPilot pilot;
  final List<StoredPilot> parts;

  /** For sums of the stored terms of the spread, which are 0 at the average. */
  final SpreadLink spread;

  private final PointMasses masses;
  private @Nullable SharedErrors sharedErrors;

  public TermEstimator(TableRows table, FitSpec spec, Job job) {
    this.spec = spec;
    axes = table.axes();
    masses = table.masses(spec);
    LocationScale fit = LinkChoice.fit(table, masses, spec, job.part(0, 0.95));
    pilot = new SharedPilot(fit, job.part(0.95, 1));
    parts =
        IntStream.range(0, axes.predictors())
            .mapToObj(axis -> StoredPilot.of(fit, axes, axis))
            .toList();
    // Summed in order of size, so that the order of the columns leaves even the last digit alone.
    spread =
        fit.spread
            .withinRows()
            .from(
                fit.spread.sum.constant()
                    + parts.stream().mapToDouble(StoredPilot::spreadShift).sorted().sum());
  }

  public Link link() {
    return pilot.fit.rows.response().isLog ? Link.LOG : Link.IDENTITY;
  }

  public PointMasses masses() {
    return masses;
  }

  /** The levels of the spec. */
  public SumCurves curves(Job job) {
    return curves(
        spec,
        job.map(
            spec.levels().length,
            (k, own) -> stored(new LevelFit(pilot, spec.target(k), own), own.quiet())));
  }

  public LevelErrors errors(LossFunction loss, Job job) {
    return LevelErrors.of(this, new LevelFit(pilot, loss, job.part(0, 0.6)), job.part(0.6, 1));
  }

  synchronized SharedErrors sharedErrors(Job job) {
    if (sharedErrors == null) {
      sharedErrors = SharedErrors.of(this, job);
    }
    return sharedErrors;
  }

  private boolean hasShape(int axis) {
    return !spec.shape().get(axis).isFree();
  }

  StoredLevel stored(LevelFit level, Job job) {
    boolean hasShapes = IntStream.range(0, parts.size()).anyMatch(this::hasShape);
    LevelErrors errors = hasShapes ? LevelErrors.of(this, level, job) : null;
    double constant = pilot.fit.centre.constant() + level.corrections.constant();
    List<double[]> terms = new ArrayList<>();
    for (StoredPilot part : parts) {
      double[] term = part.of(pilot.fit.centre);
      Numbers.addMultiple(term, 1, part.of(level.corrections));
      if (errors != null && hasShape(part.axis())) {
        // No multiple of a spread could keep a shape, so this predictor's fan joins its term.
        double[] fan =
            Arrays.stream(part.spreadTerm())
                .map(sum -> spread.uncut(sum) - spread.uncut(0))
                .toArray();
        Numbers.addMultiple(term, level.height, fan);
        double before = part.mean(term);
        project(term, part, level, errors, job);
        double moved = part.mean(term) - before;
        IntStream.range(0, part.knots().length + (part.bins().hasGaps() ? 1 : 0))
            .forEach(k -> term[k] -= moved);
      }
      terms.add(term);
    }
    return new StoredLevel(constant, level.height, terms);
  }

  private void project(
      double[] term, StoredPilot part, LevelFit level, LevelErrors errors, Job job) {
    double[] knots = part.knots();
    double[][] curve = {Arrays.copyOf(term, knots.length)};
    double[][] sizes = {Arrays.stream(knots).map(x -> errors.ofFreeTerm(part.axis(), x)).toArray()};
    DoubleSummaryStatistics range = Arrays.stream(curve[0]).summaryStatistics();
    double margin = range.getMax() - range.getMin();
    double[] shaped =
        new ShapeProjection(
                spec.alone(part.axis()).withLevels(level.tau()),
                knots,
                new double[] {range.getMin() - margin, range.getMax() + margin})
            .of(curve, sizes, job)[0];
    System.arraycopy(shaped, 0, term, 0, knots.length);
  }

  /** Some levels as they are stored, on the scale of the link. */
  SumCurves curves(FitSpec ofLevels, List<StoredLevel> levels) {
    LatentRows rows = pilot.fit.rows;
    double unit = rows.unit();
    List<SumCurves.Part> stored = new ArrayList<>();
    for (StoredPilot part : parts) {
      stored.add(
          new SumCurves.Part(
              part.knots(),
              levels.stream()
                  .map(
                      level ->
                          Arrays.stream(level.terms().get(part.axis()))
                              .map(v -> unit * v)
                              .toArray())
                  .toList(),
              hasShape(part.axis()) ? new double[part.spreadTerm().length] : part.spreadTerm(),
              Arrays.stream(part.variances()).map(variance -> unit * unit * variance).toArray(),
              part.bins().hasGaps()));
    }

    SumCurves.Totals totals =
        new SumCurves.Totals(
            levels.stream().mapToDouble(level -> rows.sum(level.constant())).toArray(),
            levels.stream().mapToDouble(level -> unit * level.height()).toArray(),
            unit * pilot.median,
            spread);
    if (spec.hasConvexity() && ofLevels.get(Option.NONCROSSING)) {
      totals.separate(ofLevels.levels(), stored);
    }
    return new SumCurves(ofLevels, axes, stored, totals, rows.response());
  }

  /** The pairs of predictors whose terms the rows cannot tell apart, the worst first. */
  public List<int[]> confounded() {
    return Concurvity.pairs(pilot);
  }

  @Override
  public long bytes() {
    return pilot.bytes() + 16L * parts.size() * pilot.residuals.length + masses.bytes();
  }
}
