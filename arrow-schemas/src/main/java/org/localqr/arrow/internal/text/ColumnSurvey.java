package org.localqr.arrow.internal.text;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Names;

/** All the ways in which the cells of one column could be read. Mutable. */
final class ColumnSurvey {
  /**
   * The ways, as bits: a number by its decimal mark, a date by what comes first, and true or false.
   */
  static final int POINT = 1;

  static final int COMMA = 2;
  static final int DAY_FIRST = 4;
  static final int MONTH_FIRST = 8;
  static final int TRUTH = 16;
  static final int NUMBERS = POINT | COMMA;
  static final int DATES = DAY_FIRST | MONTH_FIRST;

  /**
   * Once this many cells are words, and most of them, the column is text, and its cells are read no
   * more.
   */
  private static final int ENOUGH_WORDS = 1000;

  /** A cell, for a message. */
  record Cell(long line, String text) {
    private static final int LONGEST_SHOWN = 60;

    @Override
    public String toString() {
      return "line "
          + line
          + " has "
          + Names.quoted(
              text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text);
    }
  }

  /** For each way, how many cells it reads, and the first that it does not. */
  private final long[] counts = new long[5];

  private final @Nullable Cell[] misfits = new Cell[5];

  /** The ways that read every cell. */
  int ways = NUMBERS | DATES | TRUTH;

  /** The cells that are not missing. */
  long values;

  private long words;
  boolean isBlank = true;
  boolean hasTime;

  /** The first cell of each of these kinds. */
  @Nullable Cell twofold;

  @Nullable Cell limit;
  @Nullable Cell shortYear;
  @Nullable Cell withDate;
  @Nullable Cell onlyTime;
  @Nullable Cell withZone;
  @Nullable Cell withoutZone;

  void add(String cell, long line) {
    isBlank &= cell.isEmpty();
    if (words >= ENOUGH_WORDS && 2 * words > values) {
      return;
    }
    int own = waysOf(cell, line);
    if (own == 0 && Cells.isMissingValue(cell)) {
      return;
    }
    values++;
    words += own == 0 ? 1 : 0;
    for (int way = 0; way < counts.length; way++) {
      counts[way] += (own >> way) & 1;
      if ((((ways & ~own) >> way) & 1) != 0) {
        misfits[way] = new Cell(line, cell);
      }
    }
    ways &= own;
  }

  private int waysOf(String cell, long line) {
    int mark = NumberText.plainMark(cell);
    if (mark == cell.length()) {
      return NUMBERS;
    }
    if (mark >= 0) {
      boolean isTwofold = NumberText.mayBeThousands(cell, mark);
      twofold = first(twofold, isTwofold, line, cell);
      return isTwofold ? NUMBERS : cell.charAt(mark) == '.' ? POINT : COMMA;
    }
    if (cell.isEmpty()) {
      return 0;
    }
    double point = NumberText.value(cell, '.');
    double comma = NumberText.value(cell, ',');
    if (!Double.isNaN(point) || !Double.isNaN(comma)) {
      twofold = first(twofold, Math.abs(point - comma) > 0, line, cell);
      limit = first(limit, NumberText.side(cell) != 0, line, cell);
      return (Double.isNaN(point) ? 0 : POINT) | (Double.isNaN(comma) ? 0 : COMMA);
    }
    Moment dayFirst = Moment.of(cell, true);
    Moment monthFirst = Moment.of(cell, false);
    Moment any = dayFirst != null ? dayFirst : monthFirst;
    if (any == null) {
      return Double.isNaN(Cells.truth(cell, false)) ? 0 : TRUTH;
    }
    hasTime |= any.hasTime();
    twofold =
        first(
            twofold,
            dayFirst != null && monthFirst != null && !dayFirst.equals(monthFirst),
            line,
            cell);
    shortYear = first(shortYear, any.hasShortYear(), line, cell);
    withDate = first(withDate, !Moment.isTimeOfDay(cell), line, cell);
    onlyTime = first(onlyTime, Moment.isTimeOfDay(cell), line, cell);
    withZone = first(withZone, any.hasZone(), line, cell);
    withoutZone = first(withoutZone, !any.hasZone(), line, cell);
    return (dayFirst == null ? 0 : DAY_FIRST) | (monthFirst == null ? 0 : MONTH_FIRST);
  }

  private static @Nullable Cell first(
      @Nullable Cell known, boolean isSuch, long line, String cell) {
    return known == null && isSuch ? new Cell(line, cell) : known;
  }

  /** Of some ways, the one that reads the most cells. */
  int likeliest(int among) {
    return 1
        << IntStream.range(0, counts.length)
            .filter(way -> ((among >> way) & 1) != 0)
            .reduce((a, b) -> counts[b] > counts[a] ? b : a)
            .orElseThrow();
  }

  /** Whether fewer than half of the cells are words. */
  boolean isMostlyValues() {
    return 2 * words < values;
  }

  /** The first cell that one way cannot read. */
  @Nullable Cell misfit(int way) {
    return misfits[Integer.numberOfTrailingZeros(way)];
  }
}
