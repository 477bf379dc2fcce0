package org.localqr.internal.data;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;

/** What the numbers of a column stand for. Dates and times count from the start of 1970. */
public enum Kind {
  NUMBER(1),
  DATE(86_400),
  TIME(1),
  DURATION(1),
  /** The numbers of categories that were declared as such, as a factor is. */
  CATEGORY(1),
  /** The numbers of the distinct texts in a column. */
  TEXT(1);

  private final double seconds;

  Kind(double seconds) {
    this.seconds = seconds;
  }

  /** From its label. A column without one holds plain numbers. */
  public static Kind of(@Nullable String label) {
    return label == null ? NUMBER : new Argument("the kind of a column", label).choice(Kind.class);
  }

  public boolean isCategorical() {
    return this == CATEGORY || this == TEXT;
  }

  public boolean isMoment() {
    return this == DATE || this == TIME;
  }

  /** Whether points of another kind can be placed on a predictor of this one. */
  public boolean accepts(Kind points) {
    if (isCategorical() || points.isCategorical()) {
      return isCategorical() == points.isCategorical();
    }
    return points == NUMBER || (this != NUMBER && isMoment() == points.isMoment());
  }

  /** As in "x holds dates". */
  public String plural() {
    return this == NUMBER
        ? "plain numbers"
        : isCategorical() ? "categories" : Argument.label(this) + "s";
  }

  /** A value of this kind in the units of another. Plain numbers are taken to be in them. */
  public double in(Kind other, double value) {
    return this == NUMBER || this == other ? value : value * seconds / other.seconds;
  }

  /** A length with its unit, as in "30 days". */
  public String show(double length) {
    String unit = this == NUMBER ? "" : this == DATE ? " day" : " second";
    return Numbers.show(length) + unit + (unit.isEmpty() || length == 1 ? "" : "s");
  }
}
