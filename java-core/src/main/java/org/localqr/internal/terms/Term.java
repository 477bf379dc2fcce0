package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.Folds;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.pilot.Breaks;
import org.localqr.internal.blend.pilot.LeastSquaresSmoother;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * One predictor's part of a {@link Sum}, at the bins of its axis. It is its {@link Trend}s, plus a
 * quick {@link Smooth}, plus what the blend adds to those.
 */
final class Term {
  /** With fewer bins, the cosines can take any shape. */
  private static final int LEAST_BLEND_BINS = 12;

  /**
   * The odds of the blend rise by a factor of e with each 1 / SHARPNESS of held-out log-likelihood.
   */
  private static final double SHARPNESS = 0.6;

  /** The blend starts with this loss, which is a prior weight. */
  private static final double BLEND_PENALTY = -1;

  /** A blend with less weight than this is not tried again. */
  private static final double LEAST_WEIGHT = 0.03;

  /** Held-out less fitted loss, for each degree of freedom, with four folds. */
  private static final double LOSS_PER_FREEDOM = 7 / 6.0;

  /** Bends with this chance are beyond doubt. */
  private static final double EVIDENT = 0.9;

  private static final int[] DEGREES = {0, 1, 2, 3};

  final Axis axis;

  /** How many rows are worth one independent row for this term. */
  double designEffect = 1;

  final List<Trend> trends;
  Smooth smooth;
  private double[] detail;
  private double detailLeverage;
  private @Nullable LeastSquaresSmoother blend;
  private double blendWeight = 1;

  /** What the rows have been given. */
  private double[] values;

  Term(Axis axis) {
    this.axis = axis;
    trends =
        axis instanceof NumberAxis numbers
            ? numbers.cosines.trends.stream().map(shape -> new Trend(this, shape)).toList()
            : List.of();
    smooth = Smooth.flat(axis.size);
    detail = new double[axis.size];
    values = new double[axis.size];
  }

  double[] values() {
    return values;
  }

  private double ofTrends(int bin) {
    double sum = 0;
    for (Trend trend : trends) {
      sum += trend.size * trend.shape[bin];
    }
    return sum;
  }

  private double[] trendsKept() {
    return trends.stream().mapToDouble(trend -> trend.kept).toArray();
  }

  /** Takes any change of the parts from what the rows still ask for. */
  void settle(double[] ofRows, Job job) {
    double[] before = values;
    values = Numbers.tabulate(axis.size, c -> ofTrends(c) + smooth.values()[c] + detail[c]);
    axis.subtractChange(before, values, ofRows, job);
  }

  /** The quick step. {@code prior} is the chance beforehand that there is anything to find. */
  void update(Steps steps, double rows, double prior, Job job) {
    if (blend != null && !(matters() && mayHaveDetail())) {
      // The blend will not look again, so its noise would stay, whatever the weights become.
      blend = null;
      detail = new double[axis.size];
      detailLeverage = 0;
      settle(steps.sizes(), job);
    }
    BinSteps asked = axis.gather(steps, job);
    if (axis instanceof NumberAxis numbers) {
      double[] sizes = numbers.cosines.takeTrends(smooth.values(), asked);
      IntStream.range(0, sizes.length).forEach(k -> trends.get(k).size += sizes[k]);
    }
    BinSteps own = asked.from(smooth.values(), designEffect);
    smooth =
        axis instanceof NumberAxis numbers
            ? numbers.cosines.fit(own, new double[trends.size()], rows / designEffect, prior)
            : Effects.fit(own, axis.counts, rows / designEffect, prior);
    settle(steps.sizes(), job);
  }

  /** Moves some bins, and has the blend look again. */
  void move(double[] moves, double[] ofRows, Job job) {
    double[] moved = axis instanceof NumberAxis ? detail : smooth.values();
    Arrays.setAll(moved, bin -> moved[bin] + moves[bin]);
    blendWeight = 1;
    settle(ofRows, job);
  }

  boolean isEvident() {
    return smooth.chance() > EVIDENT;
  }

  /** Whether the term is more likely than not to be anything but flat. */
  boolean matters() {
    return Arrays.stream(trendsKept()).reduce(smooth.chance(), Math::max) > 0.5
        || blendWeight > EVIDENT;
  }

  boolean mayHaveDetail() {
    return axis instanceof NumberAxis
        && axis.size >= LEAST_BLEND_BINS
        && blendWeight > LEAST_WEIGHT;
  }

