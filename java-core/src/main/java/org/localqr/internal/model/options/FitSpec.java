package org.localqr.internal.model.options;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Link;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.Missing;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Role;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CalibratedLadder;

/** How a fit is to be made: its options, checked, with all that they imply for each other. */
public final class FitSpec {
  public static final List<Option<?>> OPTIONS =
      List.of(
          Option.TAU,
          Option.METHOD,
          Option.DEGREE,
          Option.BANDWIDTH,
          Option.KERNEL,
          Option.CALIBRATION,
          Option.SCALE,
          Option.WEIGHTS,
          Option.PERIOD,
          Option.BY,
          Option.NONCROSSING,
          Option.LOSS,
          Option.SEED,
          Option.THREADS,
          Option.PROGRESS,
          Option.SHAPE,
          Option.BOUNDS,
          Option.CLUSTER,
          Option.TIME,
          Option.ADDITIVE,
          Option.LINK,
          Option.MISSING,
          Option.SMOOTHNESS,
          Option.BREAKS,
          Option.INTERACTIONS);

  /** Noise cannot be told from slope with fewer rows. */
  public static final int LEAST_ADAPTIVE_ROWS = 3;

  private final Options options;
  private final @Nullable CalibratedLadder calibration;
  private final double[] levels;
  private final Loss loss;
  private final int degree;
  private final List<ShapeSigns> shape;

  private FitSpec(Options options, @Nullable CalibratedLadder calibration, int distinct) {
    this.options = options;
    this.calibration = calibration;
    OPTIONS.forEach(options::get);
    levels = options.get(Option.TAU);
    shape =
        options.has(Option.SHAPE)
            ? options.get(Option.SHAPE)
            : Collections.nCopies(options.predictors(), ShapeSigns.FREE);
    loss = Plans.loss(options);
    degree = Plans.degree(options, distinct);
  }

  /** For some data, which decide whether the model is additive if the options do not. */
  public static FitSpec of(Dataset data, Options given, @Nullable CalibratedLadder calibration) {
    FitSpec spec =
        of(
            Additivity.resolved(
                data, given.forPredictors(data.predictors().size()), calibration != null),
            calibration);
    Marks.ROLES.stream().filter(data::has).forEach(spec::checkMarks);
    return spec;
  }

  private void checkMarks(Role role) {
    String other =
        loss == Loss.SQUARED
            ? "loss \"squared\", as a mean needs the values that censoring hides"
            : has(Option.BANDWIDTH)
                ? "a bandwidth"
                : averagesPaperSelections()
                    ? "a calibration or a scale"
                    : get(Option.METHOD) != Method.BLEND
                        ? "method \"" + Argument.label(get(Option.METHOD)) + '"'
                        : "";
    if (!other.isEmpty()) {
      throw new LqrException(
          role.label
              + " needs the quantiles of the plain \"blend\", so it cannot go with "
              + other
              + "; leave one of them out");
    }
  }

  /** Rejects options that contradict each other or the calibration. */
  public static FitSpec of(Options given, @Nullable CalibratedLadder calibration) {
    boolean hasBandwidth = given.has(Option.BANDWIDTH);
    boolean tested = calibration != null || given.has(Option.SCALE);
    Method method =
        given.has(Option.METHOD) || !(hasBandwidth || calibration != null)
            ? given.get(Option.METHOD)
            : hasBandwidth ? Method.FIXED : Method.POINTWISE;
    given
        .argument(Option.METHOD)
        .require(
            !hasBandwidth || method == Method.FIXED,
            "\"fixed\" or left out when a bandwidth is given");
    if (method == Method.FIXED && tested) {
      throw new LqrException(
          "a fixed bandwidth is not tested, so it takes no "
              + (calibration != null ? "calibration" : "scale")
              + "; leave one of them out");
    }
    Options options = calibration == null ? given : asIn(calibration.plan(), given);
    boolean needsLine =
        switch (method) {
          case SMOOTHED -> true;
          case BLEND -> tested;
          case FIXED -> given.get(Option.BANDWIDTH).rule() != null;
          case POINTWISE -> false;
        };
    if (method == Method.BLEND && given.has(Option.SCALE) && given.predictors() > 1) {
      throw new LqrException(
          "with several predictors, the \"blend\" takes no scale; leave it out, or use \"pointwise\"");
    }
    if (needsLine && given.predictors() > 1) {
      throw new LqrException(
          "with several predictors, use the plain \"blend\", \"pointwise\", or a number as the bandwidth;"
              + " \"smoothed\", the bandwidth rules and a calibrated blend are for one predictor");
    }
    checkShape(given, method, tested);
    checkBreaks(given);
    return new FitSpec(options.with(Option.METHOD, method), calibration, Plans.ENOUGH_DISTINCT);
  }

