package org.localqr.internal.model.estimators;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Fingerprint;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.geometry.SurfaceRows;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TableRows;

/**
 * The data of a model. They are sorted only when something needs them, and a host sends them anew
 * with each query, so what is derived from them is remembered by their {@link Fingerprint}.
 */
public final class TrainingRows {
  private static final Cache<Key, ArrangedRows> ARRANGEMENTS = Cache.ofBytes(ArrangedRows::bytes);
  private static final Cache<Key, PointMasses> MASSES = Cache.ofBytes(PointMasses::bytes);

  /** Equal for rows that are arranged alike. */
  public record Key(Fingerprint data, List<Double> domain, long seed) {}

  private final Dataset data;
  private final Domain domain;
  private final long seed;
  private final int used;
  private final int dropped;
  private volatile @Nullable Key key;
  private volatile SoftReference<ArrangedRows> arrangement = new SoftReference<>(null);

  /** The rows of a model that was saved. */
  public TrainingRows(Dataset data, Domain domain, long seed, int used, int dropped) {
    this.data = data;
    this.domain = domain;
    this.seed = seed;
    this.used = used;
    this.dropped = dropped;
  }

  /**
   * New rows, as an estimator gets them.
   *
   * @param distinct the number of distinct x, counted no further than any degree needs
   * @param arranged arranges them without the cache, which a fit has no use for
   */
  record Survey(TrainingRows rows, int distinct, Supplier<ArrangedRows> arranged) {}

  static Survey ofSurface(Dataset data, Space space, long seed, Job job) {
    IndexedRows indexed = IndexedRows.of(data, space, seed, job.quiet());
    TrainingRows rows = new TrainingRows(data, space, seed, indexed.used(), indexed.missing());
    return new Survey(rows, Plans.ENOUGH_DISTINCT, () -> rows.keep(new SpaceRows(indexed)));
  }

  static Survey ofCurve(Dataset data, double[] periods, long seed, int least, Job job) {
    CheckedRows checked =
        new CheckedRows(data.predictor(0), data, periods[0], job.quiet()).require(least);
    Line line =
        new Line(new double[] {checked.lowest()}, new double[] {checked.highest()}, periods);
    TrainingRows rows = new TrainingRows(data, line, seed, checked.used(), checked.missing());
    return new Survey(
        rows,
        checked.distinctUpToFour(),
        () -> rows.keep(LineRows.of(line, SortedRows.of(checked, seed, job.quiet()))));
  }

  /** For an additive model, whose rows are sorted anew whenever that is needed. */
  TableRows table(Job job) {
    return TableRows.of(data, domain.periods(), seed, 1, job);
  }

  private ArrangedRows keep(ArrangedRows found) {
    arrangement = new SoftReference<>(found);
    return found;
  }

  public ArrangedRows arranged(Job job) {
    ArrangedRows kept = arrangement.get();
    return kept != null ? kept : keep(ARRANGEMENTS.get(key(job), () -> arrange(job.quiet())));
  }

  public PointMasses masses(Job job) {
    return MASSES.get(
        key(job),
        () ->
            domain instanceof Axes
                ? table(job.quiet()).masses()
                : arranged(job).masses(job.quiet()));
  }

  private ArrangedRows arrange(Job job) {
    if (domain instanceof Line line) {
      CheckedRows checked = new CheckedRows(data.predictor(0), data, line.period(), job).require(1);
      return LineRows.of(line, SortedRows.of(checked, seed, job));
    }
    return new SpaceRows(IndexedRows.of(data, (Space) domain, seed, job));
  }

  public Key key(Job job) {
    Key known = key;
    if (known == null) {
      double[] units = domain instanceof Space space ? space.units() : new double[0];
      double[] extent = Numbers.joined(domain.lowest(), domain.highest(), domain.periods(), units);
      known =
          new Key(Fingerprint.of(data, job.quiet()), Arrays.stream(extent).boxed().toList(), seed);
      key = known;
    }
    return known;
  }

  /** Checks saved data as if they were new. */
  public void verify(Job job) {
    int found =
        domain instanceof Axes
            ? table(job).used()
            : domain instanceof Space
                ? SurfaceRows.of(data, domain.periods(), job).usable().size()
                : ofCurve(data, domain.periods(), seed, 1, job).rows.used;
    Argument.of("rows", used).require(found == used, "the number of usable rows in the data");
  }

  public Dataset data() {
    return data;
  }

  public Domain domain() {
    return domain;
  }

  /** The domain of any model that is not additive. */
  public Region region() {
    return (Region) domain;
  }

  /** The number of rows that take part in the fit. */
  public int used() {
    return used;
  }

  /** The number of rows with a missing value. */
  public int dropped() {
    return dropped;
  }
}
