package org.localqr.arrow.internal.text;

import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Numerals;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The cells of one column in some rows, as numbers. Text becomes the numbers of its labels.
 * Mutable.
 */
public final class ColumnValues {
  public final Reading reading;
  private final String name;
  private final int place;
  private final double[] numbers;
  private final double[] sides;
  private final Map<String, Integer> codes = new LinkedHashMap<>();
  private int size;

  ColumnValues(TextTable table, int column, Reading.Use use, int capacity) {
    reading = table.reading(column, use);
    name = table.names().get(column);
    place = table.placeOf(column);
    numbers = new double[capacity];
    sides = new double[reading.hasLimits() ? capacity : 0];
  }

  void add(CsvRecord row) {
    String cell = place < row.getFieldCount() ? Cells.trimmed(row.getField(place)) : "";
    if (reading.kind() == Kind.TEXT) {
      numbers[size++] =
          Cells.isMissingText(cell)
              ? Double.NaN
              : codes.computeIfAbsent(cell, label -> codes.size());
      return;
    }
    double value = reading.value(cell);
    if (Double.isNaN(value) && !Cells.isMissingValue(cell)) {
      throw new LqrException(
          "in the column "
              + Names.shown(name)
              + ", "
              + new ColumnSurvey.Cell(row.getStartingLineNumber(), cell)
              + ", which is not "
              + (reading.isTruth() ? "true or false" : "what was there before"));
    }
    if (reading.hasLimits()) {
      sides[size] = Double.isNaN(value) ? 0 : NumberText.side(cell);
    }
    numbers[size++] = value;
  }

  public double[] numbers() {
    return size == numbers.length ? numbers : Arrays.copyOf(numbers, size);
  }

  /** Of a column with limits: 1 for each row that is censored on a side (-1 or 1), and else 0. */
  double[] marks(int side) {
    return Numbers.tabulate(size, row -> sides[row] == side ? 1 : 0);
  }

  List<String> labels() {
    return List.copyOf(codes.keySet());
  }

  /** Of text, or of numbers with limits, which are then spelt as {@link LimitTexts} reads them. */
  public @Nullable String[] texts() {
    List<String> labels = labels();
    @Nullable String[] texts = new String[size];
    Arrays.setAll(
        texts,
        row ->
            Double.isNaN(numbers[row])
                ? null
                : !reading.hasLimits()
                    ? labels.get((int) numbers[row])
                    : (sides[row] < 0 ? "<" : sides[row] > 0 ? ">" : "")
                        + Numerals.of(numbers[row]));
    return texts;
  }

  /** All rows of the columns that have a name. */
  public static Map<String, ColumnValues> ofAll(TextTable table, Job job) {
    Limits.require("the number of rows", table.rows(), Limits.ROWS);
    Map<String, ColumnValues> columns = new LinkedHashMap<>();
    List<String> names = table.names();
    for (int i = 0; i < names.size(); i++) {
      if (!names.get(i).isEmpty()
          && columns.put(
                  names.get(i),
                  new ColumnValues(table, i, Reading.Use.ANY_OR_TEXT, (int) table.rows()))
              != null) {
        throw new LqrException("it has two columns named " + Names.quoted(names.get(i)));
      }
    }
    try (TextTable.Rows rows = table.new Rows(false)) {
      CsvRecord row;
      for (long left = table.rows(); left > 0 && (row = rows.next(job)) != null; left--) {
        for (ColumnValues column : columns.values()) {
          column.add(row);
        }
      }
    }
    return columns;
  }
}
