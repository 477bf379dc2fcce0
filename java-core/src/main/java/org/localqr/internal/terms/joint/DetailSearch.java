package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Narrows the smoothing of a sum's curves where {@link WindowTests} reject them, and finds their
 * jumps. Each curve is built anew on its partial residuals, one {@link Detail} at a time. The curve
 * that gains most goes first, so that no other takes what it explains better.
 */
public final class DetailSearch {
  /** With fewer values of x, the waves can take any shape. */
  private static final int LEAST_VALUES = 5;

  /**
   * A curve grows to about this many columns, and all by the next, which bounds the time of a step.
   */
  private static final int MOST_COLUMNS = 80;

  private static final int ALL_COLUMNS = 240;

  /** Twice the waves must gain this much log-likelihood. */
  private static final double DOUBLING = 1;

  /**
   * Bends may have taken part of a detail, so a curve is also tested with them this much stiffer.
   */
  private static final double[] STIFFER = {1, 30, 1000};

  /** Lines have a prior variance of this many times the mean square of the residuals. */
  private static final double VAGUE = 10;

  /** The critical values are for this many curves, and rise with the log of more. */
  private static final double USUAL_CURVES = 5;

  /** Log odds are cut here, so that their exponential stays finite. */
  private static final double SURE = 20;

  private record Result(CurveFit fit, double score, double gain, int added) {}

  private final Sum sum;
  private final Scores scores;
  private final double[] pulls;
  private final int[] curves;

  private DetailSearch(Sum sum, Scores scores) {
    this.sum = sum;
    this.scores = scores;
    pulls = scores.at(sum.values);
    curves =
        IntStream.range(0, sum.terms.size())
            .filter(j -> sum.terms.get(j).curve != null)
            .filter(j -> sum.terms.get(j).bins.occupied().length >= LEAST_VALUES)
            .toArray();
  }

