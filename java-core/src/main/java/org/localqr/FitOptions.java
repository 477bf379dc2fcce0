package org.localqr;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.options.BreakPlaces;
import org.localqr.internal.model.options.Interactions;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.paper.calibration.CalibratedLadder;

/** The options of {@link LocalQr#fit}. */
public final class FitOptions extends SharedOptions<FitOptions> {
  /** The weights, clusters, times and marks that were given. */
  final Map<Role, Variable> columns;

  final @Nullable CalibratedLadder calibration;

  private FitOptions(
      Options given,
      DoubleConsumer listener,
      Map<Role, Variable> columns,
      @Nullable CalibratedLadder calibration) {
    super(given, listener);
    this.columns = columns;
    this.calibration = calibration;
  }

  /** The median, by the blend. */
  public static FitOptions defaults() {
    return new FitOptions(Options.NONE, fraction -> {}, Map.of(), null);
  }

  @Override
  FitOptions create(Options changed, DoubleConsumer changedListener) {
    return new FitOptions(changed, changedListener, columns, calibration);
  }

  /** How the smoothness is chosen. */
  public FitOptions withMethod(Method method) {
    return with(Option.METHOD, method);
  }

  /** One bandwidth, in the units of x. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(double bandwidth) {
    return with(Option.BANDWIDTH, bandwidth);
  }

  /** A rule that picks one bandwidth. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(BandwidthRule rule) {
    return with(Option.BANDWIDTH, rule);
  }

  /** Fixes the level, bandwidths, degree and kernel. Implies {@link Method#POINTWISE}. */
  public FitOptions withCalibration(Calibration calibration) {
    return new FitOptions(given, listener, columns, Stored.contentsOf(calibration));
  }

  /** A constant noise scale in place of the estimated one; 1 gives the literal paper. */
  public FitOptions withScale(double scale) {
    return with(Option.SCALE, scale);
  }

  /** A case weight for each row. */
  public FitOptions withWeights(double[] weights) {
    return withColumn(Role.WEIGHT, weights.clone());
  }

  /**
   * A label for each row. Rows with one label may be dependent; one whose label is null is dropped.
   */
  public FitOptions withCluster(@Nullable String[] labels) {
    return withColumn(Role.CLUSTER, LabelColumn.ofTexts(labels).respelled("cluster").codes());
  }

  /** A time for each row. Rows close in time may be dependent; with clusters, within a cluster. */
  public FitOptions withTime(double[] times) {
    return withColumn(Role.TIME, times.clone());
  }

  /** For each row, whether its true y lies below the one given, as under a detection limit. */
  public FitOptions withLeftCensored(boolean[] marks) {
    return withColumn(Role.LEFT_CENSORED, Marks.of(marks));
  }

  /** For each row, whether its true y lies above the one given, as at the end of a follow-up. */
  public FitOptions withRightCensored(boolean[] marks) {
    return withColumn(Role.RIGHT_CENSORED, Marks.of(marks));
  }

  private FitOptions withColumn(Role role, double[] values) {
    Map<Role, Variable> more = new HashMap<>(columns);
    more.put(role, Variable.of(values));
    return new FitOptions(given, listener, more, calibration);
  }

  /** The shape of a curve along its one predictor: a direction, a bend, or one of each. */
  public FitOptions withShape(Shape... shape) {
    return withShapes(List.of(Set.copyOf(List.of(shape))));
  }

  /** The shape along each predictor, in their order, and an empty set for none. */
  public FitOptions withShapes(List<Set<Shape>> shapes) {
    if (shapes.equals(List.of(Set.of()))) {
      return create(given.without(Option.SHAPE), listener);
    }
    String text =
        shapes.stream()
            .map(
                shape ->
                    shape.stream().sorted().map(Argument::label).collect(Collectors.joining(", ")))
            .collect(Collectors.joining(";"));
    return create(given.with(Option.SHAPE, new Argument(Option.SHAPE.name, text)), listener);
  }

  /**
   * The lowest and the highest possible y, within which curves and bands stay. Either may be
   * infinite.
   */
  public FitOptions withBounds(double lowest, double highest) {
    return with(Option.BOUNDS, lowest, highest);
  }

  /**
   * The length after which x repeats, for seasons and angles: one for each predictor, and NaN for
   * none.
   */
  public FitOptions withPeriod(double... period) {
    return with(Option.PERIOD, period);
  }

  /** Whether the curves are sorted at each point so that they never cross; true by default. */
  public FitOptions withNoncrossing(boolean noncrossing) {
    return with(Option.NONCROSSING, noncrossing ? 1 : 0);
  }

  /**
   * Whether the model is a sum of one term for each predictor. By default it is with categories, or
   * with more than four predictors.
   */
  public FitOptions withAdditive(boolean additive) {
    return with(Option.ADDITIVE, additive ? 1 : 0);
  }

  /**
   * The scale on which the terms of an additive model add up. By default it is {@link Link#AUTO},
   * but {@link Link#IDENTITY} after {@code withAdditive(true)}.
   */
  public FitOptions withLink(Link link) {
    return with(Option.LINK, link);
  }

  /**
   * What becomes of a row that lacks a predictor; by default it is dropped. Gaps that are kept make
   * the model additive.
   */
  public FitOptions withMissing(Missing missing) {
    return with(Option.MISSING, missing);
  }

  /**
   * A factor on the smoothing that the blend chooses, from 0.1 to 10. At 2, windows are about twice
   * as wide.
   */
  public FitOptions withSmoothness(double smoothness) {
    return with(Option.SMOOTHNESS, smoothness);
  }

  /**
   * The only x at which a curve may jump. Each belongs to the piece on its right. With none given,
   * no curve or term has a jump or a kink. By default, the fit finds them.
   */
  public FitOptions withBreaks(double... x) {
    return with(Option.BREAKS, x);
  }

  /** The same for each predictor, in their order, and null where the fit is to find them. */
  public FitOptions withBreaks(List<double @Nullable []> ofPredictors) {
    String text =
        BreakPlaces.text(
            ofPredictors.stream()
                .map(x -> x == null ? BreakPlaces.AUTO : BreakPlaces.at(x))
                .toList());
    return create(given.with(Option.BREAKS, new Argument(Option.BREAKS.name, text)), listener);
  }

  /** What a model of terms may hold beyond a plain sum. This asks for a model of terms. */
  public FitOptions withInteractions(InteractionSearch search) {
    return with(Option.INTERACTIONS, search);
  }

  /** The only pairs that it holds, each as the numbers of two predictors, counted from 0. */
  public FitOptions withInteractions(List<int[]> pairs) {
    if (pairs.stream().anyMatch(pair -> pair.length != 2)) {
      throw new LqrException("each pair in interactions must have two predictors");
    }
    List<AxisPair> named = pairs.stream().map(pair -> new AxisPair(pair[0], pair[1])).toList();
    return create(given.with(Option.INTERACTIONS, Interactions.of(named).argument()), listener);
  }
}
