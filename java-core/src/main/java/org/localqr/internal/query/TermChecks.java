package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.localqr.Loss;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The shares of rows below the levels of an additive model, in runs along its median or along a
 * predictor, or by category. Each table has the columns of {@link Query#CHECK}.
 */
public final class TermChecks {
  /** A category with fewer rows is pooled, as chance would allow it almost any share. */
  private static final int LEAST_CATEGORY_ROWS = 20;

  private final UsedRows rows;
  private final double[] centres;
  private final double[] levels;

  /** For each level, the share by which a row counts as below it, or NaN if either side will do. */
  private final List<IntToDoubleFunction> shares;

  /** A check of centiles, with P(Y &lt; y) and P(Y ≤ y) of each row. */
  public record OfCentiles(TermChecks checks, double[] below, double[] upTo) {}

  /**
   * The shares by category.
   *
   * @param codes of the categories that stand at x = 0, 1 and so on
   * @param hasPool whether all others stand together, after them
   * @param places the x of each row, or NaN if it has no category
   */
  public record ByCategory(double[] codes, boolean hasPool, double[] places, NamedColumns shares) {}

  private TermChecks(
      double[] centres, UsedRows rows, double[] levels, List<IntToDoubleFunction> shares) {
    this.rows = rows;
    this.levels = levels;
    this.shares = shares;
    this.centres = centres;
  }

  /** Checks the fitted levels. */
  public static TermChecks ofLevels(FittedModel whole, Job job) {
    FittedModel fit = whole.forChecks(job.quiet());
    Question question = new Question(fit, new Places(List.of()), Options.NONE, job);
    Model model = fit.model();
    UsedRows rows = UsedRows.of(model);
    double[][] fitted = Predictions.at(model, rows.points(), 0, job.part(0, 0.1));
    return new TermChecks(
        rows.centres(question.part(0.1, 1)),
        rows,
        model.spec().levels(),
        shares(model, rows, fitted, job));
  }

  /** For each fitted level, its shares in runs along itself, where censoring does not hide it. */
  static List<NamedColumns> alongEachLevel(FittedModel fit, Job job) {
    Model model = fit.model();
    UsedRows rows = UsedRows.of(model);
    double[] levels = model.spec().levels();
    double[][] fitted = Predictions.at(model, rows.points(), 0, job);
    List<IntToDoubleFunction> shares = shares(model, rows, fitted, job);
    FollowUp followUp = fit.followUp().along(fit.projection().axes());
    for (int row = 0; row < rows.size() && !followUp.isComplete(); row++) {
      FollowUp.Reach reach = followUp.at(rows.points().get(row));
      for (double[] level : fitted) {
        level[row] = reach.side(level[row]) == 0 ? level[row] : Double.NaN;
      }
    }
    return IntStream.range(0, levels.length)
        .filter(k -> Numbers.known(fitted[k]).length > 0)
        .mapToObj(
            k ->
                new TermChecks(fitted[k], rows, new double[] {levels[k]}, List.of(shares.get(k)))
                    .along(fitted[k]))
        .toList();
  }

  private static List<IntToDoubleFunction> shares(
      Model model, UsedRows rows, double[][] fitted, Job job) {
    double[] levels = model.spec().levels();
    PointMasses masses = model.masses(job.quiet());
    List<IntToDoubleFunction> shares = new ArrayList<>();
    boolean hasMasses = !masses.isEmpty() && model.spec().get(Option.LOSS) == Loss.CHECK;
    for (int level = 0; level < levels.length; level++) {
      double tau = levels[level];
      double[] curve = fitted[level];
      shares.add(
          row ->
              hasMasses && isInMassAt(masses, rows.y()[row], curve[row])
                  ? Double.NaN
                  : FittedRows.shareBelow(rows.y()[row], curve[row], tau));
    }
    return shares;
  }

  /**
   * Whether y is a point mass that a level lies on, or beside with no other value between. No level
   * can cut off the share tau there, and it is right if P(Y &lt; level) ≤ tau ≤ P(Y ≤ level).
   */
  private static boolean isInMassAt(PointMasses masses, double y, double level) {
    double latent = (masses.below(y) + masses.upTo(y)) / 2;
    return masses.below(y) < masses.upTo(y)
        && masses.agreeing(latent, Numbers.clamp(level, masses.floor(), masses.ceiling()))
            == latent;
  }

  /** Checks some fixed levels of the distribution. */
  public static OfCentiles ofCentiles(FittedModel whole, Job job) {
    FittedModel fit = whole.forChecks(job.quiet());
    Query.CENTILE_CHECK.check(fit.spec(), Options.NONE);
    Question question = new Question(fit, new Places(List.of()), Options.NONE, job);
    UsedRows rows = UsedRows.of(fit.model());
    double[] below = new double[rows.size()];
    double[] upTo = new double[rows.size()];
    Distributions.of(question.part(0, 0.9), false)
        .forEach(
            rows.points(),
            (atPoint, row) -> {
              below[row] = atPoint.below(rows.y()[row]);
              upTo[row] = atPoint.upTo(rows.y()[row]);
            });
    double[] levels = Diagnostics.centileLevels();
    List<IntToDoubleFunction> shares =
        Arrays.stream(levels)
            .<IntToDoubleFunction>mapToObj(
                tau -> row -> Diagnostics.shareBelow(tau, below[row], upTo[row]))
            .toList();
    return new OfCentiles(
        new TermChecks(rows.centres(question.part(0.9, 1)), rows, levels, shares), below, upTo);
  }

  public double[] levels() {
    return levels;
  }

  /** The median of each row, or for a fit of the mean that. */
  public double[] centres() {
    return centres;
  }

  /** A predictor at each row. */
  public double[] x(int axis) {
    return rows.x(axis);
  }

  /** In runs along a value of each row. Rows where it is NaN are left out. */
  public NamedColumns along(double[] values) {
    int[] order = Numbers.ascendingKnown(values);
    double[] x = Numbers.at(values, order);
    List<double[]> table = new ArrayList<>();
    for (int level = 0; level < levels.length; level++) {
      int from = 0;
      for (int to : Diagnostics.endsOfRuns(x, levels[level])) {
        table.add(share(level, x[(from + to) / 2], Arrays.copyOfRange(order, from, to)));
        from = to;
      }
    }
    return NamedColumns.ofRows(Diagnostics.CHECK_COLUMNS, table);
  }

  /** The largest categories each alone, in their own order, and the rest pooled. */
  public ByCategory byCategory(int axis) {
    double[] x = rows.x(axis);
    Map<Double, Long> counts =
        Arrays.stream(x)
            .filter(code -> !Double.isNaN(code))
            .boxed()
            .collect(Collectors.groupingBy(code -> code, Collectors.counting()));
    double[] codes =
        counts.entrySet().stream()
            .filter(count -> count.getValue() >= LEAST_CATEGORY_ROWS)
            .sorted(
                Map.Entry.<Double, Long>comparingByValue(Comparator.reverseOrder())
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(Diagnostics.MOST_RUNS)
            .mapToDouble(Map.Entry::getKey)
            .sorted()
            .toArray();
    double[] places = Arrays.stream(x).map(code -> placeOf(code, codes)).toArray();
    boolean hasPool = codes.length < counts.size();
    List<int[]> members =
        IntStream.range(0, codes.length + (hasPool ? 1 : 0))
            .mapToObj(
                place -> IntStream.range(0, x.length).filter(row -> places[row] == place).toArray())
            .toList();
    List<double[]> table = new ArrayList<>();
    for (int level = 0; level < levels.length; level++) {
      for (int place = 0; place < members.size(); place++) {
        table.add(share(level, place, members.get(place)));
      }
    }
    return new ByCategory(
        codes, hasPool, places, NamedColumns.ofRows(Diagnostics.CHECK_COLUMNS, table));
  }

  private static double placeOf(double code, double[] codes) {
    int place = Arrays.binarySearch(codes, code);
    return Double.isNaN(code) ? code : place < 0 ? codes.length : place;
  }

  /**
   * Rows tied with the level count as below it as far as that brings the share to tau. The range is
   * binomial, on Kish's effective number of rows. A normal one would be wrong for a far level in a
   * small category.
   */
  private double[] share(int level, double x, int[] members) {
    double heaviest =
        Arrays.stream(members).mapToDouble(row -> rows.weights()[row]).max().orElse(1);
    FittedRows.Tally sums = new FittedRows.Tally();
    double tied = 0;
    for (int row : members) {
      double share = shares.get(level).applyAsDouble(row);
      double weight = rows.weights()[row] / heaviest;
      sums.count(Double.isNaN(share) ? 0 : share, weight);
      tied += Double.isNaN(share) ? weight : 0;
    }
    int size = (int) Math.round(Numbers.square(sums.weight) / sums.squaredWeight);
    BinomialDistribution chance = new BinomialDistribution(null, size, levels[level]);
    double tail = (1 - Diagnostics.CHECK_CONFIDENCE) / 2;
    return new double[] {
      x,
      levels[level],
      Numbers.clamp(levels[level], sums.below / sums.weight, (sums.below + tied) / sums.weight),
      Math.min(levels[level], (double) chance.inverseCumulativeProbability(tail) / size),
      Math.max(levels[level], (double) chance.inverseCumulativeProbability(1 - tail) / size)
    };
  }
}
