package org.localqr.internal.blend.dependence;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.cells.Folds;
import org.localqr.internal.data.Links;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;

/**
 * What the clusters and times of some rows mean for a blend. Rows that repeat each other weigh
 * less, so every test and standard error sees the evidence that there is, and they are held out
 * together.
 */
public final class Dependence {
  /** Residuals are cut at this many spreads, so that no row decides a correlation. */
  private static final double CLIP = 2.5;

  /** The median size of normal noise, over its mean size. */
  private static final double MEDIAN_SIZE = 0.845;

  /** With less evidence than this normal score, the rows are fitted as independent ones. */
  private static final double EVIDENCE = 2;

  /**
   * The first spread follows the sizes of the residuals, and hides this much of their correlation.
   */
  private static final double HIDDEN = 2;

  /** The mean size of normal noise, over the standard deviation of its size. */
  private static final double SIZE_SIGNAL = 1.32;

  /** The first fit has this many spells for each root of the rows: both long ones and many. */
  private static final double CAUTIOUS_SPELLS = 1.5;

  /**
   * The fit is repeated while that raises the redundancy by this factor, and at most this often.
   */
  private static final double GROWTH = 1.5;

  private static final int MOST_REPEATS = 3;

  /**
   * Noise is at least this much larger than it seems between neighbours, if a fit can follow it.
   */
  private static final double ROUGH = 1.6;

  private final Cells cells;
  private final Timeline timeline;

  /**
   * The cells to fit, and how their rows were found to depend on each other.
   *
   * @param weighed the rows that count as one in the cells' weights
   * @param ofSpread how many times more the sizes of the residuals repeat each other
   * @param roughness the noise over what it seems to be from one row to the next
   */
  public record Finding(Cells cells, double weighed, double ofSpread, double roughness) {
    public static Finding independent(Cells cells) {
      return new Finding(cells, 1, 1, 1);
    }
  }

  /**
   * How many rows are worth one independent row for a level.
   *
   * @param near in a window
   * @param shared the variance, in those of one row, that spells which reach beyond any window add
   */
  public record OfLevel(double near, double shared) {
    public static final OfLevel INDEPENDENT = new OfLevel(1, 0);
  }

  /**
   * Those of the {@link #cautious} fit, in units of the spread between neighbours.
   *
   * @param fitted from the fit to all rows, which can hide a correlation but not invent one
   * @param unbiased partly held out, so that they have the size and the correlation of the noise
   */
  public record Residuals(double[] fitted, double[] unbiased) {}

  /** The rows of the cells must have links. */
  public Dependence(Cells cells) {
    this.cells = cells;
    timeline = new Timeline(Objects.requireNonNull(cells.sample.links()), cells.copies);
  }

  /** For each row, its spell: one long enough to hold the dependence that some residuals show. */
  public static int[] spellsOf(Links links, double[] residuals) {
    Timeline timeline = new Timeline(links, 1);
    int rung = new Correlation(timeline, 1, clipped(residuals)).redundancy().rung();
    return timeline.spells(rung).ofRows();
  }

  /** Cells for a first fit, whose spells are too long for it to follow any but very slow noise. */
  public Finding cautious() {
    Spells spells = timeline.spells(cautiousRung());
    return Finding.independent(cells.recounted(cells.sample, Folds.ofSpells(spells.ofRows(), 1)));
  }

  private int cautiousRung() {
    double rows = Math.sqrt((double) timeline.rows() / cells.copies) / CAUTIOUS_SPELLS;
    return Correlation.rungOf(timeline, rows * cells.copies);
  }

  /** The evidence, as a normal score, that the residuals of that fit are correlated. */
  public double evidence(Residuals residuals) {
    Correlation.Evidence evidence = correlation(clipped(residuals.fitted)).evidence();
    return evidence.isOfMisfit() ? 0 : evidence.ofDependence();
  }

  /** {@code fit} makes the first round of a pilot. */
  public Finding find(Function<Finding, Residuals> fit, Job job) {
    if (timeline.isInOrder() && Peaks.areIn(cells.sample.y())) {
      return Finding.independent(cells);
    }
    Residuals residuals = fit.apply(cautious());
    List<double[]> scores =
        job.map(2, (i, share) -> clipped(i == 0 ? residuals.fitted : residuals.unbiased));
    double[] fitted = scores.get(0);
    double[] unbiased = scores.get(1);
    List<Correlation.Evidence> evidence =
        job.map(2, (i, share) -> correlation(i == 0 ? fitted : sizes(fitted)).evidence());
    // Clusters differ too much from stretch to stretch for this to mean anything.
    if (!timeline.isTop(0) && evidence.get(0).isOfMisfit() && !isFollowedNoise(unbiased)) {
      return Finding.independent(cells);
    }
    List<Correlation.Redundancy> both =
        job.map(
            2, (i, share) -> ifEvident(evidence.get(i), () -> i == 0 ? unbiased : sizes(unbiased)));
    Correlation.Redundancy centre = both.get(0);
    Correlation.Redundancy sizes = both.get(1);
    if (centre.near() == 1 && sizes.near() == 1) {
      return Finding.independent(cells);
    }
    Finding found = finding(centre, sizes, residuals, 1);
    // Noise that outlasts the spells of a fit was partly followed. A fit that knows of it shows
    // more.
    boolean isSlow = centre.near() > 1 && !timeline.isTop(0) && centre.rung() >= cautiousRung();
    for (int repeat = 0; isSlow && repeat < MOST_REPEATS; repeat++) {
      Residuals again = fit.apply(found);
      Correlation.Redundancy more = correlation(clipped(again.unbiased)).redundancy();
      isSlow = more.near() > GROWTH * found.weighed;
      found = more.near() > found.weighed ? finding(more, sizes, again, found.roughness) : found;
    }
    return found;
  }

