package org.localqr.internal.blend.dependence;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.Folds;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.dependence.BlockCorrelation;
import org.localqr.internal.dependence.Blocks;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.dependence.Timeline;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * What the clusters and times of some rows mean for a blend. Each row's weight is divided by its
 * design effect (Kish 1965), so that every test and standard error sees only the evidence that
 * there is. Dependent rows are also held out together, in {@link Blocks}.
 */
public final class Dependence {

  /** Below this z-score for a correlation of the residuals, the rows are fitted as independent. */
  private static final double EVIDENCE = 2;

  /**
   * The first spread follows the absolute residuals, and so hides part of their correlation. What
   * is left is multiplied by this.
   */
  private static final double HIDDEN = 2;

  /** E|e| / sd(|e|) for normal noise. */
  private static final double SIZE_SIGNAL = 1.32;

  /** The first fit cuts the rows into about 1.5 √n blocks, so that they are both long and many. */
  private static final double CAUTIOUS_BLOCKS = 1.5;

  /** The fit is repeated while that raises the design effect by this factor. */
  private static final double GROWTH = 1.5;

  /** Each repeat costs a round of the pilot. */
  private static final int MOST_REPEATS = 3;

  /**
   * If held-out residuals are this many times the differences between neighbours, the fit has
   * followed correlated noise.
   */
  private static final double ROUGH = 1.6;

  private final Bins bins;
  private final Timeline timeline;

  /**
   * The bins to fit, and how their rows were found to depend on each other.
   *
   * @param appliedDesignEffect the design effect by which the weights of the bins were divided
   * @param spreadDesignEffect the design effect of the absolute residuals, over that
   * @param roughness the size of the noise, over its size as judged from neighbouring rows
   */
  public record Finding(
      Bins bins, double appliedDesignEffect, double spreadDesignEffect, double roughness) {
    public static Finding independent(Bins bins) {
      return new Finding(bins, 1, 1, 1);
    }
  }

  /**
   * The design effect for one level.
   *
   * @param near within a window
   * @param shared the variance, in units of that of one row, that blocks add which reach beyond any
   *     window
   */
  public record OfLevel(double near, double shared) {
    public static final OfLevel INDEPENDENT = new OfLevel(1, 0);
  }

  /**
   * The residuals of the {@link #cautious} fit, in units of the spread between neighbours.
   *
   * @param fitted from the fit to all rows, which can hide a correlation but not invent one
   * @param unbiased half held out, so that they have the size and the correlation of the noise
   */
  public record Residuals(double[] fitted, double[] unbiased) {}

  /** The rows of the bins must have a cluster or a time. */
  public Dependence(Bins bins) {
    this.bins = bins;
    timeline = new Timeline(Objects.requireNonNull(bins.sample.clusterTime()), bins.copies);
  }

  /** Bins for a first fit, whose folds are blocks so long that it follows only very slow noise. */
  public Finding cautious() {
    Blocks blocks = timeline.blocks(cautiousScale());
    return Finding.independent(bins.recounted(bins.sample, Folds.ofBlocks(blocks.ofRows(), 1)));
  }

  private int cautiousScale() {
    double rows = Math.sqrt((double) timeline.rows() / bins.copies) / CAUTIOUS_BLOCKS;
    return BlockCorrelation.scaleOf(timeline, rows * bins.copies);
  }

  /** The evidence, as a normal score, that the residuals of that fit are correlated. */
  public double evidence(Residuals residuals) {
    BlockCorrelation.Evidence evidence =
        correlation(ResidualScores.clipped(residuals.fitted)).evidence();
    return evidence.isOfMisfit() ? 0 : evidence.ofDependence();
  }

  /** Measures the dependence. {@code fit} gives the residuals of a pilot's first round. */
  public Finding find(Function<Finding, Residuals> fit, Job job) {
    if (timeline.isInOrder() && NarrowPeaks.areIn(bins.sample.y())) {
      return Finding.independent(bins);
    }
    Residuals residuals = fit.apply(cautious());
    List<double[]> scores =
        job.map(
            2,
            (i, share) -> ResidualScores.clipped(i == 0 ? residuals.fitted : residuals.unbiased));
    double[] fitted = scores.get(0);
    double[] unbiased = scores.get(1);
    List<BlockCorrelation.Evidence> evidence =
        job.map(2, (i, share) -> correlation(i == 0 ? fitted : sizes(fitted)).evidence());
    // A correlation in only some stretches is a missed feature. Clusters are too uneven for that
    // test.
    if (!timeline.isTop(0) && evidence.get(0).isOfMisfit() && !isFollowedNoise(unbiased)) {
      return Finding.independent(bins);
    }
    List<BlockCorrelation.DesignEffect> both =
        job.map(
            2, (i, share) -> ifEvident(evidence.get(i), () -> i == 0 ? unbiased : sizes(unbiased)));
    BlockCorrelation.DesignEffect centre = both.get(0);
    BlockCorrelation.DesignEffect sizes = both.get(1);
    if (centre.near() == 1 && sizes.near() == 1) {
      return Finding.independent(bins);
    }
    Finding found = finding(centre, sizes, residuals, 1);
    // Noise that outlasts the blocks of a fit was partly followed. A fit that knows of it shows
    // more.
    boolean isSlow = centre.near() > 1 && !timeline.isTop(0) && centre.scale() >= cautiousScale();
    for (int repeat = 0; isSlow && repeat < MOST_REPEATS; repeat++) {
      Residuals again = fit.apply(found);
      BlockCorrelation.DesignEffect more =
          correlation(ResidualScores.clipped(again.unbiased)).designEffect();
      isSlow = more.near() > GROWTH * found.appliedDesignEffect;
      found =
          more.near() > found.appliedDesignEffect
              ? finding(more, sizes, again, found.roughness)
              : found;
    }
    return found;
  }