  private static void checkShape(Options given, Method method, boolean tested) {
    List<ShapeSigns> shape = given.get(Option.SHAPE);
    String asked =
        !shape.isEmpty()
            ? "shape"
            : given.get(Option.SMOOTHNESS) != 1
                ? "smoothness"
                : given.get(Option.BREAKS).stream().allMatch(BreakPlaces::areSought)
                    ? ""
                    : "breaks";
    if (!asked.isEmpty() && (method != Method.BLEND || tested)) {
      throw new LqrException(
          asked
              + " needs the plain \"blend\", so it cannot go with "
              + (given.has(Option.BANDWIDTH)
                  ? "a bandwidth"
                  : tested
                      ? "a calibration or a scale"
                      : "method \"" + Argument.label(method) + '"')
              + "; leave one of them out");
    }
    double[] periods = Arrays.copyOf(given.get(Option.PERIOD), shape.size());
    for (int axis = 0; axis < shape.size(); axis++) {
      if (periods[axis] > 0 && !shape.get(axis).isFree()) {
        throw new LqrException(
            "shape cannot go with period, as a curve that repeats is not "
                + shape.get(axis).words()
                + " throughout; leave one of them out");
      }
    }
  }

  private static void checkBreaks(Options given) {
    List<BreakPlaces> breaks = given.get(Option.BREAKS);
    List<ShapeSigns> shape = given.get(Option.SHAPE);
    for (int axis = 0; axis < breaks.size(); axis++) {
      if (breaks.get(axis).given().isEmpty()) {
        continue;
      }
      if (breaks.size() > 1 && !given.get(Option.ADDITIVE)) {
        throw new LqrException(
            "a surface has no jumps, so it cannot go with breaks; additive = TRUE gives a model of terms, which can");
      }
      if (!shape.isEmpty() && shape.get(axis).curvature() != 0) {
        throw new LqrException(
            "breaks cannot go with shape, as a curve that jumps is not "
                + (shape.get(axis).curvature() > 0 ? "convex" : "concave")
                + "; leave one of them out");
      }
    }
  }

  private static Options asIn(Plan plan, Options given) {
    if (plan.predictors() != given.predictors()) {
      throw new LqrException(
          "the calibration is for "
              + plan.predictors()
              + " predictors, but x has "
              + given.predictors());
    }
    Options fixed =
        given
            .with(Option.TAU, plan.target().tau())
            .with(Option.DEGREE, plan.degree())
            .with(Option.KERNEL, plan.kernel())
            .with(Option.LOSS, plan.target().kind());
    for (Option<?> option : OPTIONS) {
      String wanted = fixed.argument(option).describe();
      given
          .argument(option)
          .require(
              !given.has(option) || given.argument(option).describe().equals(wanted),
              wanted + " as in the calibration, or left out");
    }
    return fixed;
  }

  /** For data with this many distinct x. With one, there is no smoothness to choose. */
  public FitSpec adaptedTo(int distinct) {
    return new FitSpec(
        distinct > 1 || hasGivenBandwidth()
            ? options
            : unshaped().options.with(Option.METHOD, Method.FIXED).with(Option.BANDWIDTH, 1),
        calibration,
        distinct);
  }

  /** Without all that speaks of a course along x. */
  public FitSpec unshaped() {
    return new FitSpec(
        options.without(Option.SHAPE).without(Option.SMOOTHNESS).without(Option.BREAKS),
        calibration,
        Plans.ENOUGH_DISTINCT);
  }

  /** For the term of one predictor, as a curve of its own. */
  public FitSpec alone(int axis) {
    return new FitSpec(
        select(new int[] {axis})
            .without(Option.ADDITIVE)
            .without(Option.LINK)
            .without(Option.INTERACTIONS)
            .without(Option.MISSING),
        null,
        Plans.ENOUGH_DISTINCT);
  }

  /** For some of the predictors, in a new order, with a given bandwidth times {@code unit}. */
  public FitSpec withOnly(int[] axes, double unit) {
    Options own = select(axes);
    return new FitSpec(
        hasGivenBandwidth() ? own.with(Option.BANDWIDTH, get(Option.BANDWIDTH).size() * unit) : own,
        calibration,
        Plans.ENOUGH_DISTINCT);
  }

  private Options select(int[] axes) {
    Options own = options.without(Option.PERIOD).without(Option.SHAPE).forPredictors(axes.length);
    List<ShapeSigns> signs = Arrays.stream(axes).mapToObj(shape::get).toList();
    double[] periods = Arrays.stream(axes).mapToDouble(axis -> periods()[axis]).toArray();
    if (!signs.stream().allMatch(ShapeSigns::isFree)) {
      own = own.with(Option.SHAPE, new Argument("shape", ShapeSigns.text(signs)));
    }
    if (has(Option.BREAKS)) {
      own =
          own.with(
              Option.BREAKS,
              new Argument(
                  "breaks", BreakPlaces.text(Arrays.stream(axes).mapToObj(this::breaks).toList())));
    }
    return Numbers.sum(periods) > 0 ? own.with(Option.PERIOD, periods) : own;
  }

