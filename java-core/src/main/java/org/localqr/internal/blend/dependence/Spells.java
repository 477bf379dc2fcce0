package org.localqr.internal.blend.dependence;

import org.localqr.internal.data.Numbers;

/**
 * The rows in spells: those of one cluster within a stretch of time, or all of it. Long enough
 * spells are nearly independent of each other.
 *
 * @param starts spell s has the rows from {@code order[starts[s]]} up to {@code order[starts[s +
 *     1]]}
 */
record Spells(int[] order, int[] starts) {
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

  int[] ofRows() {
    int[] spells = new int[order.length];
    for (int spell = 0; spell < count(); spell++) {
      for (int i = starts[spell]; i < starts[spell + 1]; i++) {
        spells[order[i]] = spell;
      }
    }
    return spells;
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

  /**
   * For each row, the total over the other rows of its spell that lie within a reach of rows of it.
   */
  double[] partners(double[] scores, int reach) {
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
