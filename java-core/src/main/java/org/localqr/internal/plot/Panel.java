package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.FittedModel;

/**
 * One panel of a picture.
 *
 * @param axes the predictor along the panel, and for a surface also the one up it
 * @param tables by name, as "rows" or "curves". One with a column "tau" goes level after level
 * @param labels the name of the panel's group, or those of its categories from left to right
 * @param unit of the bandwidths; slopes are per this unit
 * @param sharesBandwidth whether all levels have the same bandwidths, which are then drawn once
 * @param lineLabels for a pair, the value of its second predictor along each line
 */
public record Panel(
    List<PlotAxis> axes,
    Map<String, NamedColumns> tables,
    List<String> labels,
    LengthUnit unit,
    boolean sharesBandwidth,
    List<String> lineLabels) {

  static Panel over(PlotAxis... axes) {
    return new Panel(List.of(axes), Map.of(), List.of(), LengthUnit.NONE, false, List.of());
  }

  Panel with(String name, NamedColumns table) {
    Map<String, NamedColumns> more = new LinkedHashMap<>(tables);
    more.put(name, table);
    return new Panel(axes, more, labels, unit, sharesBandwidth, lineLabels);
  }

  /** For a censored fit: marks its rows, and where its curves cannot be seen. */
  Panel withCensoring(FittedModel fit, double[] sides, Supplier<double[]> unseen) {
    return fit.censoring().isEmpty()
        ? this
        : with("rows", table("rows").with("censored", sides))
            .with("curves", table("curves").with("unseen", unseen.get()));
  }

  /** With each infinite value at the end of a range. */
  Panel closedAt(double[] range) {
    Map<String, NamedColumns> closed = new LinkedHashMap<>(tables);
    closed.replaceAll(
        (name, table) ->
            new NamedColumns(
                table.names(),
                table.columns().stream()
                    .map(
                        column ->
                            Arrays.stream(column)
                                .map(
                                    value ->
                                        Double.isInfinite(value) ? range[value < 0 ? 0 : 1] : value)
                                .toArray())
                    .toList()));
    return new Panel(axes, closed, labels, unit, sharesBandwidth, lineLabels);
  }

  Panel withLabels(List<String> names) {
    return new Panel(axes, tables, names, unit, sharesBandwidth, lineLabels);
  }

  Panel withLineLabels(List<String> names) {
    return new Panel(axes, tables, labels, unit, sharesBandwidth, names);
  }

  NamedColumns table(String name) {
    return Objects.requireNonNull(tables.get(name));
  }

  Panel withUnit(LengthUnit other) {
    return new Panel(axes, tables, labels, other, sharesBandwidth, lineLabels);
  }

  /** Notes whether these bandwidths, given level after level, are the same for all levels. */
  Panel comparing(double[] bandwidths, int levels) {
    int size = bandwidths.length / levels;
    boolean areShared =
        IntStream.range(size, bandwidths.length)
            .allMatch(i -> bandwidths[i] == bandwidths[i - size]);
    return new Panel(axes, tables, labels, unit, areShared, lineLabels);
  }
}
