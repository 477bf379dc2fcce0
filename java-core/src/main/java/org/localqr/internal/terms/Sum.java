package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** A sum of one {@link Term} for each predictor, fitted by backfitting Newton steps. */
final class Sum {
  /** The shape of the noise is read from about this many rows. */
  static final int PROBES = 4096;

  /** No row counts as setting more than this share of its own fit. */
  private static final double MOST_LEVERAGE = 0.8;

  /** In the order of the predictors. */
  final List<Term> terms;

  /** At each row. */
  final double[] values;

  /** The share of each row's step that the sum follows. */
  private final double[] leverages;

  final Trends trends;
  private final List<Term> inTurn;
  private final double usual;
  private Setting setting;

  /** The parts of another sum, of which this one holds a multiple. */
  private List<double[]> guideParts = List.of();

  private @Nullable Tilt tilt;
  private boolean isSwept;
  private double constant;

  /** {@code usual} is the share of the terms that is expected to matter. */
  Sum(Setting setting, double start, double usual, IntPredicate isFree) {
    this.setting = setting;
    this.usual = usual;
    constant = start;
    terms = setting.axes().stream().map(Term::new).toList();
    inTurn = Arrays.stream(setting.order()).filter(isFree).mapToObj(terms::get).toList();
    trends = new Trends(inTurn, setting.rows(), usual);
    values = Numbers.tabulate(setting.size(), row -> start);
    leverages = new double[values.length];
  }

  /** Lets this sum hold a multiple of another, as a spread often grows with its centre. */
  Sum guidedBy(Sum guide) {
    guideParts = IntStream.range(0, terms.size()).mapToObj(guide::part).toList();
    tilt = new Tilt(Numbers.tabulate(values.length, row -> guide.values[row] - guide.constant));
    return this;
  }

  static double[] probes(double[] values) {
    return Numbers.evenlyAmong(values, Math.min(values.length, PROBES));
  }

  /** Learns how far rows repeat each other in each term, from the steps that they still ask for. */
  void allowFor(int[] blocks, Steps steps, Job job) {
    setting = setting.withBlocks(blocks);
    AxisDesignEffect designEffect = new AxisDesignEffect(blocks, steps);
    job.forEach(
        terms.size(), j -> terms.get(j).designEffect = designEffect.along(terms.get(j).axis));
  }

  /**
   * Lets every term take its part of the steps, and returns the gain as a log-likelihood.
   *
   * @param isRefined picks the terms that the blend looks at too
   */
  double sweep(Steps steps, Predicate<Term> isRefined, Job job) {
    double[] asked = steps.sizes().clone();
    double rows = setting.rows();
    Job quiet = job.quiet();
    takeMeanAndTilt(steps);
    trends.update(steps, rows, quiet);
    double[] chances = inTurn.stream().mapToDouble(term -> term.smooth.chance()).toArray();
    double prior = isSwept ? Shrinkage.prior(usual, chances) : usual;
    isSwept = true;
    for (int turn = 0; turn < inTurn.size(); turn++) {
      Term term = inTurn.get(turn);
      term.update(steps, rows, prior, job.share(turn, inTurn.size()));
      if (term.mayHaveDetail() && isRefined.test(term)) {
        term.refine(steps, setting, prior, quiet);
      }
    }
    updateLeverages(steps, quiet);
    double gain = 0;
    for (int row = 0; row < values.length; row++) {
      double taken = asked[row] - steps.sizes()[row];
      values[row] += taken;
      gain += steps.precisions()[row] * taken * taken / 2;
    }
    return gain;
  }

  /** Moves the one term along which far rows crowd most, if any. Says whether it did. */
  boolean follow(int[] far, double[] y, Job job) {
    double[] residuals = Numbers.tabulate(y.length, row -> y[row] - values[row]);
    List<OutlyingBins> found =
        inTurn.stream().map(term -> OutlyingBins.along(term.axis, far, residuals)).toList();
    OutlyingBins most = Collections.max(found, Comparator.comparingDouble(OutlyingBins::evidence));
    if (most.evidence() > 0) {
      inTurn.get(found.indexOf(most)).move(most.moves(), residuals, job);
      Arrays.setAll(values, row -> y[row] - residuals[row]);
    }
    return most.evidence() > 0;
  }

  private void takeMeanAndTilt(Steps steps) {
    double[] sizes = steps.sizes();
    double[] precisions = steps.precisions();
    double total = Numbers.sum(precisions);
    double mean = Numbers.dot(precisions, sizes) / total;
    constant += mean;
    Arrays.setAll(sizes, row -> sizes[row] - mean);
    if (tilt != null) {
      double designEffect = terms.stream().mapToDouble(term -> term.designEffect).max().orElse(1);
      constant += tilt.take(steps, setting.rows(), designEffect);
    }
  }

  private void updateLeverages(Steps steps, Job job) {
    Arrays.fill(leverages, 1 / Numbers.sum(steps.precisions()));
    for (Term term : inTurn) {
      double[] own = term.leverages();
      trends.addLeverages(term, own);
      term.axis.add(own, leverages, job);
    }
    Arrays.setAll(
        leverages, row -> Math.min(MOST_LEVERAGE, leverages[row] * steps.precisions()[row]));
  }

  /** Writes what the value of each row owes to the row itself, given the steps that are left. */
  void ownShares(Steps steps, double[] into) {
    Arrays.setAll(into, row -> steps.sizes()[row] * leverages[row] / (1 - leverages[row]));
  }

  /** The whole part of one predictor, at its bins. */
  double[] part(int axis) {
    double[] own = terms.get(axis).values();
    if (tilt == null) {
      return own;
    }
    double multiple = tilt.multiple();
    return Numbers.tabulate(own.length, bin -> own[bin] + multiple * guideParts.get(axis)[bin]);
  }

  /** What the parts must be added to. */
  double constant() {
    return constant;
  }
}
