package org.localqr.internal.query;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;

/** The texts that the numbers in a table of terms stand for. */
public final class TermNames {
  private TermNames() {}

  /** For the columns "term" and, if the table has it, "category". A missing text is null. */
  public static Map<String, @Nullable String[]> of(
      Dataset data, double[] terms, double @Nullable [] categories) {
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>();
    texts.put(
        "term",
        Arrays.stream(terms).mapToObj(term -> data.name((int) term)).toArray(String[]::new));
    if (categories != null) {
      @Nullable String[] names = new String[terms.length];
      for (int row = 0; row < names.length; row++) {
        List<String> labels = data.predictor((int) terms[row]).labels();
        double code = categories[row];
        names[row] =
            labels != null && code >= 0 && code < labels.size() ? labels.get((int) code) : null;
      }
      texts.put("category", names);
    }
    return texts;
  }
}
