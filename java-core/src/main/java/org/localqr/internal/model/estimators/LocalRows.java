package org.localqr.internal.model.estimators;

import java.lang.ref.SoftReference;
import java.util.List;
import java.util.function.Function;
import org.localqr.internal.data.AbsentColumn;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.model.FitStore;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.run.Job;

/** The rows of a curve or a surface. They are put in order only when something needs that. */
public final class LocalRows {
  private final TrainingRows training;
  private final Region region;
  private final Function<Job, ArrangedRows> arrange;

  /** Rows too large for the store stay with the model that arranged them. */
  private volatile SoftReference<ArrangedRows> kept = new SoftReference<>(null);

  private LocalRows(TrainingRows training, Region region, Function<Job, ArrangedRows> arrange) {
    this.training = training;
    this.region = region;
    this.arrange = arrange;
  }

  public static LocalRows ofCurve(Dataset data, Line line, long seed, int used, int dropped) {
    return new LocalRows(
        new TrainingRows(data, line, seed, used, dropped),
        line,
        job ->
            LineRows.of(
                line,
                SortedRows.of(
                    new CheckedRows(data.predictor(0), data, line.period(), job).require(1),
                    seed,
                    job)));
  }

  public static LocalRows ofSurface(Dataset data, Space space, long seed, int used, int dropped) {
    return new LocalRows(
        new TrainingRows(data, space, seed, used, dropped),
        space,
        job -> new SpaceRows(IndexedRows.of(data, space, seed, job)));
  }

  public LocalRows fittedBy(String version) {
    return new LocalRows(training.fittedBy(version), region, arrange);
  }

  LocalRows discarded() {
    return new LocalRows(
        training.discarded(),
        region,
        job -> {
          throw AbsentColumn.DISCARDED.refusal();
        });
  }

  public TrainingRows training() {
    return training;
  }

  public Region region() {
    return region;
  }

  FitStore store() {
    return training.store();
  }

  /** Takes the order that a fit has found. */
  ArrangedRows put(ArrangedRows arranged, Job job) {
    kept = new SoftReference<>(arranged);
    return store().put(ArrangedRows.class, List.of(), job, arranged);
  }

  ArrangedRows arranged(Job job) {
    ArrangedRows arranged = kept.get();
    if (arranged == null) {
      arranged = store().get(ArrangedRows.class, List.of(), job, () -> arrange.apply(job.quiet()));
      kept = new SoftReference<>(arranged);
    }
    return arranged;
  }
}
