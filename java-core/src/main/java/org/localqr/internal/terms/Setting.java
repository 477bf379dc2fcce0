package org.localqr.internal.terms;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Kernel;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * What all sums over one table share.
 *
 * @param order the numbers of the axes, as they take their turns
 * @param rows the total weight
 * @param blocks of each row, if rows may depend on each other
 */
record Setting(
    List<Axis> axes,
    int[] order,
    double[] weights,
    double rows,
    Kernel kernel,
    int @Nullable [] blocks) {
  /** Rounds end below this gain in log-likelihood, which is more for larger tables than these. */
  private static final double SETTLED = 0.2;

  private static final double USUAL_ROWS = 1000;
  private static final double USUAL_TERMS = 6;

  /** Solving for a parabola in each of more terms than this would take most of the time. */
  private static final int MOST_CURVED = 30;

  static Setting of(TableRows table, Kernel kernel, Job job) {
    double[] weights = Objects.requireNonNull(table.sample().weights());
    Axes domain = table.axes();
    Axis[] axes = new Axis[domain.predictors()];
    job.forEach(
        axes.length,
        j ->
            axes[j] =
                domain.isCategory(j)
                    ? new CategoryAxis(table.x()[j], weights, domain.categories()[j])
                    : new NumberAxis(
                        table.x()[j],
                        weights,
                        domain.periods()[j],
                        axes.length <= MOST_CURVED,
                        job.quiet()));
    int[] order = strongestFirst(axes, table, weights, job.quiet());
    return new Setting(List.of(axes), order, weights, Numbers.sum(weights), kernel, null);
  }

  /** By what each tells of y's side of its median, so the order of the columns has no say. */
  private static int[] strongestFirst(Axis[] axes, TableRows table, double[] weights, Job job) {
    double[] y = table.sample().y();
    double middle = Numbers.median(Sum.probes(y));
    // A little noise, fixed by the order of the rows, settles ties.
    double[] sides =
        Numbers.tabulate(
            y.length, row -> Math.signum(y[row] - middle) + Numbers.scattered(row) / 9);
    double[] strengths =
        Numbers.tabulate(
            axes.length,
            j -> {
              BinSteps means = axes[j].gather(new Steps(sides, weights), job);
              double[] fitted =
                  axes[j] instanceof NumberAxis numbers
                      ? numbers.cosines.fit(means, new double[] {1, 1}, y.length, 0.5).values()
                      : means.values();
              return means.sum(fitted, means.values())
                  - (axes[j] instanceof CategoryAxis ? axes[j].size : 0);
            });
    return IntStream.range(0, axes.length)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -strengths[j]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  Setting withBlocks(int[] found) {
    return new Setting(axes, order, weights, rows, kernel, found);
  }

  /** Whether a round gained too little log-likelihood for another to be worth it. */
  boolean isSettled(double gain) {
    return gain
        < SETTLED
            * Math.max(1, Math.sqrt(rows / USUAL_ROWS))
            * Math.max(1, axes.size() / USUAL_TERMS);
  }

  int size() {
    return weights.length;
  }
}
