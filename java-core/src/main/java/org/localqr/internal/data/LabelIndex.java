package org.localqr.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a label among those of a fit, whichever host wrote either. A fit keeps its host's spelling,
 * as in "TRUE" or "True", since programs compare results with that. Labels are compared as they
 * are, then in the one spelling of {@link #canonical}, and then by their value as numbers or times.
 */
public final class LabelIndex {
  public static final int UNSEEN = -1;

  private static final List<String> FALSE = List.of("false", "False", "FALSE");
  private static final List<String> TRUE = List.of("true", "True", "TRUE");

  /** How R and Python write very large and very small numbers. "1.10" or "01" stay text. */
  private static final Pattern EXPONENTIAL = Pattern.compile("-?[1-9](\\.\\d*[1-9])?e[+-]\\d{2,3}");

  private static final Pattern MIDNIGHT = Pattern.compile("\\d{4}-\\d\\d-\\d\\d 00:00:00");

  private final List<String> labels;
  private final Map<String, String> inFull;
  private final Map<String, Integer> exact;

  // Most queries spell their labels as the fit does, so these are made on demand.
  private @Nullable Map<String, Integer> byCanonical;
  private @Nullable Map<String, Integer> byValue;
  private @Nullable Map<TimeLabel.Value, Integer> byTime;
  private @Nullable Map<String, Integer> byNumberOfTime;

  public LabelIndex(List<String> labels) {
    this(labels, Map.of());
  }

  /** With the full spelling of each label that leaves out its zone, unit or fraction, as R's do. */
  public LabelIndex(List<String> labels, Map<String, String> inFull) {
    this.labels = labels;
    this.inFull = inFull;
    exact = keyedBy(label -> label);
  }

  /** A key that two labels share finds neither. */
  private <K> Map<K, Integer> keyedBy(Function<String, @Nullable K> key) {
    Map<K, Integer> numbers = new HashMap<>();
    for (int number = 0; number < labels.size(); number++) {
      K own = key.apply(labels.get(number));
      if (own != null) {
        numbers.merge(own, number, (first, second) -> UNSEEN);
      }
    }
    return numbers;
  }

  /** The number of a label, or {@link #UNSEEN}. A number also finds any text that spells it. */
  public int find(String label, boolean isNumber) {
    return find(label, label, isNumber);
  }

  /** The same for a label that has a full spelling too. */
  public int find(String label, String full, boolean isNumber) {
    TimeLabel time = inFull.isEmpty() ? null : TimeLabel.parse(full);
    // The short spellings of two different times can be equal.
    int found = time != null && time.isAbsolute() ? UNSEEN : findSpelled(label, isNumber);
    if (found != UNSEEN) {
      return found;
    }
    return isNumber && label.equals(full) ? findNumberOfTime(label) : findTime(full);
  }

  private int findTime(String full) {
    TimeLabel time = TimeLabel.parse(full);
    if (time == null) {
      return UNSEEN;
    }
    byTime = byTime == null ? keyedByTime(TimeLabel::value) : byTime;
    int found = byTime.getOrDefault(time.value(), UNSEEN);
    TimeLabel own = found == UNSEEN ? null : timeOf(labels.get(found));
    return own != null && own.isComparableTo(time) ? found : UNSEEN;
  }

  /** In a script, one cell of a column of dates is a plain number. */
  private int findNumberOfTime(String label) {
    if (byNumberOfTime == null) {
      byNumberOfTime = keyedByTime(time -> Numerals.of(time.number()));
    }
    return byNumberOfTime.getOrDefault(numeral(label), UNSEEN);
  }

  private <K> Map<K, Integer> keyedByTime(Function<TimeLabel, K> key) {
    return this.<K>keyedBy(
        label -> {
          TimeLabel time = timeOf(label);
          return time == null ? null : key.apply(time);
        });
  }

  private @Nullable TimeLabel timeOf(String label) {
    return TimeLabel.parse(inFull.getOrDefault(label, label));
  }

  private int findSpelled(String label, boolean isNumber) {
    Integer found = exact.get(label);
    if (found == null) {
      byCanonical = byCanonical == null ? keyedBy(LabelIndex::canonical) : byCanonical;
      found = byCanonical.get(canonical(label));
    }
    // True and false are also the numbers 1 and 0.
    boolean hasValue = isNumber || TRUE.contains(label) || FALSE.contains(label);
    String numeral = found == null && hasValue ? numeral(label) : null;
    if (numeral != null) {
      found = byValue().get(numeral);
      // R names the levels of a factor by 15 digits.
      if (found == null && numeral.contains(".")) {
        found = byValue().get(Numerals.of(Numerals.value(numeral), Numerals.SAFE_DIGITS));
      }
      if (found == null && numeral.contains(".")) {
        found = byValue().get(Numerals.of(Numerals.singleTwin(Numerals.value(numeral))));
      }
    }
    return found == null ? UNSEEN : found;
  }

  public boolean hasNumbers() {
    return !byValue().isEmpty();
  }

  private Map<String, Integer> byValue() {
    byValue = byValue == null ? keyedBy(LabelIndex::numeral) : byValue;
    return byValue;
  }

  private static @Nullable String numeral(String label) {
    return TRUE.contains(label) ? "1" : FALSE.contains(label) ? "0" : Numerals.respelled(label);
  }

  private static String canonical(String label) {
    if (TRUE.contains(label) || FALSE.contains(label)) {
      return label.toLowerCase(Locale.ROOT);
    }
    if (EXPONENTIAL.matcher(label).matches()) {
      return Objects.requireNonNull(Numerals.respelled(label));
    }
    // pandas holds a date as its midnight.
    return MIDNIGHT.matcher(label).matches()
        ? label.substring(0, label.indexOf(' '))
        : Names.composed(label);
  }
}
