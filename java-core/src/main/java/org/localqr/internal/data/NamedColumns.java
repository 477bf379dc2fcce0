package org.localqr.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.numeric.Numbers;

/** The answer to a query: columns of numbers, in order, under the names that users see. */
public record NamedColumns(List<String> names, List<double[]> columns) {
  public static final NamedColumns NONE = new NamedColumns(List.of(), List.of());

  /** The name of one of several like columns: "x", "x2", "x3" and so on. */
  public static String numbered(String first, int index) {
    return index == 0 ? first : first + (index + 1);
  }

  /** From rows with a number for each name. */
  public static NamedColumns ofRows(List<String> names, List<double[]> rows) {
    return new NamedColumns(
        names,
        IntStream.range(0, names.size())
            .mapToObj(c -> Numbers.tabulate(rows.size(), row -> rows.get(row)[c]))
            .toList());
  }

  /** With one more column, made of these parts. */
  public NamedColumns with(String name, double[]... parts) {
    return new NamedColumns(
        Stream.concat(names.stream(), Stream.of(name)).toList(),
        Stream.concat(columns.stream(), Stream.of(new double[][] {Numbers.joined(parts)}))
            .toList());
  }

  public NamedColumns without(String name) {
    int[] kept = IntStream.range(0, names.size()).filter(c -> !names.get(c).equals(name)).toArray();
    return new NamedColumns(
        Arrays.stream(kept).mapToObj(names::get).toList(),
        Arrays.stream(kept).mapToObj(columns::get).toList());
  }

  public double[] column(String name) {
    return columns.get(names.indexOf(name));
  }
}