  /** With the link that was chosen. */
  public FitSpec with(Link link) {
    return new FitSpec(options.with(Option.LINK, link), null, Plans.ENOUGH_DISTINCT);
  }

  /** The model of terms that may stand in for this surface, and so follows a shift of y too. */
  public FitSpec asTerms() {
    return new FitSpec(
        options
            .with(Option.ADDITIVE, 1)
            .with(Option.LINK, Link.IDENTITY)
            .with(Option.MISSING, Missing.DROP)
            .with(Option.INTERACTIONS, Interactions.AUTO.argument()),
        null,
        Plans.ENOUGH_DISTINCT);
  }

  /**
   * The model of terms from which censored rows get their stand-ins. It knows no level, and no
   * shape.
   */
  public FitSpec forStandIns() {
    Options terms =
        isAdditive()
            ? options
            : options
                .with(Option.ADDITIVE, 1)
                .with(Option.LINK, Link.AUTO)
                .with(Option.MISSING, Missing.DROP)
                .with(
                    Option.INTERACTIONS,
                    options.predictors() == 2
                        ? Interactions.of(List.of(new AxisPair(0, 1))).argument()
                        : Interactions.AUTO.argument());
    return new FitSpec(
        terms
            .without(Option.SHAPE)
            .without(Option.SMOOTHNESS)
            .without(Option.DEGREE)
            .without(Option.TAU),
        null,
        Plans.ENOUGH_DISTINCT);
  }

  /** With these pairs and no others. */
  public FitSpec withPairs(List<AxisPair> pairs) {
    return new FitSpec(
        options.with(Option.INTERACTIONS, Interactions.of(pairs).argument()),
        null,
        Plans.ENOUGH_DISTINCT);
  }

  public boolean isAdditive() {
    return get(Option.ADDITIVE);
  }

  /** Whether a missing predictor is a value of its own, which only a model of terms can hold. */
  public boolean keepsGaps() {
    return isAdditive() && get(Option.MISSING) == Missing.KEEP;
  }

  /** Whether this is a plain curve of one predictor. */
  public boolean isCurve() {
    return options.predictors() == 1 && !isAdditive();
  }

  public boolean isSurface() {
    return options.predictors() > 1 && !isAdditive();
  }

  /** For other curves of the same kind, which never cross. */
  public FitSpec withLevels(double... others) {
    return new FitSpec(
        options.with(Option.TAU, others).without(Option.NONCROSSING), null, Plans.ENOUGH_DISTINCT);
  }

  public <T> T get(Option<T> option) {
    return options.get(option);
  }

  public @Nullable CalibratedLadder calibration() {
    return calibration;
  }

  public double[] levels() {
    return levels;
  }

  public LossFunction target(int level) {
    return LossFunction.of(loss, levels[level]);
  }

  public boolean hasGivenBandwidth() {
    return get(Option.BANDWIDTH).rule() == null;
  }

  /**
   * Whether the blend is just the average of the paper's selected fits, which a calibration or a
   * scale asks for.
   */
  public boolean averagesPaperSelections() {
    return calibration != null || options.has(Option.SCALE);
  }

  /** Whether this is a blend of all degrees, so that {@link #degree} says nothing. */
  public boolean mixesDegrees() {
    return get(Option.METHOD) == Method.BLEND
        && !options.has(Option.DEGREE)
        && !averagesPaperSelections();
  }

  public int degree() {
    return degree;
  }

  public int[] degrees() {
    return mixesDegrees() ? everyDegree() : new int[] {degree};
  }

  public int[] everyDegree() {
    return IntStream.rangeClosed(0, Option.highestDegree(options.predictors())).toArray();
  }

  /** One for each predictor. */
  public List<ShapeSigns> shape() {
    return shape;
  }

  public BreakPlaces breaks(int axis) {
    return has(Option.BREAKS) ? get(Option.BREAKS).get(axis) : BreakPlaces.AUTO;
  }

  /** Of the blend, or of one term. */
  public Smoothing smoothing(int axis) {
    BreakPlaces breaks = breaks(axis);
    return new Smoothing(
        degrees(),
        get(Option.KERNEL),
        get(Option.SMOOTHNESS),
        breaks.areSought(),
        breaks.within(periods()[axis]));
  }

  public boolean has(Option<?> option) {
    return options.has(option);
  }

  /**
   * Whether any predictor has a convex or concave shape. Such curves are interpolated linearly,
   * which keeps that shape.
   */
  public boolean hasConvexity() {
    return shape().stream().anyMatch(signs -> signs.curvature() != 0);
  }

  /** One for each predictor, and 0 for none. */
  public double[] periods() {
    return Arrays.copyOf(get(Option.PERIOD), options.predictors());
  }

  public Plan plan(int level) {
    return Plans.of(
        options.with(Option.TAU, levels[level]).with(Option.DEGREE, degree), Plans.ENOUGH_DISTINCT);
  }
}
