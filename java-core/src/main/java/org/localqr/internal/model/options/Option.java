package org.localqr.internal.model.options;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.localqr.BandType;
import org.localqr.BandwidthRule;
import org.localqr.Extrapolation;
import org.localqr.Hypothesis;
import org.localqr.Kernel;
import org.localqr.Link;
import org.localqr.Loss;
import org.localqr.Method;
import org.localqr.Missing;
import org.localqr.Noise;
import org.localqr.Tail;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Limits;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.run.Processors;

/**
 * The table of all options, each with its name, type, default and check.
 *
 * @param <T> the type of the value. It stays an {@link Argument} if only the data can judge it
 */
public final class Option<T> {
  /** Hosts pass numbers as doubles, which hold whole numbers up to this size. */
  private static final long LARGEST_SEED = 1L << 53;

  /** Closer to 0 or 1 than this, no sample within the limit on rows has a point in the tail. */
  private static final double THINNEST_TAIL = 1e-9;

  /** Fewer samples would leave the first critical value to one or two false alarms. */
  private static final int LEAST_SAMPLES = 10;

  // Fits and calibrations
  public static final Option<double[]> TAU = of("tau", new double[] {0.5}, Option::fittedLevels);
  public static final Option<Integer> DEGREE =
      new Option<>(
          "degree", 1, (given, predictors) -> (int) given.whole(0, highestDegree(predictors)));
  public static final Option<Kernel> KERNEL = choice("kernel", Kernel.EPANECHNIKOV);
  public static final Option<Loss> LOSS = choice("loss", Loss.CHECK);
  public static final Option<Long> SEED =
      of("seed", 1L, given -> given.whole(-LARGEST_SEED, LARGEST_SEED));
  public static final Option<Integer> THREADS =
      count("threads", Processors.allowed(System::getenv), 1, Limits.THREADS);

  // Fits. A scale or a period of 0 stands for none.
  public static final Option<Method> METHOD = choice("method", Method.BLEND);
  public static final Option<Bandwidth> BANDWIDTH =
      of("bandwidth", new Bandwidth(BandwidthRule.YU_JONES, 0), Option::bandwidth);
  public static final Option<Double> SCALE = of("scale", 0.0, Argument::positive);
  public static final Option<double[]> PERIOD =
      new Option<>("period", new double[0], Option::periods);
  public static final Option<Boolean> NONCROSSING = of("noncrossing", true, Argument::flag);

