package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.model.options.Additivity;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Interactions;

/**
 * Matches the names in the option "interactions" to predictors. A host sends "interactions",
 * "interactions2" and so on under "pairs.", each the {@link Labels} of one pair or a single text: a
 * word, or "a:b". One such text may also be the option itself. A formula's pairs come under
 * "formula_pairs.", and a surface holds those anyway.
 */
public final class NamedPairs {
  private static final String OPTION = "interactions";
  private static final String GIVEN = "pairs.";
  private static final String OF_FORMULA = "formula_pairs.";
  private static final List<String> WORDS = List.of("auto", "pairs", "none");

  private NamedPairs() {}

  /** The entries for a list of pairs, each a text or a collection of names. */
  public static Map<String, String> entries(Collection<?> pairs) {
    Map<String, String> entries = new LinkedHashMap<>();
    for (Object pair : pairs.isEmpty() ? List.of(List.of()) : pairs) {
      Collection<?> names =
          pair instanceof Collection<?> several ? several : Collections.singleton(pair);
      entries.put(
          NamedColumns.numbered(GIVEN + OPTION, entries.size()),
          Labels.join(names.stream().map(String::valueOf).toList()));
    }
    return entries;
  }

  static Values resolve(Values request) {
    String plain = "option." + OPTION;
    List<List<String>> given =
        request.has(plain) && request.isText(plain)
            ? List.of(List.of(request.text(plain)))
            : parts(request, GIVEN);
    List<List<String>> ofFormula = parts(request, OF_FORMULA);
    if (given.isEmpty() && ofFormula.isEmpty()) {
      return request;
    }
    Values resolved = request.without(GIVEN).without(OF_FORMULA);
    Dataset data = ResultCodec.readData(request);
    if (given.isEmpty()
        && !Additivity.isAdditive(
            data,
            request
                .under("option.")
                .options(FitSpec.OPTIONS)
                .forPredictors(data.predictors().size()))) {
      return resolved;
    }
    if (given.size() == 1 && given.get(0).size() == 1 && WORDS.contains(given.get(0).get(0))) {
      if (!ofFormula.isEmpty()) {
        throw new LqrException(
            "the formula names the interaction "
                + String.join(":", ofFormula.get(0))
                + ", which cannot go with interactions \""
                + given.get(0).get(0)
                + "\"; leave one of them out");
      }
      return resolved.put(plain, given.get(0).get(0));
    }
    // Two plain names, as in c("a", "b"), are one pair.
    boolean isOnePair =
        given.size() == 2
            && given.stream()
                .allMatch(part -> part.size() == 1 && !isJoined(part.get(0), data.names()));
    for (List<String> part : ofFormula) {
      if (part.size() > 2) {
        throw new LqrException(
            "the formula has the interaction "
                + String.join(":", part)
                + ", but a term has at most two predictors; join them all with +, and the fit finds interactions of any order");
      }
    }
    List<List<String>> all = new ArrayList<>(ofFormula);
    all.addAll(isOnePair ? List.of(List.of(given.get(0).get(0), given.get(1).get(0))) : given);
    List<AxisPair> pairs =
        all.stream().filter(part -> !part.isEmpty()).map(part -> pair(part, data.names())).toList();
    return resolved.put(plain, Interactions.of(pairs).text());
  }

  private static List<List<String>> parts(Values request, String prefix) {
    return request.numbered(prefix + OPTION).stream()
        .map(name -> Labels.split(request.text(name)))
        .toList();
  }

  private static boolean isJoined(String text, List<String> predictors) {
    return text.contains(":") && !predictors.contains(text);
  }

  private static AxisPair pair(List<String> part, List<String> predictors) {
    List<String> names =
        part.size() == 1 && isJoined(part.get(0), predictors)
            ? List.of(part.get(0).split("\\s*:\\s*", -1))
            : part;
    if (names.size() != 2) {
      throw new LqrException(
          OPTION
              + " must be "
              + Interactions.WANTED
              + ", but has "
              + Names.quoted(String.join(":", names))
              + (names.size() > 2 ? "; \"auto\" finds interactions of any order" : ""));
    }
    AxisPair pair =
        new AxisPair(
            NameMatch.requirePredictor(names.get(0), predictors, OPTION),
            NameMatch.requirePredictor(names.get(1), predictors, OPTION));
    if (pair.first() == pair.second()) {
      throw new LqrException(
          OPTION
              + " pairs "
              + Names.quoted(names.get(0))
              + " with itself, whose term is already a curve");
    }
    return pair;
  }
}