  /** Noise that the fit followed in places is uneven too, but is everywhere once it is held out. */
  private boolean isFollowedNoise(double[] unbiased) {
    return typicalSize(unbiased) > ROUGH && !correlation(unbiased).evidence().isOfMisfit();
  }

  private Finding finding(
      Correlation.Redundancy centre,
      Correlation.Redundancy sizes,
      Residuals residuals,
      double roughness) {
    int rung = Math.max(centre.rung(), sizes.rung());
    return new Finding(
        cells.recounted(
            weighed(centre), Folds.ofSpells(timeline.spells(rung).ofRows(), centre.near())),
        centre.near(),
        Math.max(1, (1 + HIDDEN * (sizes.near() - 1)) / centre.near()),
        roughness * Math.max(1, typicalSize(residuals.unbiased)));
  }

  /** From the residuals of the final pilot. A tail may cluster where the centre does not. */
  public OfLevel ofLevel(double[] residuals, double tau, Finding found, Job job) {
    List<Correlation.Redundancy> both =
        job.map(
            2,
            (i, share) ->
                correlation(i == 0 ? clipped(residuals) : sides(residuals, tau)).redundancy());
    Correlation.Redundancy centre = both.get(0);
    Correlation.Redundancy sides = both.get(1);
    // A change of the spread moves the share beyond a level as it would for normal noise.
    double z = Numbers.normalQuantile(tau);
    double felt = Numbers.square(z * Numbers.normalDensity(z) / SIZE_SIGNAL) / (tau * (1 - tau));
    double viaSpread = found.weighed * (1 + felt * (found.ofSpread - 1));
    double beyond = Math.max(centre.overall() - centre.near(), sides.overall() - sides.near());
    return new OfLevel(
        found.cells.folds.areInTurn()
            ? 1
            : Math.max(Math.max(centre.near(), sides.near()), viaSpread),
        beyond * cells.copies / residuals.length);
  }

  private static double[] sides(double[] residuals, double tau) {
    double level = Numbers.quantileOfUnsorted(probes(residuals), tau);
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
    double[] y = cells.sample.y();
    return (row == 0 || y[row] != y[row - 1]) && (row + 1 == y.length || y[row] != y[row + 1]);
  }

  private Correlation.Redundancy ifEvident(
      Correlation.Evidence evidence, Supplier<double[]> scores) {
    return evidence.ofDependence() > EVIDENCE
        ? correlation(scores.get()).redundancy()
        : new Correlation.Redundancy(0, 1, 1);
  }

  private Correlation correlation(double[] scores) {
    return new Correlation(timeline, cells.copies, scores);
  }

  private static double[] probes(double[] values) {
    return Numbers.evenlyAmong(values, Math.min(values.length, 20_001));
  }

  private static double typicalSize(double[] residuals) {
    return Numbers.median(Arrays.stream(probes(residuals)).map(Math::abs).toArray()) / MEDIAN_SIZE;
  }

  private static double[] clipped(double[] residuals) {
    double most = CLIP * Math.max(1, typicalSize(residuals));
    return Numbers.tabulate(residuals.length, row -> Numbers.clamp(residuals[row], -most, most));
  }

  /** Each row is discounted by the company that it has, both in its spell and in x. */
  private SortedRows weighed(Correlation.Redundancy redundancy) {
    Spells spells = timeline.spells(redundancy.rung());
    int[] spellOf = spells.ofRows();
    int[] company = timeline.company(redundancy.rung());
    double[] partners = spells.partnerCounts();
    double[] others =
        Numbers.tabulate(
            company.length,
            row -> Math.max(0, company[row] * (partners[row] + 1) / spells.size(spellOf[row]) - 1));
    double perOther = (redundancy.near() - 1) * others.length / Math.max(1, Numbers.sum(others));
    return cells.sample.withWeights(
        Numbers.tabulate(
            others.length, row -> cells.sample.weight(row) / (1 + perOther * others[row])));
  }
}
