package org.localqr.internal.model.estimators;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.localqr.LqrException;
import org.localqr.Missing;
import org.localqr.internal.blend.rows.OutlierRuns;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.MissingValues;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.data.WeightTrimming;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Tells of flaws in the data that a fit works around, and that its user may not know of. */
final class DataWarnings {
  /** Dropping more of the rows than this can bias a fit, as values are rarely missing at random. */
  private static final double MANY_DROPPED = 0.05;

  /** With fewer effective rows, intervals cover too seldom, as they do with as few plain rows. */
  private static final double FEW_EFFECTIVE_ROWS = 30;

  private static final Pattern SPACES = Pattern.compile("(?U)\\s+");

  private DataWarnings() {}

  static void warnOfMissingPredictors(Dataset data, FitSpec spec, Job job) {
    if (spec.get(Option.MISSING) == Missing.KEEP) {
      return;
    }
    MissingValues missing = MissingValues.inPredictors(data);
    if (missing.rows() > MANY_DROPPED * data.rows()) {
      job.warn(
          "dropped",
          missing.rows()
              + " of the "
              + data.rows()
              + " rows were dropped for a missing predictor, in "
              + missing.columns()
              + "; fill those gaps, leave the worst columns out, or give missing = \"keep\"");
    }
  }

  /** Of data that have passed the checks of their rows. */
  static void warnOfHeavyWeights(Dataset data, FitSpec spec, Job job) {
    if (!data.has(Role.WEIGHT)) {
      return;
    }
    double[] weights = data.usableWeights(spec.keepsGaps());
    double effective = WeightTrimming.effectiveRows(weights);
    double[] trimmed = WeightTrimming.trimmed(weights, 1);
    boolean areTrimmed = !Arrays.equals(trimmed, weights);
    if (areTrimmed || effective < Math.min(FEW_EFFECTIVE_ROWS, weights.length / 2.0)) {
      job.warn(
          "weights",
          "the weights are so uneven that the "
              + weights.length
              + " rows count as "
              + Numbers.show(Math.rint(10 * effective) / 10)
              + " effective rows; "
              + (areTrimmed
                  ? "the default method and all intervals trim the largest to "
                      + Math.round(100 * WeightTrimming.largestShare(weights.length))
                      + "% of their sum, which makes "
                      + Math.round(WeightTrimming.effectiveRows(trimmed))
                  : "intervals from so few are unreliable"));
    }
  }

  /** A refusal for want of rows, with the columns whose gaps took them. */
  static LqrException explained(LqrException refusal, Dataset data, FitSpec spec) {
    String message = TooFewRows.messageOf(refusal);
    MissingValues missing = MissingValues.in(data, spec.keepsGaps());
    return missing.rows() == 0
        ? refusal
        : TooFewRows.exception(message + "; values are missing in " + missing.columns());
  }

  /** Labels such as "Bern" and "bern " stay apart, but most often were meant to be one. */
  static void warnOfLookalikes(Dataset data, Job job) {
    List<String> phrases = new ArrayList<>();
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      List<String> labels = data.predictor(axis).labels();
      addLookalikes(labels == null ? List.of() : labels, data.name(axis), phrases);
    }
    List<String> keys = data.keyNames();
    List<List<String>> groups =
        data.labels().stream()
            .map(label -> data.hasSeveralKeys() ? LabelColumn.parts(label) : List.of(label))
            .toList();
    for (int key = 0; key < keys.size(); key++) {
      int column = key;
      addLookalikes(
          groups.stream().map(parts -> parts.get(column)).distinct().toList(),
          keys.get(key),
          phrases);
    }
    if (!phrases.isEmpty()) {
      job.warn(
          "labels",
          "some labels differ only in case or spaces, and are kept apart: "
              + Names.listed(phrases.stream())
              + "; if they mean the same, spell them alike");
    }
  }

  private static void addLookalikes(List<String> labels, String column, List<String> phrases) {
    Map<String, String> first = new HashMap<>();
    for (String label : labels) {
      String folded = SPACES.matcher(label).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
      String other = first.putIfAbsent(folded, label);
      if (other != null) {
        phrases.add(
            Names.quoted(other) + " and " + Names.quoted(label) + " in " + Names.shown(column));
      }
    }
  }

  /** They may be the start of a real change, which only the user can know. */
  static void warnOfEnd(OutlierRuns.AtEnd run, Dataset data, Job job) {
    job.warn(
        "outliers",
        "the "
            + run.rows()
            + " rows at the "
            + (run.isLast() ? "highest" : "lowest")
            + " values of "
            + data.describe(0)
            + " leap away from their neighbours, and the fit leaves them out as outliers; if the curve jumps there, say so with breaks");
  }
}
