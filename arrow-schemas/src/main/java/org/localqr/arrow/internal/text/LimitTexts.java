package org.localqr.arrow.internal.text;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.wire.Values;

/** A response of which some values are written as limits, such as "&lt;0.25". */
public final class LimitTexts {
  private LimitTexts() {}

  /** Puts y and its marks into the request for a fit. */
  public static void put(Values request, @Nullable String[] cells) {
    double[] y = new double[cells.length];
    double[] sides = new double[cells.length];
    for (int row = 0; row < y.length; row++) {
      String cell = Cells.trimmed(Objects.toString(cells[row], ""));
      y[row] = NumberText.value(cell, '.');
      sides[row] = NumberText.side(cell);
      if ((Double.isNaN(y[row]) && !cell.isEmpty()) || cell.contains(",")) {
        throw new LqrException(
            "y must hold numbers or limits, such as <0.25, but row "
                + (row + 1)
                + " (counting from 1) has "
                + Names.quoted(cell));
      }
    }
    request.put("data.y", y);
    for (Role role : Marks.ROLES) {
      if (request.has("data." + role.label)) {
        throw new LqrException(
            "y holds limits, which mark their rows already; leave " + role.label + " out");
      }
      double[] marks =
          Arrays.stream(sides)
              .map(side -> side == (role == Role.LEFT_CENSORED ? -1 : 1) ? 1 : 0)
              .toArray();
      if (Numbers.sum(marks) > 0) {
        request.put("data." + role.label, marks);
      }
    }
  }
}
