package org.localqr;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Variable;

/**
 * Named columns of numbers and of categories, for an additive model. Immutable: each method returns
 * a copy with one more column.
 *
 * <pre>{@code
 * Predictors table = Predictors.none().withNumbers("area", area).withCategories("region", region);
 * Fit fit = LocalQr.fit(table, rent, FitOptions.defaults());
 * double[] median = fit.predict(fit.points(table), 0)[0];
 * }</pre>
 */
public final class Predictors {
  final List<Variable> columns;

  private Predictors(List<Variable> columns) {
    this.columns = columns;
  }

  /** A table without columns. */
  public static Predictors none() {
    return new Predictors(List.of());
  }

  /** With a column of numbers, in which NaN is a missing one. */
  public Predictors withNumbers(String name, double... values) {
    return with(new Variable(Column.of(values.clone()), name, null, null, null));
  }

  /** With a column of categories, in which null is a missing one. */
  public Predictors withCategories(String name, @Nullable String... labels) {
    return with(Variable.ofCategories(name, labels));
  }

  private Predictors with(Variable column) {
    if (columns.stream().anyMatch(other -> Objects.equals(other.name(), column.name()))) {
      throw new LqrException("there already is a column \"" + column.name() + "\"");
    }
    return new Predictors(Stream.concat(columns.stream(), Stream.of(column)).toList());
  }

  /**
   * The column for a predictor of some data, with its categories numbered as there.
   *
   * @param unseen gets a phrase for each label that the data lack
   */
  double[] asIn(Dataset data, int axis, List<String> unseen) {
    String name = data.name(axis);
    List<String> names = columns.stream().map(column -> String.valueOf(column.name())).toList();
    if (!names.contains(name)) {
      throw new LqrException(Names.noColumn("at", name, names));
    }
    Variable own = columns.get(names.indexOf(name));
    Variable fitted = data.predictor(axis);
    List<String> labels = own.labels();
    List<String> known = fitted.labels();
    if (labels != null && known != null) {
      LabelIndex index = new LabelIndex(known);
      double[] found = labels.stream().mapToDouble(label -> index.find(label, false)).toArray();
      IntStream.range(0, found.length)
          .filter(i -> found[i] == LabelIndex.UNSEEN)
          .forEach(i -> unseen.add(Names.quoted(labels.get(i)) + " in " + Names.shown(name)));
      return new LabelColumn(own.values().values(), labels, false).recoded(found);
    }
    if (labels != null || fitted.isCategorical()) {
      throw new LqrException(
          "the column \"" + name + "\" must hold " + (labels == null ? "categories" : "numbers"));
    }
    return own.values().values().clone();
  }
}
