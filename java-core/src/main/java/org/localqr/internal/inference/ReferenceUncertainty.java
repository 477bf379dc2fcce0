package org.localqr.internal.inference;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * An {@link Uncertainty} that has a less biased estimate at every point.
 *
 * @param length gives that of a {@link WholeCurve}
 */
public record ReferenceUncertainty(
    Function<double[], Uncertainty.Reference> atPoint, Optional<DoubleSupplier> length)
    implements Uncertainty {
  /** A point costs a quadratic form, so a task has fewer of them than usual. */
  private static final int POINTS_PER_TASK = 512;

  @Override
  public Errors at(Points points, double[] estimates, Job job) {
    Reference[] all = new Reference[points.size()];
    job.forRanges(
        all.length,
        POINTS_PER_TASK,
        (from, to) ->
            IntStream.range(from, to).forEach(i -> all[i] = atPoint.apply(points.get(i))));
    return new Errors(
        Numbers.tabulate(all.length, i -> estimates[i] - all[i].estimate()),
        Numbers.tabulate(all.length, i -> all[i].standardError()),
        List.of(all));
  }

  @Override
  public boolean hasReferences() {
    return true;
  }

  @Override
  public Optional<WholeCurve> wholeCurve(Job job) {
    return length.map(found -> new WholeCurve(this, found.getAsDouble()));
  }
}
