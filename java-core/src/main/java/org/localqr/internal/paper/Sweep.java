package org.localqr.internal.paper;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.ToDoubleFunction;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Runs a procedure over many points, in parallel and in order, so that each fit is a warm start for
 * the next.
 */
public record Sweep<F extends LocalFit<F>>(LocalProblem<F> problem, Procedure procedure) {
  /** A task starts cold, so it gets at least this many points. */
  private static final int FEWEST_POINTS = 25;

  /** And at most this many, so that threads finish together. */
  private static final int MOST_POINTS = 100;

  /** Each quantity of the selected fit, at each point. */
  public double[][] measure(
      Points points, List<ToDoubleFunction<LocalFit<?>>> quantities, Job job) {
    Region.Tour tour = problem.domain().tour(points);
    double[][] atStops = new double[quantities.size()][tour.stops().size()];
    over(
        tour.stops(),
        job,
        (fit, i) -> {
          for (int m = 0; m < atStops.length; m++) {
            atStops[m][i] = quantities.get(m).applyAsDouble(fit);
          }
        });
    return Arrays.stream(atStops)
        .map(values -> Numbers.tabulate(points.size(), i -> values[tour.stopOf().applyAsInt(i)]))
        .toArray(double[][]::new);
  }

  /** Every step at each point. */
  public IntFunction<List<PathStep>> paths(Points points, Job job) {
    Region.Tour tour = problem.domain().tour(points);
    List<List<PathStep>> paths =
        new ArrayList<>(Collections.nCopies(tour.stops().size(), List.of()));
    forEach(paths.size(), job, (selection, i) -> paths.set(i, selection.path(tour.stops().get(i))));
    return i -> paths.get(tour.stopOf().applyAsInt(i));
  }

  /** Visits the selected fit at each stop, just where it lies. */
  public void over(Points stops, Job job, ObjIntConsumer<F> visitor) {
    forEach(stops.size(), job, (selection, i) -> visitor.accept(selection.select(stops.get(i)), i));
  }

  private void forEach(int count, Job job, ObjIntConsumer<LepskiSelection<F>> task) {
    Deque<LepskiSelection<F>> idle = new ConcurrentLinkedDeque<>();
    job.forRanges(
        count,
        (int) Numbers.clamp(count / (2.0 * job.threads()), FEWEST_POINTS, MOST_POINTS),
        (from, to) -> {
          LepskiSelection<F> selection =
              Objects.requireNonNullElseGet(
                  idle.poll(), () -> new LepskiSelection<>(problem, procedure, job));
          for (int i = from; i < to; i++) {
            task.accept(selection, i);
          }
          idle.push(selection);
        });
  }
}
