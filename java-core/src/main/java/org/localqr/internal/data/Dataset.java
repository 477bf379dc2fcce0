package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Once;

/**
 * The caller's columns, by role and of one length, with the rows in their original positions. All
 * of them may be {@link AbsentColumn}s.
 *
 * @param labels the name of each group
 * @param fingerprint that of a part is derived from the whole's, so it needs no rows once that is
 *     known
 */
public record Dataset(
    List<Variable> predictors,
    Map<Role, Variable> others,
    List<String> labels,
    Once<Fingerprint> fingerprint) {
  private static final String SEVERAL_KEYS = "several";

  public Dataset {
    Limits.require("the number of predictors", predictors.size(), Limits.TERMS);
    Limits.require("the number of groups", labels.size(), Limits.GROUPS);
    if (!predictors.isEmpty() && !(predictors.get(0).values() instanceof AbsentColumn)) {
      checkLengths(predictors, others);
    }
  }

  public Dataset(List<Variable> predictors, Map<Role, Variable> others, List<String> labels) {
    this(predictors, others, labels, new Once<>(job -> Fingerprint.of(predictors, others, job)));
  }

  private static void checkLengths(List<Variable> predictors, Map<Role, Variable> others) {
    for (int axis = 0; axis < predictors.size(); axis++) {
      Limits.require("the number of rows", predictors.get(axis).values().size(), Limits.ROWS);
      predictors
          .get(0)
          .values()
          .requireLengthOf(
              predictors.get(0).describe("x"),
              predictors.get(axis).values(),
              predictors.get(axis).describe(NamedColumns.numbered("x", axis)));
    }
    for (Role role : Role.values()) {
      Variable other = others.get(role);
      if (other != null) {
        predictors.get(0).values().requireLengthOf("x", other.values(), role.label);
      }
    }
  }

  public static Dataset of(List<Variable> predictors) {
    return new Dataset(predictors, Map.of(), List.of());
  }

  public Dataset with(Role role, Variable variable) {
    Map<Role, Variable> more = new HashMap<>(others);
    more.put(role, variable);
    return new Dataset(predictors, more, labels);
  }

  /** Only described. A fingerprint that is known stays so, and finds what the rows gave. */
  public Dataset withoutRows(AbsentColumn absent) {
    AbsentColumn column = isCompact() ? AbsentColumn.DISCARDED : absent;
    Optional<Fingerprint> known =
        column.equals(AbsentColumn.DISCARDED) ? Optional.empty() : fingerprint.ifKnown();
    return changed(
        others, any -> column, labels, new Once<>(job -> known.orElseThrow(column::refusal)));
  }

  public boolean hasRows() {
    return !(predictor(0).values() instanceof AbsentColumn);
  }

  /** Whether the rows are gone for good. */
  public boolean isCompact() {
    return predictor(0).values().equals(AbsentColumn.DISCARDED);
  }

  private Once<Fingerprint> derived(String how) {
    return new Once<>(job -> fingerprint.get(job).and(how));
  }

  /** With some predictors, in a new order. A row that lacks one of the others stays incomplete. */
  public Dataset withOnly(int[] axes) {
    List<Variable> kept = new ArrayList<>();
    for (int axis : axes) {
      Variable x = predictor(axis);
      kept.add(new Variable(x.values(), name(axis), x.kind(), x.zone(), x.labels()));
    }
    if (axes.length < predictors.size() && hasRows()) {
      double[] first = kept.get(0).values().values().clone();
      for (Variable predictor : predictors) {
        double[] values = predictor.values().values();
        Arrays.setAll(first, row -> Double.isNaN(values[row]) ? Double.NaN : first[row]);
      }
      kept.set(0, kept.get(0).with(Column.of(first)));
    }
    return new Dataset(kept, others, labels, derived(Arrays.toString(axes)));
  }

  /** With groups that were {@link LabelColumn#combined} from some keys, which have a name each. */
  public Dataset withGroups(LabelColumn groups, List<String> names) {
    boolean areSeveral = names.size() > 1;
    return new Dataset(predictors, others, groups.labels())
        .with(
            Role.GROUP,
            new Variable(
                Column.of(groups.codes()),
                areSeveral ? LabelColumn.joined(names.stream()) : names.get(0),
                areSeveral ? SEVERAL_KEYS : groups.areNumbers() ? "number" : "text",
                null,
                null));
  }

  /** Whether the labels of the groups, and their name, are each joined from several keys. */
  public boolean hasSeveralKeys() {
    return has(Role.GROUP) && SEVERAL_KEYS.equals(get(Role.GROUP).kind());
  }

  /** The names of the columns that the groups were made from, if they are known. */
  public List<String> keyNames() {
    String name = has(Role.GROUP) ? get(Role.GROUP).name() : null;
    return name == null ? List.of() : hasSeveralKeys() ? LabelColumn.parts(name) : List.of(name);
  }

  /** The columns of each group, as views of one copy of them all. */
  public IntFunction<Dataset> split(Supplier<Partition> groups) {
    Map<Role, Variable> own = new HashMap<>(others);
    own.remove(Role.GROUP);
    Dataset whole =
        changed(
            own, column -> hasRows() ? Column.of(column.values()) : column, List.of(), fingerprint);
    return group ->
        whole.changed(
            whole.others,
            column -> hasRows() ? column.select(groups.get().rows(group)) : column,
            List.of(),
            derived("group " + group));
  }

  /** Some of the rows, copied. */
  public Dataset select(int[] rows) {
    Dataset some =
        changed(
            others,
            column -> Column.of(Column.of(column.values()).select(rows).values()),
            labels,
            fingerprint);
    return new Dataset(some.predictors, some.others, labels);
  }

  public Dataset withoutGroups() {
    Map<Role, Variable> own = new HashMap<>(others);
    own.remove(Role.GROUP);
    return new Dataset(predictors, own, List.of());
  }

  /** Data with the same columns, one below the other, each as a group. */
  public static Dataset stacked(List<Dataset> parts) {
    Dataset first = parts.get(0);
    if (parts.stream()
        .anyMatch(
            part ->
                !part.names().equals(first.names())
                    || !part.others.keySet().equals(first.others.keySet()))) {
      throw new LqrException("the groups were fitted on different columns");
    }
    Map<Role, Variable> others = new HashMap<>();
    first
        .others
        .keySet()
        .forEach(
            role ->
                others.put(
                    role, Variable.stacked(parts.stream().map(part -> part.get(role)).toList())));
    others.put(
        Role.GROUP,
        Variable.of(
            Numbers.joined(
                IntStream.range(0, parts.size())
                    .mapToObj(i -> Numbers.filled(parts.get(i).rows(), i))
                    .toArray(double[][]::new))));
    return new Dataset(
        IntStream.range(0, first.predictors.size())
            .mapToObj(
                axis -> Variable.stacked(parts.stream().map(part -> part.predictor(axis)).toList()))
            .toList(),
        others,
        IntStream.range(0, parts.size()).mapToObj(Integer::toString).toList());
  }

  private Dataset changed(
      Map<Role, Variable> kept,
      UnaryOperator<Column> change,
      List<String> groups,
      Once<Fingerprint> print) {
    Map<Role, Variable> changed = new HashMap<>(kept);
    changed.replaceAll((role, variable) -> variable.with(change.apply(variable.values())));
    return new Dataset(
        predictors.stream().map(x -> x.with(change.apply(x.values()))).toList(),
        changed,
        groups,
        print);
  }

  /**
   * Those of the rows that are complete, and whose weight is positive. With {@code keepsGaps}, a
   * row may lack predictors.
   */
  public double[] usableWeights(boolean keepsGaps) {
    return Arrays.stream(weightsOrZero(keepsGaps)).filter(weight -> weight > 0).toArray();
  }

  /** The first predictor that is missing in a row that could otherwise be fitted. */
  public OptionalInt firstWithGaps() {
    double[] weights = weightsOrZero(true);
    return IntStream.range(0, predictors.size())
        .filter(
            axis -> {
              double[] x = predictor(axis).values().values();
              return IntStream.range(0, x.length)
                  .anyMatch(row -> Double.isNaN(x[row]) && weights[row] > 0);
            })
        .findFirst();
  }

  /** Of each row, and 0 for one that is incomplete. */
  public double[] weightsOrZero(boolean keepsGaps) {
    double[] weights =
        has(Role.WEIGHT) ? get(Role.WEIGHT).values().values().clone() : Numbers.filled(rows(), 1);
    List<Variable> needed = new ArrayList<>(others.values());
    needed.addAll(keepsGaps ? List.of() : predictors);
    for (Variable column : needed) {
      double[] values = column.values().values();
      Arrays.setAll(weights, row -> Double.isNaN(values[row]) ? 0 : weights[row]);
    }
    return weights;
  }

  public int rows() {
    return predictor(0).values().size();
  }

  public Variable predictor(int axis) {
    return given("x", axis < predictors.size() ? predictors.get(axis) : null);
  }

  /** A predictor as messages name it. */
  public String describe(int axis) {
    return predictor(axis).describe(NamedColumns.numbered("x", axis));
  }

  /** A predictor as results name it. */
  public String name(int axis) {
    return Objects.requireNonNullElse(
        predictor(axis).name(), predictors.size() == 1 ? "x" : "x" + (axis + 1));
  }

  public List<String> names() {
    return IntStream.range(0, predictors.size()).mapToObj(this::name).toList();
  }

  /** Another column as results name it. */
  public String name(Role role) {
    return has(role) ? Objects.requireNonNullElse(get(role).name(), role.label) : role.label;
  }

  public void checkCategories() {
    for (int axis = 0; axis < predictors.size(); axis++) {
      Categories.check(predictor(axis), NamedColumns.numbered("x", axis));
    }
  }

  public boolean has(Role role) {
    return others.containsKey(role);
  }

  /** Whether the rows may depend on each other. */
  public boolean hasClusterOrTime() {
    return has(Role.CLUSTER) || has(Role.TIME);
  }

  public Variable get(Role role) {
    return given(role.label, others.get(role));
  }

  private static Variable given(String name, @Nullable Variable variable) {
    if (variable == null) {
      throw new LqrException(name + " must be numeric, but is missing");
    }
    return variable;
  }
}