  /** Noise that the fit followed in places is uneven too, but is everywhere once it is held out. */
  private boolean isFollowedNoise(double[] unbiased) {
    return ResidualScores.typicalSize(unbiased) > ROUGH
        && !correlation(unbiased).evidence().isOfMisfit();
  }

  private Finding finding(
      BlockCorrelation.DesignEffect centre,
      BlockCorrelation.DesignEffect sizes,
      Residuals residuals,
      double roughness) {
    int scale = Math.max(centre.scale(), sizes.scale());
    return new Finding(
        bins.recounted(
            weighed(centre), Folds.ofBlocks(timeline.blocks(scale).ofRows(), centre.near())),
        centre.near(),
        Math.max(1, (1 + HIDDEN * (sizes.near() - 1)) / centre.near()),
        roughness * Math.max(1, ResidualScores.typicalSize(residuals.unbiased)));
  }

  /** From the residuals of the final pilot. A tail may cluster where the centre does not. */
  public OfLevel ofLevel(double[] residuals, double tau, Finding found, Job job) {
    List<BlockCorrelation.DesignEffect> both =
        job.map(
            2,
            (i, share) ->
                correlation(
                        i == 0 ? ResidualScores.clipped(residuals) : hitIndicators(residuals, tau))
                    .designEffect());
    BlockCorrelation.DesignEffect centre = both.get(0);
    BlockCorrelation.DesignEffect hitIndicators = both.get(1);
    // A change of the spread moves the share beyond a level as it would for normal noise.
    double z = Numbers.normalQuantile(tau);
    double spreadSensitivity =
        Numbers.square(z * Numbers.normalDensity(z) / SIZE_SIGNAL) / (tau * (1 - tau));
    double viaSpread =
        found.appliedDesignEffect * (1 + spreadSensitivity * (found.spreadDesignEffect - 1));
    double beyond =
        Math.max(centre.overall() - centre.near(), hitIndicators.overall() - hitIndicators.near());
    return new OfLevel(
        found.bins.folds.areInterleaved()
            ? 1
            : Math.max(Math.max(centre.near(), hitIndicators.near()), viaSpread),
        beyond * bins.copies / residuals.length);
  }

  private static double[] hitIndicators(double[] residuals, double tau) {
    double level = Numbers.quantileOfUnsorted(ResidualScores.probes(residuals), tau);
    return Numbers.tabulate(residuals.length, row -> residuals[row] <= level ? 1 : 0);
  }

  /** A row in a point mass has no noise to show, so it gets the mean size of the others. */
  private double[] sizes(double[] scores) {
    double sum = 0;
    int noisy = 0;
    for (int row = 0; row < scores.length; row++) {
      if (isNoisy(row)) {
        sum += Math.abs(scores[row]);
        noisy++;
      }
    }
    double mean = sum / Math.max(1, noisy);
    return Numbers.tabulate(scores.length, row -> isNoisy(row) ? Math.abs(scores[row]) : mean);
  }

  private boolean isNoisy(int row) {
    double[] y = bins.sample.y();
    return (row == 0 || y[row] != y[row - 1]) && (row + 1 == y.length || y[row] != y[row + 1]);
  }

  private BlockCorrelation.DesignEffect ifEvident(
      BlockCorrelation.Evidence evidence, Supplier<double[]> scores) {
    return evidence.ofDependence() > EVIDENCE
        ? correlation(scores.get()).designEffect()
        : new BlockCorrelation.DesignEffect(0, 1, 1);
  }

  private BlockCorrelation correlation(double[] scores) {
    return new BlockCorrelation(timeline, bins.copies, scores);
  }

  /**
   * Divides each weight by 1 + c (m - 1), for a row with m rows of its block nearby in x. The
   * correlation c is set to give the measured design effect.
   */
  private SortedRows weighed(BlockCorrelation.DesignEffect designEffect) {
    Blocks blocks = timeline.blocks(designEffect.scale());
    int[] blockOf = blocks.ofRows();
    int[] neighbourCounts = timeline.neighbourCounts(designEffect.scale());
    double[] partners = blocks.partnerCounts();
    double[] others =
        Numbers.tabulate(
            neighbourCounts.length,
            row ->
                Math.max(
                    0, neighbourCounts[row] * (partners[row] + 1) / blocks.size(blockOf[row]) - 1));
    double perOther = (designEffect.near() - 1) * others.length / Math.max(1, Numbers.sum(others));
    return bins.sample.withWeights(
        Numbers.tabulate(
            others.length, row -> bins.sample.weight(row) / (1 + perOther * others[row])));
  }
}
