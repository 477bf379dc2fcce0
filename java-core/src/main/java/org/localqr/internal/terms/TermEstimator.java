package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Link;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.inference.Break;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.HeldOutErrors;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;
import org.localqr.internal.shape.ShapeProjection;
import org.localqr.internal.terms.joint.TermBreaks;

/** The estimator of a model of terms, as {@link Blend} is that of a line or a surface. */
public final class TermEstimator implements Sized {
  final FitSpec spec;
  final Axes axes;
  final SharedPilot pilot;
  final List<StoredPilot> parts;
  final List<StoredPair> pairs;

  /** For sums of the stored terms of the spread, which are 0 at the average. */
  final SpreadLink spread;

  /** Whether the rows hint at an interaction that they are too few to fit. */
  public final boolean mayLackInteraction;

  private final Optional<RemainderFit> remainder;
  private final PointMasses masses;
  private @Nullable SharedErrors sharedErrors;

  public TermEstimator(TableRows table, FitSpec spec, Job job) {
    this.spec = spec;
    axes = table.axes();
    masses = table.masses(spec);
    LocationScale fit = LinkChoice.fit(table, masses, spec, job.part(0, 0.6));
    pilot = new SharedPilot(fit, job.part(0.6, 0.65));
    parts =
        IntStream.range(0, axes.predictors())
            .mapToObj(axis -> StoredPilot.of(fit, axes, axis))
            .toList();
    pairs =
        IntStream.range(parts.size(), fit.centre.terms().size())
            .mapToObj(term -> StoredPair.of(fit, term))
            .toList();
    // Summed in order of size, so that the order of the columns leaves even the last digit alone.
    spread =
        fit.spread
            .withinRows()
            .from(
                fit.spread.sum.constant()
                    + parts.stream().mapToDouble(StoredPilot::spreadShift).sorted().sum()
                    + pairs.stream().mapToDouble(StoredPair::spreadShift).sum());
    Optional<RemainderScreen.Finding> found = RemainderFit.screened(this, table, job.quiet());
    remainder = found.flatMap(finding -> RemainderFit.of(this, table, finding, job.part(0.65, 1)));
    mayLackInteraction =
        (remainder.isEmpty() || table.size() < RemainderScreen.FEW_ROWS)
            && found.filter(finding -> finding != RemainderScreen.Finding.NOTHING).isPresent();
  }

  public Link link() {
    return pilot.fit.rows.response().isLog ? Link.LOG : Link.IDENTITY;
  }

  public PointMasses masses() {
    return masses;
  }

  public List<AxisPair> pairs() {
    return pairs.stream().map(pair -> pair.grid().axes()).toList();
  }

  /** Those of the centre. */
  public List<Break> breaks() {
    return IntStream.range(0, parts.size())
        .boxed()
        .flatMap(axis -> TermBreaks.of(pilot.fit.centre.terms().get(axis), axis).stream())
        .toList();
  }

  public Optional<RemainderFit> remainder() {
    return remainder;
  }

  /**
   * The median, by which another estimator is compared with this one.
   *
   * @param sum its value at any point, unless there is a remainder
   */
  public record Median(HeldOutErrors errors, Optional<ToDoubleFunction<double[]>> sum) {}

  public Median median(Job job) {
    if (remainder.isPresent()) {
      return new Median(heldOutErrors(remainder.get().median(job).levels()[0]), Optional.empty());
    }
    LatentRows rows = pilot.fit.rows;
    LevelFit level = new LevelFit(pilot, new CheckLoss(0.5), job);
    SumCurves curves = curves(spec.withLevels(0.5), List.of(stored(level, job)));
    return new Median(
        heldOutErrors(Numbers.tabulate(rows.y().length, row -> rows.sum(level.heldOut(row)))),
        Optional.of(point -> curves.response.value(curves.sumAt(0, point))));
  }

  private HeldOutErrors heldOutErrors(double[] sums) {
    LatentRows rows = pilot.fit.rows;
    Response response = rows.response();
    return new HeldOutErrors(
        Numbers.tabulate(
            sums.length,
            row -> response.value(rows.sum(rows.y()[row])) - response.value(sums[row])),
        Arrays.copyOf(rows.weights(), sums.length));
  }

  /** Grown again on the same rows, with leaves that pool them. */
  public RemainderFit compactRemainder(TableRows table, Job job) {
    return new RemainderFit(
        this,
        table,
        RemainderFit.compact(table.size()),
        remainder.map(fit -> fit.followsSizes).orElse(false),
        job);
  }

  /** Some levels: their terms, and any remainder. */
  public record Levels(SumCurves terms, @Nullable Remainder remainder) {}

  /** Those of a spec, with a remainder if one is given. */
  public Levels levels(FitSpec wanted, Optional<RemainderFit> beyond, Job job) {
    List<IntToDoubleFunction> heldOut =
        new ArrayList<>(Collections.nCopies(wanted.levels().length, row -> 0));
    List<StoredLevel> levels =
        job.map(
            heldOut.size(),
            (k, own) -> {
              LevelFit level = new LevelFit(pilot, wanted.target(k), own);
              beyond.ifPresent(fit -> heldOut.set(k, fit.heldOut(level)));
              return stored(level, own.quiet());
            });
    return new Levels(
        curves(wanted, levels),
        beyond
            .map(fit -> fit.calibrated(Remainder.taus(wanted), heldOut, job.quiet()).remainder())
            .orElse(null));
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
    for (StoredPair pair : pairs) {
      double[] term = pilot.fit.centre.part(pair.term());
      Numbers.addMultiple(term, 1, level.corrections.part(pair.term()));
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
              inUnits(levels, part.axis()),
              hasShape(part.axis()) ? new double[part.spreadTerm().length] : part.spreadTerm(),
              Arrays.stream(part.variances()).map(variance -> unit * unit * variance).toArray(),
              part.bins().hasGaps()));
    }

    List<SumCurves.Pair> ofPairs =
        pairs.stream()
            .map(
                pair ->
                    new SumCurves.Pair(
                        pair.grid(), inUnits(levels, pair.term()), pair.spreadTerm()))
            .toList();
    SumCurves.Totals totals =
        new SumCurves.Totals(
            levels.stream().mapToDouble(level -> rows.sum(level.constant())).toArray(),
            levels.stream().mapToDouble(level -> unit * level.height()).toArray(),
            unit * pilot.median,
            spread);
    if (spec.hasConvexity() && ofLevels.get(Option.NONCROSSING)) {
      totals.separate(ofLevels.levels(), stored, ofPairs);
    }
    return new SumCurves(ofLevels, axes, stored, ofPairs, totals, rows.response());
  }

  private List<double[]> inUnits(List<StoredLevel> levels, int term) {
    double unit = pilot.fit.rows.unit();
    return levels.stream()
        .map(level -> Arrays.stream(level.terms().get(term)).map(v -> unit * v).toArray())
        .toList();
  }

  /** The pairs of predictors whose terms the rows cannot tell apart, the worst first. */
  public List<int[]> confounded() {
    return Concurvity.pairs(pilot);
  }

  @Override
  public long bytes() {
    return pilot.bytes()
        + 18L * parts.size() * pilot.residuals.length
        + masses.bytes()
        + remainder.map(RemainderFit::bytes).orElse(0L);
  }
}
