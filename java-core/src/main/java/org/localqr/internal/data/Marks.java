package org.localqr.internal.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Once;

/** The marks of censored rows, whose y is only a limit. */
public final class Marks {
  public static final List<Role> ROLES = List.of(Role.LEFT_CENSORED, Role.RIGHT_CENSORED);

  private Marks() {}

  public static double[] of(boolean[] marks) {
    return Numbers.tabulate(marks.length, row -> marks[row] ? 1 : 0);
  }

  public static boolean areIn(Dataset data) {
    return data.has(Role.LEFT_CENSORED) || data.has(Role.RIGHT_CENSORED);
  }

  /**
   * For each row: -1 if its true y lies below the one given, 1 if above, 0 if it is that, and NaN
   * for a missing mark.
   */
  public static double[] sides(Dataset data) {
    double[] sides = new double[data.get(Role.RESPONSE).values().size()];
    for (Role role : ROLES) {
      if (data.has(role)) {
        Numbers.addMultiple(
            sides, role == Role.LEFT_CENSORED ? -1 : 1, data.get(role).values().values());
      }
    }
    return sides;
  }

  /** Refuses a mark that is neither true nor false, and a row with both. */
  public static void check(Dataset data) {
    List<Role> given = ROLES.stream().filter(data::has).toList();
    BitSet marked = new BitSet();
    for (Role role : given) {
      double[] marks = data.get(role).values().values();
      for (int row = 0; row < marks.length; row++) {
        if (marks[row] != 0 && marks[row] != 1 && !Double.isNaN(marks[row])) {
          throw BadRow.exception(
              data.get(role).describe(role.label)
                  + " must be true or false, but is "
                  + Numbers.show(marks[row])
                  + " in row ",
              row,
              " (counting from 1)");
        }
        if (marks[row] == 1 && marked.get(row)) {
          throw BadRow.exception(
              "left_censored and right_censored are both true in row ",
              row,
              " (counting from 1), but y cannot lie on both sides of its value");
        }
        marked.set(row, marks[row] == 1);
      }
    }
  }

  /**
   * The data without marks, and with a stand-in for each censored y. A row whose mark is missing
   * loses its y.
   *
   * @param standIns in the order of the censored rows
   */
  public static Dataset completed(Dataset data, double[] standIns) {
    Once<double[]> values = new Once<>(job -> filledIn(data, standIns));
    Column y = data.get(Role.RESPONSE).values();
    Column completed =
        new Column() {
          @Override
          public int size() {
            return y.size();
          }

          @Override
          public void read(int from, double[] target, int length) {
            System.arraycopy(values.get(), from, target, 0, length);
          }
        };
    Map<Role, Variable> others = new HashMap<>(data.others());
    ROLES.forEach(others::remove);
    others.put(Role.RESPONSE, data.get(Role.RESPONSE).with(data.hasRows() ? completed : y));
    return new Dataset(
        data.predictors(),
        others,
        data.labels(),
        new Once<>(job -> data.fingerprint().get(job).and(Column.of(standIns), job)));
  }

  private static double[] filledIn(Dataset data, double[] standIns) {
    double[] y = data.get(Role.RESPONSE).values().values().clone();
    double[] sides = sides(data);
    Argument.of("stand_ins", standIns.length)
        .require(
            Arrays.stream(sides).filter(side -> Math.abs(side) > 0).count() == standIns.length,
            "one for each censored row");
    for (int row = 0, next = 0; row < y.length; row++) {
      y[row] = sides[row] == 0 ? y[row] : Double.isNaN(sides[row]) ? Double.NaN : standIns[next++];
    }
    return y;
  }
}
