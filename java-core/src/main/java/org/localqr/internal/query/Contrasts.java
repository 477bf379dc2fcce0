package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.BandType;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.DistributionLayout;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.inference.HalfWidths;
import org.localqr.internal.inference.JointUncertainty.Reading;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;

/** Differences between the levels at two sets of points, with their errors. */
public final class Contrasts {
  public static final List<Option<?>> OPTIONS =
      List.of(
          Option.CONFIDENCE,
          Option.TYPE,
          Option.DERIV,
          Option.AVERAGE,
          Option.VERSUS,
          Option.THREADS);

  /** The columns after those of the points. */
  public static final List<String> COLUMNS = List.of("tau", "estimate", "se", "lower", "upper");

  /** The error of an average is that of the fit, which this many of its rows tell. */
  private static final int AVERAGED_ROWS = 2000;

  /** A row costs a quadratic form, so a task has fewer of them than usual. */
  private static final int ROWS_PER_TASK = 256;

  /**
   * Two curves seldom have their sharpest bends at one row, and where they do the biases cancel.
   * Set on simulations.
   */
  private static final double SHARPNESS_OF_DIFFERENCE = 0.2;

  /** The slopes along many predictors share this many, so that they cost no more than a few do. */
  private static final int ALL_AVERAGED_ROWS = 6000;

  private final ContrastRows rows;
  private final Once<int[]> inOrder;
  private final ContrastErrors errors;
  private final double risk;
  private final boolean isUniform;

  private Contrasts(ContrastRows rows, Options options, int order, Job job) {
    this.rows = rows;
    inOrder = new Once<>(any -> rows.inOrder(IntStream.range(0, rows.size())));
    risk = 1 - options.get(Option.CONFIDENCE);
    isUniform = options.get(Option.TYPE) == BandType.UNIFORM;
    errors =
        new ContrastErrors(
            rows,
            order,
            !isUniform ? 0 : rows.reference() == null ? 1 : SHARPNESS_OF_DIFFERENCE,
            job);
  }

  /** The checks that need no data. Returns the order of the derivative. */
  public static int check(FitSpec spec, Options options) {
    OPTIONS.forEach(options::get);
    BandType type = options.get(Option.TYPE);
    options
        .argument(Option.TYPE)
        .require(type != BandType.PREDICTION, "\"pointwise\" or \"uniform\" for a contrast");
    options
        .argument(Option.TYPE)
        .require(
            type == BandType.POINTWISE || !options.get(Option.AVERAGE),
            "\"pointwise\" for an average, which is a single row");
    versus(spec, options);
    options.get(Option.DERIV).number(order -> order == 0 || order == 1, "0 or 1 for a contrast");
    return Predictions.order(spec, options);
  }

  private static int versus(FitSpec spec, Options options) {
    if (!options.has(Option.VERSUS)) {
      return -1;
    }
    String levels =
        Arrays.stream(spec.levels()).mapToObj(Numbers::show).collect(Collectors.joining(", "));
    if (spec.levels().length < 2) {
      throw new LqrException(
          "versus compares levels, but the fit has only one; fit several with tau");
    }
    return DistributionLayout.among(
        spec.levels(),
        options
            .get(Option.VERSUS)
            .number(
                tau -> DistributionLayout.among(spec.levels(), tau) >= 0,
                "one of the fitted levels (" + levels + ")"));
  }

  public static Answer of(
      AnyFit fit, Places at, @Nullable Places reference, Options options, Job job) {
    return of(fit, at, fit, reference, options, job);
  }

  /** The reference may be in another fit of the same predictors and levels. */
  public static Answer of(
      AnyFit fit, Places at, AnyFit other, @Nullable Places reference, Options options, Job job) {
    FitSpec spec = fit.spec();
    int order = check(spec, options);
    if (!Arrays.equals(spec.levels(), other.spec().levels())
        || !fit.data().names().equals(other.data().names())) {
      throw new LqrException("the group of reference was fitted with other levels or predictors");
    }
    Domain domain = fit.models().typical().domain();
    int[] axes =
        order == 0
            ? new int[] {Reading.VALUE}
            : IntStream.range(0, domain.predictors())
                .filter(axis -> !domain.isCategory(axis))
                .toArray();
    options.get(Option.DERIV).require(axes.length > 0, "0, as no predictor is a number");
    ContrastRows rows = ContrastRows.of(fit, at, other, reference);
    Contrasts contrasts = new Contrasts(rows, options, order, job.part(0, 0.7));
    boolean isAverage = options.get(Option.AVERAGE);
    List<double[]> table =
        job
            .part(0.7, 1)
            .map(
                axes.length * spec.levels().length,
                (k, own) -> {
                  int level = k % spec.levels().length;
                  ContrastErrors.Series series =
                      new ContrastErrors.Series(
                          level, versus(spec, options), axes[k / spec.levels().length]);

                  Function<double[], double[]> labelled =
                      sizes ->
                          Numbers.joined(
                              new double[] {spec.levels()[level]},
                              sizes,
                              new double[] {series.axis()});
                  return isAverage
                      ? contrasts.averages(
                          series,
                          Math.min(AVERAGED_ROWS, ALL_AVERAGED_ROWS / axes.length),
                          labelled,
                          own)
                      : contrasts.rows(series, labelled, own);
                })
            .stream()
            .flatMap(List::stream)
            .toList();
    List<String> names = new ArrayList<>(List.of("group"));
    IntStream.range(0, isAverage ? 0 : domain.predictors())
        .forEach(axis -> names.add(NamedColumns.numbered("x", axis)));
    names.addAll(COLUMNS);
    names.add("term");
    NamedColumns all = NamedColumns.ofRows(names, table);
    all = (isAverage ? rows.isByGroup() : fit.hasGroups()) ? all : all.without("group");
    return Answer.of(order > 0 && domain.predictors() > 1 ? all : all.without("term"), fit.data());
  }

