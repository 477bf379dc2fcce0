package org.localqr.internal.blend.dependence;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Numbers;

/**
 * The rows in spells: those of one cluster within a stretch of time, or all of it. Long enough
 * spells are nearly independent of each other.
 */
final class Spells {
  private final int[] order;

  /** Spell s has the rows from {@code order[starts[s]]} up to {@code order[starts[s + 1]]}. */
  private final int[] starts;

  /** Rows this close in the order of x meet in a typical window. */
  private final int reach;

  private int @Nullable [] ofRows;
  private double @Nullable [] partnerCounts;

  Spells(int[] order, int[] starts, int reach) {
    this.order = order;
    this.starts = starts;
    this.reach = reach;
  }

  int count() {
    return starts.length - 1;
  }

  int size(int spell) {
    return starts[spell + 1] - starts[spell];
  }

  /** The size of the spell of a typical row. */
  double typicalSize() {
    double squares = 0;
    for (int spell = 0; spell < count(); spell++) {
      squares += Numbers.square(size(spell));
    }
    return squares / order.length;
  }

  synchronized int[] ofRows() {
    if (ofRows == null) {
      ofRows = new int[order.length];
      for (int spell = 0; spell < count(); spell++) {
        for (int i = starts[spell]; i < starts[spell + 1]; i++) {
          ofRows[order[i]] = spell;
        }
      }
    }
    return ofRows;
  }

  /** For each row, how many others of its spell are near it. */
  synchronized double[] partnerCounts() {
    if (partnerCounts == null) {
      partnerCounts = partners(Numbers.tabulate(order.length, row -> 1));
    }
    return partnerCounts;
  }

  /** The sum of the squares of each spell's total. */
  double squaredTotals(double[] scores) {
    double squares = 0;
    for (int spell = 0; spell < count(); spell++) {
      double total = 0;
      for (int i = starts[spell]; i < starts[spell + 1]; i++) {
        total += scores[order[i]];
      }
      squares += total * total;
    }
    return squares;
  }

  /** For each row, the total over the other rows of its spell that are near it. */
  double[] partners(double[] scores) {
    int[] spells = ofRows();
    double[] within = new double[count()];
    double[] totals = new double[scores.length];
    for (int row = -reach; row < scores.length; row++) {
      if (row + reach < scores.length) {
        within[spells[row + reach]] += scores[row + reach];
      }
      if (row > reach) {
        within[spells[row - reach - 1]] -= scores[row - reach - 1];
      }
      if (row >= 0) {
        totals[row] = within[spells[row]] - scores[row];
      }
    }
    return totals;
  }
}
