package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.Method;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Break;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.inference.tests.Discontinuity;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The size of each jump and kink, as a {@link Discontinuity}. */
public final class BreakSizes {
  public static final List<Option<?>> OPTIONS = List.of(Option.CONFIDENCE, Option.THREADS);

  public static final List<String> COLUMNS =
      List.of("term", "x", "kind", "given", "tau", "estimate", "lower", "upper");

  /** With fewer rows beyond a level on one side of a break, its interval misses too often. */
  private static final double LEAST_TAIL_ROWS = 8;

  /**
   * A size rests mostly on the rows within this share of the range, where so many points look for
   * censoring.
   */
  private static final double NEAR = 0.1;

  private static final int PROBES = 20;

  private BreakSizes() {}

  public static void check(FitSpec spec, Options options) {
    OPTIONS.forEach(options::get);
    if (spec.get(Option.METHOD) != Method.BLEND) {
      throw new LqrException(
          "only the default method has breaks, but the fit has the method \""
              + Argument.label(spec.get(Option.METHOD))
              + "\"");
    }
  }

  public static Answer of(AnyFit fit, Options options, Job job) {
    check(fit.spec(), options);
    NamedColumns table =
        fit.byGroup(
            COLUMNS, (model, own) -> rows(model, 1 - options.get(Option.CONFIDENCE), own), job);
    return Answer.of(table, fit.data()).with("kind", kind -> kind == 0 ? "jump" : "kink");
  }

  private static List<double[]> rows(FittedModel fit, double risk, Job job) {
    Model model = fit.model();
    List<Break> breaks =
        model.breaks(job.part(0, 0.3)).stream()
            .sorted(Comparator.comparing(one -> !one.isJump()))
            .toList();
    if (breaks.isEmpty()) {
      return List.of();
    }
    Evidence.warnIfLittle(model, true, job);
    ScoredRows scored = model.scoredRows(model.rows().data(), job.part(0.3, 0.5));

    return job.part(0.5, 1)
        .map(
            breaks.size() * fit.levels(),
            (k, own) -> {
              Break one = breaks.get(k / fit.levels());
              int level = k % fit.levels();
              Discontinuity sides =
                  new Discontinuity(
                      scored,
                      level,
                      one.axis(),
                      distances(one, breaks, model.domain().periods()[one.axis()]));
              if (sides.tailRows() < LEAST_TAIL_ROWS) {
                own.warn(
                    "tail",
                    "few rows on one side of the break at "
                        + Numbers.show(one.x())
                        + " lie beyond the level "
                        + Numbers.show(fit.spec().levels()[level])
                        + ", so its interval may be too narrow");
              }
              int order = one.isJump() ? 0 : 1;
              double[] sizes = Numbers.filled(3, Double.NaN);
              if (sides.hasPlacesFor(order)) {
                double widening = widening(fit, one, level, own);
                sizes =
                    sizes(
                        sides.size(order), widening, risk, one.isGiven() ? 1 : model.rows().used());
              } else {
                own.warn(
                    "breaks",
                    "a break in "
                        + model.rows().data().describe(one.axis())
                        + " has too few distinct values on one side to be told from the curve, so its size is missing; lqr_contrast compares two values");
              }
              // A date is a whole day, and a break belongs to the piece on its right.
              boolean isDate =
                  Kind.of(model.rows().data().predictor(one.axis()).kind()) == Kind.DATE;
              return Numbers.joined(
                  new double[] {
                    fit.projection().axes()[one.axis()],
                    isDate ? Math.ceil(one.x()) : one.x(),
                    order,
                    one.isGiven() ? 1 : 0,
                    fit.spec().levels()[level]
                  },
                  sizes);
            });
  }

  /**
   * The estimate and its limits. A search over some places can only exaggerate a break, so the
   * limit towards 0 holds at all of them at once (Berk and others 2013).
   */
  private static double[] sizes(ReferenceEstimate plain, double widening, double risk, int places) {
    if (Double.isInfinite(widening)) {
      return new double[] {plain.value(), -widening, widening};
    }
    ReferenceEstimate size = plain.widened(widening);
    double[] limits = size.limits(size.value(), risk);
    double ofSearch =
        Math.sqrt(size.variance())
            * (Numbers.normalQuantile(risk / 2) - Numbers.normalQuantile(risk / 2 / places));
    return size.value() > 0
        ? new double[] {size.value(), limits[0] - ofSearch, limits[1]}
        : new double[] {size.value(), limits[0], limits[1] + ofSearch};
  }

  /** What censoring costs a break. It is infinite if the level is hidden anywhere near. */
  private static double widening(FittedModel fit, Break one, int level, Job job) {
    Domain domain = fit.model().domain();
    double reach = NEAR * (domain.highest()[one.axis()] - domain.lowest()[one.axis()]);
    double[] near = Numbers.grid(one.x() - reach, one.x() + reach, PROBES);
    HiddenLevels hidden =
        HiddenLevels.along(
                fit, new int[] {fit.projection().axes()[one.axis()]}, new Points(near), job)
            .warn(job);
    return IntStream.range(0, PROBES).anyMatch(i -> hidden.side(level, i) != 0)
        ? Double.POSITIVE_INFINITY
        : Math.max(hidden.widening(level, PROBES / 2 - 1), hidden.widening(level, PROBES / 2));
  }

  /** From a break, for the x up to the next ones. A break belongs to the piece on its right. */
  private static DoubleUnaryOperator distances(Break one, List<Break> all, double period) {
    DoubleUnaryOperator from =
        x -> period > 0 ? Math.IEEEremainder(x - one.x(), period) : x - one.x();
    double[] others =
        all.stream()
            .filter(other -> other.axis() == one.axis())
            .mapToDouble(Break::x)
            .map(from)
            .toArray();
    double lowest =
        Arrays.stream(others).filter(apart -> apart < 0).max().orElse(Double.NEGATIVE_INFINITY);
    double highest =
        Arrays.stream(others).filter(apart -> apart > 0).min().orElse(Double.POSITIVE_INFINITY);
    return from.andThen(apart -> apart >= lowest && apart < highest ? apart : Double.NaN);
  }
}
