package org.localqr.internal.numeric;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Some functions, each with a value at every knot, and perhaps further values after those. Smooth
 * ones can be thinned: few knots are kept, and the values at the others are those of the cubic
 * through the four nearest.
 *
 * @param kept the ascending places that all others follow from
 */
public record KnotTable(int[] kept, double[][] functions) {
  private static final int STENCIL = 4;

  /** Whether the functions may err by so much at one knot. */
  public interface Tolerance {
    boolean allows(int knot, double[] errors);
  }

  public static KnotTable whole(double[]... functions) {
    return new KnotTable(IntStream.range(0, functions[0].length).toArray(), functions);
  }

  /** From the values at the kept places, the last of which ends the table. */
  public static KnotTable restored(double[] knots, int[] kept, double[][] atKept) {
    double[][] functions = new double[atKept.length][kept[kept.length - 1] + 1];
    int amongKnots = Numbers.firstIndex(kept.length, i -> kept[i] >= knots.length);
    int points = Math.min(STENCIL, amongKnots);
    for (int i = 0; i < kept.length; i++) {
      for (int k = 0; k < functions.length; k++) {
        functions[k][kept[i]] = atKept[k][i];
      }
      int first = Math.max(0, Math.min(i - 1, amongKnots - points));
      for (int knot = kept[i] + 1; i + 1 < amongKnots && knot < kept[i + 1]; knot++) {
        for (int a = first; a < first + points; a++) {
          double weight = 1;
          for (int b = first; b < first + points; b++) {
            weight *=
                a == b ? 1 : (knots[knot] - knots[kept[b]]) / (knots[kept[a]] - knots[kept[b]]);
          }
          for (int k = 0; k < functions.length; k++) {
            functions[k][knot] += weight * atKept[k][a];
          }
        }
      }
    }
    return new KnotTable(kept, functions);
  }

  public double[][] atKept() {
    return Arrays.stream(functions)
        .map(function -> Arrays.stream(kept).mapToDouble(place -> function[place]).toArray())
        .toArray(double[][]::new);
  }

  /** Halves each stretch between kept knots until all that it skips are within a tolerance. */
  public KnotTable thinned(double[] knots, Tolerance tolerance) {
    BitSet chosen = new BitSet();
    chosen.set(0);
    chosen.set(knots.length - 1, functions[0].length);
    while (true) {
      int[] places = chosen.stream().toArray();
      KnotTable trial = restored(knots, places, new KnotTable(places, functions).atKept());
      for (int i = 1; i < places.length; i++) {
        if (!IntStream.range(places[i - 1] + 1, places[i])
            .allMatch(knot -> tolerance.allows(knot, trial.errorsAt(knot, functions)))) {
          chosen.set((places[i - 1] + places[i]) / 2);
        }
      }
      if (chosen.cardinality() == places.length) {
        return trial;
      }
    }
  }

  private double[] errorsAt(int knot, double[][] exact) {
    return Numbers.tabulate(exact.length, k -> functions[k][knot] - exact[k][knot]);
  }
}