  private IntStream known(ContrastErrors.Series series, boolean isSorted) {
    return (isSorted ? IntStream.of(inOrder.get()) : IntStream.range(0, rows.size()))
        .filter(row -> !Double.isNaN(errors.estimate(series, row)));
  }

  /** The estimate, its standard error and its limits. See {@link ContrastErrors#hidden}. */
  private static double[] sizes(
      double estimate, ReferenceEstimate reference, double risk, UnaryOperator<double[]> hidden) {
    double[] limits = reference.limits(estimate, risk);
    double[] further = hidden.apply(new double[] {estimate - limits[0], limits[1] - estimate});
    return new double[] {
      estimate,
      reference.error(estimate) + Math.max(further[0], further[1]),
      limits[0] - further[0],
      limits[1] + further[1]
    };
  }

  private ReferenceEstimate ofRows(
      ContrastErrors.Series series, int[] some, IntToDoubleFunction multiple) {
    return series.level() == series.versus()
        ? ReferenceEstimate.ZERO
        : errors.of(series, some, multiple);
  }

  private List<double[]> rows(
      ContrastErrors.Series series, Function<double[], double[]> labelled, Job job) {
    int[] known = known(series, isUniform).toArray();
    ReferenceEstimate[] references = new ReferenceEstimate[rows.size()];
    job.forRanges(
        known.length,
        ROWS_PER_TASK,
        (from, to) ->
            IntStream.range(from, to)
                .forEach(
                    i -> references[known[i]] = ofRows(series, new int[] {known[i]}, one -> 1)));
    double own = isUniform ? riskPerRow(series, known, references, job.quiet()) : risk;
    double[][] table = new double[rows.size()][];
    job.quiet()
        .forRows(
            table.length,
            (from, to) -> {
              for (int row = from; row < to; row++) {
                double group = rows.at().groups()[row];
                table[row] =
                    Numbers.joined(
                        new double[] {group >= 0 ? group : Double.NaN},
                        rows.at().points().get(row),
                        labelled.apply(sizes(series, row, references[row], own)));
              }
            });
    return List.of(table);
  }

  private double[] sizes(
      ContrastErrors.Series series, int row, @Nullable ReferenceEstimate reference, double risk) {
    return reference == null
        ? Numbers.filled(4, Double.NaN)
        : sizes(
            errors.estimate(series, row),
            reference,
            risk,
            reaches -> errors.hidden(series, new int[] {row}, one -> 1, reaches));
  }

  /**
   * The tube formula along the rows in order, which bounds the risk along any path (Hunter 1976),
   * or else Bonferroni's.
   */
  private double riskPerRow(
      ContrastErrors.Series series, int[] known, ReferenceEstimate[] references, Job job) {
    int[] path = Arrays.stream(known).filter(row -> references[row].variance() > 0).toArray();
    double[] angles = new double[Math.max(1, path.length)];
    job.forRanges(
        path.length,
        ROWS_PER_TASK,
        (from, to) -> {
          for (int i = Math.max(1, from); i < to; i++) {
            double apart =
                ofRows(series, new int[] {path[i - 1], path[i]}, k -> 1 - 2 * k).variance();
            angles[i] =
                HalfWidths.angle(
                    references[path[i - 1]].variance(), references[path[i]].variance(), apart);
          }
        });
    return Math.max(HalfWidths.riskPerPoint(Numbers.sum(angles), risk), risk / angles.length);
  }

  private List<double[]> averages(
      ContrastErrors.Series series, int most, Function<double[], double[]> labelled, Job job) {
    Map<Double, List<Integer>> parts =
        known(series, true)
            // A gap has no slope.
            .filter(
                row ->
                    series.axis() == Reading.VALUE
                        || !Double.isNaN(rows.at().points().columns()[series.axis()][row]))
            .boxed()
            .collect(
                Collectors.groupingBy(
                    row -> rows.isByGroup() ? rows.at().groups()[row] : 0,
                    TreeMap::new,
                    Collectors.toList()));
    if (parts.isEmpty()) {
      throw new LqrException(
          "no row of the contrast has a value to average: each lacks a predictor or a fitted group");
    }
    List<double[]> table = new ArrayList<>();
    parts.forEach(
        (group, own) -> {
          job.checkCancelled();
          int[] all = own.stream().mapToInt(row -> row).toArray();
          int count = Math.min(all.length, most);
          // Each stands for a run of the rows, with all their weight.
          int[] some = new int[count];
          double[] shares = new double[count];
          double sum = 0;
          for (int i = 0; i < all.length; i++) {
            int run = (int) ((long) i * count / all.length);
            some[run] =
                shares[run] == 0
                        || Numbers.scattered(i) * (shares[run] + rows.weights()[all[i]])
                            < rows.weights()[all[i]]
                    ? all[i]
                    : some[run];
            shares[run] += rows.weights()[all[i]];
            sum += rows.weights()[all[i]] * errors.estimate(series, all[i]);
          }
          double total = Numbers.sum(shares);
          double ofSome =
              Numbers.dot(shares, Numbers.tabulate(count, i -> errors.estimate(series, some[i])));
          ReferenceEstimate reference =
              ofRows(series, some, i -> shares[i] / total).plus((sum - ofSome) / total, 0);
          table.add(
              Numbers.joined(
                  new double[] {group},
                  labelled.apply(
                      sizes(
                          sum / total,
                          reference,
                          risk,
                          reaches ->
                              errors.hidden(
                                  series, all, i -> rows.weights()[all[i]] / total, reaches)))));
        });
    return table;
  }
}
