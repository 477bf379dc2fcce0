package org.localqr.internal.query;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.DistributionLayout;
import org.localqr.internal.distribution.StudentInterval;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;

/** The curves of any levels, whether they were fitted or not, and the intervals between them. */
final class Quantiles {
  /** The median, and the ends of the central 50%, 80%, 95% and 99%. */
  private static final double[] FAN = {0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995};

  private Quantiles() {}

  /** Whether any level is asked for that was not fitted. */
  static boolean areNew(FitSpec spec, Options options) {
    return Arrays.stream(options.get(Option.ASKED_TAU))
        .anyMatch(tau -> DistributionLayout.among(spec.levels(), tau) < 0);
  }

  /** As {@link Predictions#at}. */
  static double[][] at(Question question, double[] levels, Points points, int order) {
    Model model = question.model();
    int each = order == 0 ? 1 : points.columns().length;
    int[] fitted =
        Arrays.stream(levels)
            .mapToInt(tau -> DistributionLayout.among(model.spec().levels(), tau))
            .toArray();
    boolean anyNew = Arrays.stream(fitted).anyMatch(level -> level < 0);
    double[][] results =
        anyNew
            ? unfitted(Distributions.of(question, false), levels, points, order)
            : new double[levels.length * each][];
    if (!anyNew || (order > 0 && Arrays.stream(fitted).anyMatch(level -> level >= 0))) {
      double[][] own =
          Predictions.at(model, points, order, Extrapolator.of(question), question.job());
      IntStream.range(0, results.length)
          .filter(i -> fitted[i / each] >= 0)
          .forEach(i -> results[i] = own[fitted[i / each] * each + i % each]);
    }
    return results;
  }

  private static double[][] unfitted(
      Distributions distributions, double[] levels, Points points, int order) {
    DistributionLayout.Level[] placed =
        Arrays.stream(levels)
            .mapToObj(distributions.distribution()::at)
            .toArray(DistributionLayout.Level[]::new);
    if (order == 0) {
      return distributions.quantiles(points, placed);
    }
    int predictors = points.columns().length;
    double[][] slopes = new double[levels.length * predictors][];
    for (int axis = 0; axis < predictors; axis++) {
      Points before = stepped(distributions.model().domain(), points, axis, -1);
      Points after = stepped(distributions.model().domain(), points, axis, 1);
      double[][] low = distributions.quantiles(before, placed);
      double[][] high = distributions.quantiles(after, placed);
      Bounds allowed = Bounds.slopes(distributions.model().spec(), axis);
      for (int k = 0; k < levels.length; k++) {
        double[] slope = new double[points.size()];
        slopes[k * predictors + axis] = slope;
        for (int i = 0; i < slope.length; i++) {
          double run = after.columns()[axis][i] - before.columns()[axis][i];
          slope[i] = run > 0 ? allowed.nearest((high[k][i] - low[k][i]) / run) : 0;
        }
      }
    }
    return slopes;
  }

  /** A step never crosses an end of the data, where the curve has a corner. */
  private static Points stepped(Domain domain, Points points, int axis, int sign) {
    if (domain.isCategory(axis)) {
      return points;
    }
    double lowest = domain.lowest()[axis];
    double highest = domain.highest()[axis];
    double step = domain.slopeStep() * (highest - lowest);
    double[][] columns = points.columns().clone();
    columns[axis] =
        Arrays.stream(columns[axis])
            .map(
                x -> {
                  double moved = x + sign * Math.max(step, Math.ulp(x));
                  if (domain.isBeyond(x, axis)) {
                    return x < lowest ? Math.min(moved, lowest) : Math.max(moved, highest);
                  }
                  return domain.periods()[axis] > 0 ? moved : Numbers.clamp(moved, lowest, highest);
                })
            .toArray();
    return new Points(columns);
  }

