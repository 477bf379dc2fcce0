package org.localqr.arrow.internal.text;

import static org.localqr.arrow.internal.text.ColumnSurvey.COMMA;
import static org.localqr.arrow.internal.text.ColumnSurvey.DATES;
import static org.localqr.arrow.internal.text.ColumnSurvey.DAY_FIRST;
import static org.localqr.arrow.internal.text.ColumnSurvey.MONTH_FIRST;
import static org.localqr.arrow.internal.text.ColumnSurvey.NUMBERS;
import static org.localqr.arrow.internal.text.ColumnSurvey.POINT;
import static org.localqr.arrow.internal.text.ColumnSurvey.TRUTH;

import java.util.List;
import org.localqr.LqrException;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Names;

/**
 * The decimal mark and the order of dates in one file. What one column shows holds for those that
 * could be read either way.
 */
record Conventions(List<ColumnSurvey> columns, char delimiter, TextOptions options) {
  /** Of two ways, those that the options leave. */
  private int allowed(int pair) {
    String given = pair == NUMBERS ? options.decimal() : options.dates();
    return switch (given) {
      case "." -> POINT;
      case "," -> COMMA;
      case "dmy" -> DAY_FIRST;
      case "mdy" -> MONTH_FIRST;
      default -> pair;
    };
  }

  /**
   * Of two ways, those that some column must be read in. A mark that does not go with the delimiter
   * may be in a list or a version.
   */
  private int shown(int pair) {
    int usual = pair != NUMBERS ? pair : delimiter == ',' ? POINT : delimiter == ';' ? COMMA : pair;
    int all = found(pair);
    return all == pair ? pair : all & usual;
  }

  private int found(int pair) {
    return columns.stream()
        .mapToInt(column -> column.ways & pair)
        .filter(ways -> ways != pair)
        .reduce(0, (a, b) -> a | b);
  }

  boolean hasDecimalComma() {
    return allowed(NUMBERS) == COMMA || (allowed(NUMBERS) == NUMBERS && shown(NUMBERS) == COMMA);
  }

  /** Refuses a column that cannot serve, or that is ambiguous. */
  Reading of(ColumnSurvey column, String name, Reading.Use use) {
    int ways = column.ways & (allowed(NUMBERS) | allowed(DATES) | TRUTH);
    String subject = "the column " + Names.shown(name);
    if (use == Reading.Use.TEXT) {
      return Reading.TEXT;
    }
    if (ways == 0) {
      return notOfOneWay(column, subject, use);
    }
    if (ways == TRUTH) {
      return Reading.TRUTH;
    }
    if ((ways & NUMBERS) == 0) {
      return dates(column, subject, ways & DATES);
    }
    if (column.limit != null && use != Reading.Use.RESPONSE && use != Reading.Use.ANY_OR_TEXT) {
      throw new LqrException(subject + " holds a limit, which only y can: " + column.limit);
    }
    return new Reading(
        settled(column, subject, ways & NUMBERS, NUMBERS),
        Kind.NUMBER,
        false,
        column.limit != null);
  }

  private Reading notOfOneWay(ColumnSurvey column, String subject, Reading.Use use) {
    if (use == Reading.Use.MARKS) {
      return Reading.TRUTH;
    }
    if ((use == Reading.Use.ANY_OR_TEXT && column.ways == 0)
        || (use == Reading.Use.ANY && !column.isMostlyValues())) {
      return Reading.TEXT;
    }
    int way = column.likeliest(allowed(NUMBERS) | allowed(DATES) | TRUTH);
    String held =
        switch (way) {
          case POINT -> "a number with a decimal point";
          case COMMA -> "a number with a decimal comma";
          case DAY_FIRST -> "a date with its day before its month";
          case MONTH_FIRST -> "a date with its month before its day";
          default -> "true or false";
        };
    throw new LqrException(
        "in "
            + subject
            + ", "
            + column.misfit(way)
            + ", which is not "
            + held
            + (column.isMostlyValues() ? " as others are" : "")
            + "; mend the cell, or leave it empty if it is missing"
            + (use == Reading.Use.ANY
                ? ", or name the column in " + options.prefix() + "categories"
                : ""));
  }

  private Reading dates(ColumnSurvey column, String subject, int ways) {
    if (column.shortYear != null && options.dates().isEmpty()) {
      throw new LqrException(
          "in "
              + subject
              + ", "
              + column.shortYear
              + ", whose year has two digits; give "
              + options.spelt("dates", "dmy")
              + " or "
              + options.spelt("dates", "mdy")
              + " to take it for 1969 to 2068");
    }
    if (column.onlyTime != null && column.withDate != null) {
      throw new LqrException(
          "in "
              + subject
              + ", "
              + column.withDate
              + " with a date, and "
              + column.onlyTime
              + " without");
    }
    if (column.withZone != null && column.withoutZone != null) {
      throw new LqrException(
          "in "
              + subject
              + ", "
              + column.withZone
              + " with a time zone, and "
              + column.withoutZone
              + " without; give all of them one, or none");
    }
    return new Reading(
        settled(column, subject, ways, DATES),
        column.onlyTime != null ? Kind.DURATION : column.hasTime ? Kind.TIME : Kind.DATE,
        column.withZone != null,
        false);
  }

  /** The one way to read a column, of the two of a pair. */
  private int settled(ColumnSurvey column, String subject, int ways, int pair) {
    ColumnSurvey.Cell cell = column.twofold;
    if (ways != pair || cell == null) {
      return Integer.lowestOneBit(ways);
    }
    if (Integer.bitCount(shown(pair)) == 1) {
      return shown(pair);
    }
    // Only those who write a decimal comma put a point between thousands, and they part cells with
    // semicolons.
    if (pair == NUMBERS
        && !cell.text().contains(",")
        && delimiter != ';'
        && (delimiter == ',' || shown(pair) == 0)) {
      return POINT;
    }
    throw new LqrException(
        "in "
            + subject
            + ", "
            + cell
            + ", which can be read in two ways; give "
            + (pair == NUMBERS
                ? options.spelt("decimal", ".")
                    + " or "
                    + options.spelt("decimal", ",")
                    + " for its decimal mark"
                : options.spelt("dates", "dmy")
                    + " if the day comes first, or "
                    + options.spelt("dates", "mdy")));
  }
}