  public static final Option<List<ShapeSigns>> SHAPE =
      new Option<>("shape", List.of(), ShapeSigns::parse);
  public static final Option<double[]> BOUNDS =
      of(
          "bounds",
          new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY},
          Option::bounds);

  public static final Option<Boolean> ADDITIVE = of("additive", false, Argument::flag);
  public static final Option<Link> LINK = choice("link", Link.AUTO);
  public static final Option<Missing> MISSING = choice("missing", Missing.DROP);

  public static final Option<Double> SMOOTHNESS =
      of(
          "smoothness",
          1.0,
          given ->
              given.number(factor -> factor >= 0.1 && factor <= 10, "one number from 0.1 to 10"));
  public static final Option<List<BreakPlaces>> BREAKS =
      new Option<>("breaks", List.of(), BreakPlaces::parse);

  public static final Option<Interactions> INTERACTIONS =
      new Option<>("interactions", Interactions.NONE, Interactions::parse);

  // Calibrations
  public static final Option<double[]> BANDWIDTHS = of("bandwidths", new double[0], Option::ladder);
  public static final Option<Double> ALPHA = of("alpha", 0.25, Argument::positive);
  public static final Option<Double> R =
      of(
          "r",
          0.5,
          given -> given.number(r -> r > 0 && r <= 10, "one number above 0 and at most 10"));
  public static final Option<Noise> NOISE = choice("noise", Noise.ALD);
  public static final Option<Integer> SAMPLES =
      count("samples", 10_000, LEAST_SAMPLES, Limits.SAMPLES);
  public static final Option<Argument> AT = raw(new Argument("at", null));

  // Queries
  public static final Option<Argument> DERIV = raw(Argument.of("deriv", 0));
  public static final Option<Double> CONFIDENCE =
      of(
          "level",
          0.95,
          given -> given.number(c -> c > 0 && c < 1, "one number strictly between 0 and 1"));
  public static final Option<BandType> TYPE = choice("type", BandType.POINTWISE);
  public static final Option<Extrapolation> EXTRAPOLATE =
      choice("extrapolate", Extrapolation.CONSTANT);

  /** No levels stand for those of the fit. */
  public static final Option<double[]> ASKED_TAU =
      of("tau", new double[0], given -> levels(given, Limits.ASKED_LEVELS));

  public static final Option<Tail> TAIL = choice("tail", Tail.NEARER);

  public static final Option<Boolean> AVERAGE = of("average", false, Argument::flag);
  public static final Option<Argument> VERSUS = raw(new Argument("versus", null));
  public static final Option<Hypothesis> HYPOTHESIS = choice("hypothesis", Hypothesis.FLAT);
  public static final Option<Boolean> TESTS = of("tests", false, Argument::flag);

  // Applications
  public static final Option<Rescaling> MARGINS = choice("margins", Rescaling.STANDARD);
  public static final Option<Integer> LAGS = count("lags", 3, 1, 30);

  // These travel apart from the others, and are here for the messages that list what is accepted.
  static final Option<Argument> CALIBRATION = raw(new Argument("calibration", null));
  static final Option<Argument> WEIGHTS = raw(new Argument("weights", null));
  static final Option<Argument> BY = raw(new Argument("by", null));
  static final Option<Argument> CLUSTER = raw(new Argument("cluster", null));
  static final Option<Argument> TIME = raw(new Argument("time", null));
  static final Option<Argument> PROGRESS = raw(new Argument("progress", null));

  /** Turns what was given into a value, or refuses it. */
  interface Check<T> {
    T apply(Argument given, int predictors);
  }

  public final String name;
  final T fallback;
  final Check<T> check;

  private Option(String name, T fallback, Check<T> check) {
    this.name = name;
    this.fallback = fallback;
    this.check = check;
  }

  private static <T> Option<T> of(String name, T fallback, Function<Argument, T> check) {
    return new Option<>(name, fallback, (given, predictors) -> check.apply(given));
  }

  private static <E extends Enum<E>> Option<E> choice(String name, E fallback) {
    return of(name, fallback, given -> given.choice(fallback.getDeclaringClass()));
  }

  private static Option<Integer> count(String name, int fallback, int least, int most) {
    return of(name, fallback, given -> (int) given.whole(least, most));
  }

  private static Option<Argument> raw(Argument fallback) {
    return of(fallback.name(), fallback, given -> given);
  }

  static int highestDegree(int predictors) {
    return predictors == 1 ? Polynomial.MOST_TERMS - 1 : Quadratics.HIGHEST_DEGREE;
  }

  private static double[] levels(Argument given, int most) {
    double[] levels = given.numbers("the number of levels in tau", most);
    given.require(
        levels.length > 0 && Arrays.stream(levels).allMatch(tau -> tau > 0 && tau < 1),
        "one or more numbers strictly between 0 and 1");
    given.require(
        Arrays.stream(levels).allMatch(tau -> tau >= THINNEST_TAIL && tau <= 1 - THINNEST_TAIL),
        "no closer to 0 or 1 than the limit of 1e-9");
    return levels;
  }

  private static double[] fittedLevels(Argument given) {
    double[] levels = levels(given, Limits.LEVELS);
    given.require(
        Numbers.thinned(Numbers.sorted(levels), 0).length == levels.length, "free of repeats");
    return levels;
  }

  private static Bandwidth bandwidth(Argument given) {
    return given.isText()
        ? new Bandwidth(given.choice(BandwidthRule.class), 0)
        : new Bandwidth(
            null,
            given.number(
                Argument::isModeratePositive, "one positive number, \"yu-jones\" or \"cai-xu\""));
  }

  private static double[] periods(Argument given, int predictors) {
    if (predictors == 1) {
      return new double[] {given.positive()};
    }
    double[] periods =
        Arrays.stream(given.column().values())
            .map(period -> Double.isNaN(period) ? 0 : period)
            .toArray();
    given.require(
        periods.length == predictors
            && Arrays.stream(periods)
                .allMatch(period -> period == 0 || Argument.isModeratePositive(period)),
        predictors + " numbers, one for each predictor: positive, or missing for none");
    return periods;
  }

  /** A missing bound is none. */
  private static double[] bounds(Argument given) {
    String wanted =
        "two numbers, the lowest and the highest possible y, of which the first is smaller";
    given.require(!given.isText() && given.column().size() == 2, wanted);
    double[] ends = given.column().values();
    double[] bounds =
        Numbers.tabulate(2, i -> Double.isNaN(ends[i]) ? BOUNDS.fallback[i] : ends[i]);
    given.require(bounds[0] < bounds[1], wanted);
    return bounds;
  }

  private static double[] ladder(Argument given) {
    double[] steps = given.numbers("the number of bandwidths", Limits.BANDWIDTHS);
    given.require(
        steps.length >= 2
            && IntStream.range(0, steps.length)
                .allMatch(
                    k ->
                        Argument.isModeratePositive(steps[k])
                            && (k == 0 || steps[k] > steps[k - 1])),
        "two or more positive numbers in increasing order");
    return steps;
  }
}