  /**
   * Replaces terms, and says whether it did.
   *
   * @param weights of the rows, as their bins were given them
   */
  public static boolean refine(Sum sum, Scores scores, double[] weights, Job job) {
    DetailSearch search = new DetailSearch(sum, scores);
    int[] curves = search.curves;
    List<Result> results =
        job.map(curves.length, (i, own) -> search.search(curves[i], MOST_COLUMNS, own));
    boolean hasChanged = false;
    int left = ALL_COLUMNS;
    for (int i : Numbers.ascending(results.stream().mapToDouble(r -> -r.gain).toArray())) {
      CurveBasis present = sum.terms.get(curves[i]).curve;
      Result result = results.get(i);
      if (result.added > left || (hasChanged && !result.fit.curve.equals(present))) {
        result = search.search(curves[i], Math.min(left, MOST_COLUMNS), job);
      }
      left -= result.added;
      if (!result.fit.curve.equals(present)) {
        search.install(curves[i], result.fit, weights);
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  /**
   * For each term at its places, the variance that it owes to details which the tests neither found
   * nor ruled out. It is the mean square by which they would move the curve, weighted by their
   * posterior chances (Buckland, Burnham and Augustin 1997). Here a curve is as likely to have one
   * more detail as not, where the estimate asks for proof.
   */
  static double[][] overlooked(Sum sum, Scores scores, Job job) {
    DetailSearch search = new DetailSearch(sum, scores);
    double[][] variances =
        sum.terms.stream().map(term -> new double[term.bins.size()]).toArray(double[][]::new);
    job.forEach(
        search.curves.length,
        i -> search.overlooked(search.curves[i], variances[search.curves[i]]));
    return variances;
  }

  private void overlooked(int j, double[] variances) {
    Term term = sum.terms.get(j);
    CurveBasis curve = Objects.requireNonNull(term.curve);
    CurveFit.Residuals residuals = residuals(j);
    double vague = vague(j, residuals);
    CurveFit fit =
        new CurveFit(residuals, curve, term, Numbers.filled(curve.details().size(), vague), vague);
    double[] present = term.bins.centred(fit.fitted());
    double total = 1;
    for (Map.Entry<CurveFit, Double> rival :
        rivals(fit, vague, term.columns() + MOST_COLUMNS, WindowTests.CRITICAL)) {
      double odds =
          Math.exp(
              Math.min(
                  rival.getKey().evidence - fit.evidence - rival.getValue() + WindowTests.CRITICAL,
                  SURE));
      double[] other = term.bins.centred(rival.getKey().fitted());
      for (int knot = 0; knot < term.bins.knots.length; knot++) {
        variances[knot] += odds * Numbers.square(other[knot] - present[knot]);
      }
      total += odds;
    }
    double all = total;
    Arrays.setAll(variances, knot -> variances[knot] / all);
  }

  private CurveFit.Residuals residuals(int j) {
    TermBins bins = sum.terms.get(j).bins;
    double unit = 1 / (scores.variance() * sum.designEffects[j]);
    double[] present = sum.part(j);
    double[] totals = bins.gather(scores.products().weights);
    double[] own = bins.gather(pulls);
    double[] precisions = Numbers.tabulate(own.length, i -> unit * totals[i]);
    double[] sums = Numbers.tabulate(own.length, i -> precisions[i] * present[i] + unit * own[i]);
    return new CurveFit.Residuals(bins, precisions, sums);
  }

  private double vague(int j, CurveFit.Residuals residuals) {
    double[] present = sum.part(j);
    return VAGUE
        * (residuals.bins().meanProduct(present, present)
            + sum.rows / sum.designEffects[j] / Numbers.sum(residuals.precisions()));
  }

  private Result search(int j, int room, Job job) {
    Term term = sum.terms.get(j);
    TermBins bins = term.bins;
    CurveFit.Residuals residuals = residuals(j);
    double vague = vague(j, residuals);
    CurveBasis plain = Objects.requireNonNull(term.curve).plain(bins);
    CurveFit first =
        new CurveFit(
            residuals,
            plain,
            plain.term(bins),
            Numbers.filled(plain.details().size(), vague),
            vague);
    Result best = new Result(first, first.evidence, 0, 0);
    int most = first.term.columns() + room;
    double before = Double.NEGATIVE_INFINITY;
    while (best.score > before && best.fit.term.columns() < most) {
      job.checkCancelled();
      Result last = best;
      before = last.score;
      double paid = last.fit.evidence - last.score;
      for (Map.Entry<CurveFit, Double> rival : rivals(last.fit, vague, most, 0)) {
        double score = rival.getKey().evidence - paid - rival.getValue();
        best =
            score > best.score
                ? new Result(
                    rival.getKey(),
                    score,
                    score - first.evidence,
                    rival.getKey().term.columns() - first.term.columns())
                : best;
      }
    }
    return best;
  }

  /**
   * Fits with one more detail or with more waves, each with the critical value that it must pass. A
   * window may miss it by {@code slack}.
   */
  private List<Map.Entry<CurveFit, Double>> rivals(
      CurveFit fit, double vague, int most, double slack) {
    List<Map.Entry<CurveFit, Double>> rivals = new ArrayList<>();
    CurveBasis curve = fit.curve;
    TermBins bins = fit.term.bins;
    double multiplicity = Math.log(Math.max(1, curves.length / USUAL_CURVES));
    Map<Class<?>, WindowTests.Finding> strongest = new LinkedHashMap<>();
    boolean isBent = fit.evidence - fit.likelihood.logBayesFactor(fit.stiffer(STIFFER[2])) > 1;
    for (int s = 0; s < (isBent ? STIFFER.length : 1); s++) {
      double[] variances = fit.stiffer(STIFFER[s]);
      double lost = fit.evidence - fit.likelihood.logBayesFactor(variances);
      for (WindowTests.Finding found :
          new WindowTests(fit, variances, multiplicity, sum.rows).findings()) {
        strongest.merge(
            found.detail().getClass(),
            new WindowTests.Finding(
                found.detail(), found.size(), found.criticalValue(), found.margin() - lost),
            (first, second) -> second.margin() > first.margin() + 1e-6 ? second : first);
      }
    }
    for (WindowTests.Finding found : strongest.values()) {
      // Noise nearly passes in some narrow window of most curves, so more waves stand for such
      // bumps.
      if (found.margin() > (found.detail() instanceof Detail.Bump ? 0 : -slack)) {
        CurveBasis more =
            curve.with(
                curve.waves(),
                Stream.concat(curve.details().stream(), Stream.of(found.detail())).toList());
        List<Component> components = new ArrayList<>(fit.term.components);
        components.add(more.component(found.detail(), bins));
        double[] sizes = Numbers.joined(fit.sizes, new double[] {found.size()});
        Term term = new Term(bins, components, more, false);
        rivals.add(
            Map.entry(
                new CurveFit(fit.residuals, more, term, sizes, vague), found.criticalValue()));
      }
    }
    int waves = Math.min(2 * curve.waves(), bins.occupied().length / 2 * 2 - 2);
    boolean mayNeedMore = isBent || !rivals.isEmpty();
    if (mayNeedMore
        && waves > curve.waves()
        && fit.term.columns() + waves - curve.waves() <= most) {
      CurveBasis more = curve.with(waves, curve.details());
      rivals.add(
          Map.entry(
              new CurveFit(fit.residuals, more, more.term(bins), fit.sizes, vague), DOUBLING));
    }
    return rivals;
  }

  private void install(int j, CurveFit fit, double[] weights) {
    double[] mean = fit.likelihood.posteriorMean(fit.variances);
    int size = mean.length - 1;
    double[] fitted = fit.fitted();
    List<Detail> details = new ArrayList<>();
    DoubleStream.Builder knots = DoubleStream.builder();
    for (Detail detail : fit.curve.details()) {
      if (detail instanceof Detail.Jump jump && fit.curve.smoothing().findsBreaks()) {
        Detail.Jump sharp = amongRows(j, jump, fitted);
        knots.add(sharp.below()).add(sharp.above());
        details.add(sharp);
      } else {
        details.add(detail);
      }
    }
    Term term =
        fit.curve
            .with(fit.curve.waves(), details)
            .term(fit.term.bins.with(knots.build().toArray(), weights));
    double[] before = sum.values.clone();
    double designEffect = sum.designEffects[j];
    double[] variances = Numbers.tabulate(size, k -> fit.variances[k] / designEffect);
    sum.replace(j, term, Arrays.copyOf(mean, size), variances, mean[size]);
    double[] rowWeights = scores.products().weights;
    Arrays.setAll(pulls, row -> pulls[row] - rowWeights[row] * (sum.values[row] - before[row]));
  }

  /** The test places a jump between knots. This places it between the rows around them. */
  private Detail.Jump amongRows(int j, Detail.Jump jump, double[] fitted) {
    TermBins bins = sum.terms.get(j).bins;
    int low = Arrays.binarySearch(bins.knots, jump.below());
    int high = Arrays.binarySearch(bins.knots, jump.above());
    double from = bins.knots[Math.max(0, low - 1)];
    double to = bins.knots[Math.min(bins.knots.length - 1, high + 1)];
    double[] x = bins.x;
    int[] rows =
        IntStream.range(0, x.length)
            .filter(row -> x[row] >= from && x[row] <= to)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> x[row]))
            .mapToInt(row -> row)
            .toArray();
    double[] present = sum.part(j);
    double[] weights = scores.products().weights;
    double middle = (fitted[low] + fitted[high]) / 2;
    double rise = fitted[high] - fitted[low];
    Detail.Jump best = jump;
    double least = Double.POSITIVE_INFINITY;
    double loss = 0;
    for (int i = 0; i + 1 < rows.length; i++) {
      int row = rows[i];
      loss += rise * (pulls[row] + weights[row] * (bins.valueAt(present, x[row]) - middle));
      if (x[row] < x[rows[i + 1]] && loss < least) {
        least = loss;
        best = new Detail.Jump(x[row], x[rows[i + 1]]);
      }
    }
    return best;
  }
}