  static NamedColumns fan(Question question) {
    if (!question.fit().spec().isCurve()) {
      throw new LqrException("the fan chart is for fits with one predictor, and not additive ones");
    }
    AskedPoints points = question.points();
    double[][] found = at(question, FAN, points.known(), 0);
    new HiddenLevels(question.fit(), points.complete(), FAN, () -> found).warn(question.job());
    return points.table(FAN).with(Predictions.ESTIMATE, points.spread(found));
  }

  /** The median, between the limits that hold a new y with some chance. */
  static NamedColumns intervals(Question question) {
    AskedPoints points = question.points();
    Distributions free = Distributions.of(question, true);
    double[][] found = limits(free, points.known(), question.options().get(Option.CONFIDENCE));
    double[] half = {0.5};
    double[] median =
        Distributions.mayCross(question.model().spec())
            ? found[1]
            : at(question.part(1, 1), half, points.known(), 0)[0];
    double[][] lower = {Numbers.tabulate(median.length, i -> Math.min(found[0][i], median[i]))};
    double[][] upper = {Numbers.tabulate(median.length, i -> Math.max(found[2][i], median[i]))};
    double tail = (1 - question.options().get(Option.CONFIDENCE)) / 2;
    HiddenLevels hidden =
        new HiddenLevels(
                question.fit(),
                points.complete(),
                new double[] {tail, 1 - tail},
                () -> new double[][] {lower[0].clone(), upper[0].clone()})
            .warn(question.job());
    Bounds bounds = Bounds.values(question.model().spec());
    Arrays.setAll(lower[0], i -> bounds.nearest(hidden.limit(0, i, lower[0][i], lower[0][i], -1)));
    Arrays.setAll(upper[0], i -> bounds.nearest(hidden.limit(1, i, upper[0][i], upper[0][i], 1)));
    return points
        .table(half)
        .with(Predictions.ESTIMATE, points.spread(new double[][] {median}))
        .with("lower", points.spread(lower))
        .with("upper", points.spread(upper));
  }

  /** The lower limit, the median of the anchors, and the upper limit. */
  private static double[][] limits(Distributions free, Points points, double chance) {
    DistributionLayout layout = free.distribution();
    Anchors anchors = layout.anchors();
    double logit = anchors.conformal().lowerLogit(chance);
    StudentInterval.Correction student = anchors.conformal().student().at(chance);
    DistributionLayout.Level lower = layout.atLogit(logit);
    DistributionLayout.Level middle = layout.at(0.5);
    DistributionLayout.Level upper = layout.atLogit(-logit);
    double below = anchors.baseline().heightAt(logit) - anchors.baseline().heightAt(0);
    double above = anchors.baseline().heightAt(-logit) - anchors.baseline().heightAt(0);
    // A y that never changes its sign is taken to be unable to.
    double least = anchors.masses().value(anchors.range()[0]) >= 0 ? 0 : Double.NEGATIVE_INFINITY;
    double most = anchors.masses().value(anchors.range()[1]) <= 0 ? 0 : Double.POSITIVE_INFINITY;
    boolean hasShape = free.model().spec().has(Option.SHAPE);
    double score = Numbers.normalQuantile((1 + chance) / 2);
    Points inside = Bands.inside(free.model().domain(), points);
    double[][] found = new double[3][points.size()];
    free.forEach(
        points,
        (atPoint, i) -> {
          double median = atPoint.quantile(middle);
          // A shape rules out most of what a gap could hide, and the limits must keep it.
          double unseen = hasShape ? 0 : score * anchors.curves().gapError(inside.get(i));
          double low = atPoint.limit(lower, middle, below, hasShape, student);
          double high = atPoint.limit(upper, middle, above, hasShape, student);
          if (unseen > 0) {
            low = possible(layout, median - Math.hypot(median - low, unseen));
            high = possible(layout, median + Math.hypot(high - median, unseen));
          }
          found[0][i] = Math.max(least, low);
          found[1][i] = median;
          found[2][i] = Math.min(most, high);
        });
    return found;
  }

  /** The nearest value that y can have. */
  private static double possible(DistributionLayout layout, double wide) {
    return Numbers.clamp(layout.anchors().masses().nearest(wide), layout.lowest, layout.highest);
  }
}