  /** The thorough step: the blend and the cosines each fit the whole term, and are stacked. */
  void refine(Steps steps, Setting setting, double prior, Job job) {
    NumberAxis numbers = (NumberAxis) axis;
    Folds folds = numbers.foldsOf(designEffect > 1 ? setting.blocks() : null, designEffect);
    BinnedResponses responses = numbers.byFold(steps, values, folds, designEffect);
    LeastSquaresSmoother fitted = blendOf(numbers, responses, folds, setting, job);
    double[][] cosines = new double[Bins.ALL + 1][];
    double[][] blends = new double[Bins.ALL + 1][];
    double rows = setting.rows() / designEffect;
    for (int fold = 0; fold <= Bins.ALL; fold++) {
      cosines[fold] =
          numbers.cosines.fit(without(responses, fold), trendsKept(), rows, prior).values();
      blends[fold] = numbers.roll(fitted.without(fold));
    }
    double ofBlend = loss(responses, fold -> blends[fold]);
    double gain = loss(responses, fold -> cosines[fold]) - ofBlend;
    // Where few terms have bends, one that shows none to the cosines needs more proof.
    double penalty = BLEND_PENALTY + Math.log((1 - prior) / prior) * (1 - smooth.chance());
    blendWeight = ExponentialWeights.shares(new double[] {SHARPNESS * (penalty - gain), 0})[0];
    blend = fitted;
    BinSteps all = without(responses, Bins.ALL);
    double freedom = (ofBlend - loss(responses, fold -> blends[Bins.ALL])) / LOSS_PER_FREEDOM;
    smooth = numbers.cosines.fit(all, new double[trends.size()], rows, prior);
    double more =
        freedom - 1 - Numbers.sum(trendsKept()) - Numbers.dot(all.precisions(), smooth.leverages());
    detailLeverage = blendWeight * Math.max(0, more) / Numbers.sum(all.precisions());
    detail =
        Numbers.tabulate(
            axis.size,
            bin -> blendWeight * (blends[Bins.ALL][bin] - smooth.values()[bin] - ofTrends(bin)));
    settle(steps.sizes(), job);
  }

  private static LeastSquaresSmoother blendOf(
      NumberAxis axis, BinnedResponses responses, Folds folds, Setting setting, Job job) {
    LineBins bins = (LineBins) axis.unrolled.recounted(axis.unrolled.sample, folds);
    BinnedResponses unrolled =
        new BinnedResponses(
            Stream.of(responses.precision()).map(axis::unroll).toArray(double[][]::new),
            Stream.of(responses.weighted()).map(axis::unroll).toArray(double[][]::new));
    return new LeastSquaresSmoother(
        bins,
        unrolled,
        Breaks.find(bins, unrolled, job),
        DEGREES,
        WindowLayout.alongLine(setting.kernel()),
        Math.max(folds.leastRows(), bins.finestRows()),
        LeastSquaresSmoother.Use.CURVE,
        job);
  }

  private static BinSteps without(BinnedResponses responses, int left) {
    int size = responses.precision()[0].length;
    double[] sums = new double[size];
    double[] precisions = new double[size];
    for (int fold = 0; fold < Bins.FOLDS; fold++) {
      for (int bin = 0; bin < size && fold != left; bin++) {
        sums[bin] += responses.weighted()[fold][bin];
        precisions[bin] += responses.precision()[fold][bin];
      }
    }
    Arrays.setAll(sums, bin -> precisions[bin] > 0 ? sums[bin] / precisions[bin] : 0);
    return new BinSteps(sums, precisions);
  }

  /** As a negative log-likelihood, given the curve that each fold is held against. */
  private static double loss(BinnedResponses responses, IntFunction<double[]> curves) {
    double loss = 0;
    for (int fold = 0; fold < Bins.FOLDS; fold++) {
      double[] curve = curves.apply(fold);
      for (int bin = 0; bin < curve.length; bin++) {
        double precision = responses.precision()[fold][bin];
        if (precision > 0) {
          loss +=
              precision * Numbers.square(responses.weighted()[fold][bin] / precision - curve[bin]);
        }
      }
    }
    return loss / 2;
  }

  /** How far the term follows a row of precision 1 in each bin, apart from its trends. */
  double[] leverages() {
    return Numbers.tabulate(
        axis.size, c -> (smooth.leverages()[c] + detailLeverage) / designEffect);
  }

  /** At the bins, apart from those of its mean and its trends. */
  double[] variances() {
    if (blend == null || blendWeight <= LEAST_WEIGHT) {
      return smooth.variances();
    }
    double[] ofBlend = ((NumberAxis) axis).roll(blend.centredVariances(0));
    return Numbers.tabulate(
        axis.size, bin -> (1 - blendWeight) * smooth.variances()[bin] + blendWeight * ofBlend[bin]);
  }

  /** They have the jumps that the blend found. */
  TermKnots knots() {
    return axis.knots(blend == null ? new int[0] : blend.breaks.pieces());
  }
}
