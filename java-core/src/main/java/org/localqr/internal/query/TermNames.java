package org.localqr.internal.query;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.TermModel;

/** The numbers in a table of terms, and the texts that they stand for. */
public final class TermNames {
  /** The {@link #code} of the remainder. */
  public static final int REMAINDER = -1;

  /** That of the whole model. */
  static final int ALL = -2;

  private TermNames() {}

  static int count(TermModel model) {
    return model.domain().predictors() + model.pairs().size();
  }

  /** The predictors of one of a model's terms. */
  static int[] axes(TermModel model, int term) {
    return axes(code(model, term), model.domain().predictors());
  }

  /** A number that tells a term's predictors, and so means the same in every group's model. */
  static int code(TermModel model, int term) {
    int predictors = model.domain().predictors();
    if (term < predictors) {
      return term;
    }
    AxisPair pair = model.pairs().get(term - predictors);
    return code(new int[] {pair.first(), pair.second()}, predictors);
  }

  static int code(int[] axes, int predictors) {
    return axes.length == 1 ? axes[0] : (axes[0] + 1) * predictors + axes[1];
  }

  static String name(Dataset data, int code) {
    return code == REMAINDER
        ? "(remainder)"
        : code == ALL
            ? "(all)"
            : Arrays.stream(axes(code, data.predictors().size()))
                .mapToObj(data::name)
                .collect(Collectors.joining(":"));
  }

  /** Those of a term that is named as a predictor, or as a:b. */
  static Set<Integer> predictorsOf(String term, Dataset data) {
    List<String> names = data.names();
    List<String> parts =
        names.contains(term) ? List.of(term) : List.of(term.split("\\s*:\\s*", -1));
    for (String part : parts) {
      if (!names.contains(part)) {
        throw new LqrException(
            "term names "
                + Names.quoted(part)
                + ", but the predictors are "
                + Names.nearestFirst(part, names));
      }
    }
    return parts.stream().map(names::indexOf).collect(Collectors.toSet());
  }

  /** The predictors of a code. */
  public static int[] axes(int code, int predictors) {
    return code < predictors
        ? new int[] {code}
        : new int[] {code / predictors - 1, code % predictors};
  }

  /**
   * For the columns "term" and, if the table has them, "category" and "category2". A missing text
   * is null.
   */
  public static Map<String, @Nullable String[]> of(Dataset data, NamedColumns table) {
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>();
    if (!table.names().contains("term")) {
      return texts;
    }
    double[] codes = table.column("term");
    int predictors = data.predictors().size();
    texts.put(
        "term",
        Arrays.stream(codes).mapToObj(code -> name(data, (int) code)).toArray(String[]::new));
    for (int side = 0; side < 2 && table.names().contains("category"); side++) {
      String name = NamedColumns.numbered("category", side);
      @Nullable String[] labels = new String[codes.length];
      for (int row = 0; row < codes.length; row++) {
        int[] axes = axes((int) codes[row], predictors);
        labels[row] =
            side < axes.length ? data.predictor(axes[side]).label(table.column(name)[row]) : null;
      }
      texts.put(name, labels);
    }
    return texts;
  }
}
