package org.localqr.arrow.internal.text;

import org.localqr.internal.data.Kind;

/**
 * How the cells of one column are read.
 *
 * @param way one of those of {@link ColumnSurvey}, or 0 for text
 * @param hasLimits whether some numbers are written as limits
 */
public record Reading(int way, Kind kind, boolean hasZone, boolean hasLimits) {
  private static final double SECONDS_PER_DAY = 86_400;
  static final Reading TEXT = new Reading(0, Kind.TEXT, false, false);
  static final Reading TRUTH = new Reading(ColumnSurvey.TRUTH, Kind.NUMBER, false, false);

  /** What a column is wanted for. */
  public enum Use {
    /** Whatever it holds, but a few words among values are taken for a slip. */
    ANY,
    /** The same, where such a column is text. */
    ANY_OR_TEXT,
    TEXT,
    /** Numbers or dates. */
    VALUES,
    /** The same, or limits. */
    RESPONSE,
    /** True or false. */
    MARKS
  }

  public boolean isTruth() {
    return way == ColumnSurvey.TRUTH;
  }

  /** NaN for a missing value. Dates count in days, and times in seconds. */
  double value(String cell) {
    if ((way & ColumnSurvey.NUMBERS) != 0) {
      return cell.isEmpty()
          ? Double.NaN
          : NumberText.value(cell, way == ColumnSurvey.POINT ? '.' : ',');
    }
    if (isTruth()) {
      return Cells.truth(cell, true);
    }
    Moment moment = Moment.of(cell, way == ColumnSurvey.DAY_FIRST);
    return moment == null
        ? Double.NaN
        : moment.seconds() / (kind == Kind.DATE ? SECONDS_PER_DAY : 1);
  }
}
