package org.localqr.internal.query;

import java.util.Arrays;
import java.util.LinkedHashMap;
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
      Arrays.setAll(names, row -> data.predictor((int) terms[row]).label(categories[row]));
      texts.put("category", names);
    }
    return texts;
  }
}
