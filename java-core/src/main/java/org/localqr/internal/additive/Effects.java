package org.localqr.internal.additive;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.localqr.internal.blend.windows.Stacking;
import org.localqr.internal.data.Numbers;

/**
 * The effects of categories, shrunk towards their mean by a variance that they estimate together. A
 * few may lie far from the rest, without freeing the others.
 */
final class Effects {
  /** The chance beforehand that a category is one of those, which follow a Cauchy law. */
  private static final double UNUSUAL = 0.02;

  private final double[] values;
  private final double[] variances;
  private final int[] counts;

  /** The variance of one typical row. */
  private final double noise;

  private Effects(CellSteps steps, int[] counts, double rows) {
    values = steps.values();
    variances = Numbers.tabulate(values.length, cell -> 1 / steps.precisions()[cell]);
    this.counts = counts;
    noise = rows / Numbers.sum(steps.precisions());
  }

  /** {@code counts} are the rows of each category, which together are worth {@code rows}. */
  static Smooth fit(CellSteps steps, int[] counts, double rows, double prior) {
    if (Arrays.stream(counts).filter(count -> count > 1).count() < 2) {
      return Smooth.flat(counts.length);
    }
    return new Effects(steps, counts, rows).averaged(rows, prior);
  }

  private Smooth averaged(double rows, double prior) {
    int size = values.length;
    double typical = noise * size / rows;
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    double[] tried = Shrinkage.variances(Numbers.square(range.getMax() - range.getMin()) / typical);
    double[] priors = Shrinkage.logPriors(tried, rows / size, prior);
    double[] between = Numbers.tabulate(tried.length + 1, i -> i == 0 ? 0 : tried[i - 1] * typical);
    double[] centres = Arrays.stream(between).map(this::centre).toArray();
    double[] weights =
        Stacking.shares(
            Numbers.tabulate(
                between.length,
                i -> loss(between[i], centres[i]) - (i == 0 ? Math.log1p(-prior) : priors[i - 1])));
    Smooth smooth =
        new Smooth(new double[size], new double[size], new double[size], 1 - weights[0]);
    for (int cell = 0; cell < size; cell++) {
      // From the category's own value, so that the squares keep their digits.
      double mean = 0;
      double squares = 0;
      for (int i = 0; i < between.length; i++) {
        double kept = weights[i] > 1e-9 ? kept(cell, between[i], centres[i]) : 0;
        double pull = (1 - kept) * (centres[i] - values[cell]);
        mean += weights[i] * pull;
        squares += weights[i] * pull * pull;
        smooth.leverages()[cell] += weights[i] * kept * variances[cell] * (1 - 1.0 / size);
      }
      smooth.values()[cell] = values[cell] + mean;
      smooth.variances()[cell] = smooth.leverages()[cell] + Math.max(0, squares - mean * mean);
    }
    return smooth;
  }

  private double centre(double between) {
    double sum = 0;
    double weight = 0;
    for (int cell = 0; cell < values.length; cell++) {
      sum += values[cell] / (between + variances[cell]);
      weight += 1 / (between + variances[cell]);
    }
    return sum / weight;
  }

  /** A single row cannot tell its category's effect from its own noise, so it has no say. */
  private double loss(double between, double centre) {
    double loss = 0;
    double weight = 0;
    for (int cell = 0; cell < values.length; cell++) {
      double gap = values[cell] - centre;
      weight += counts[cell] > 1 ? 1 / (between + variances[cell]) : 0;
      loss -=
          counts[cell] > 1 ? Math.log(usual(cell, between, gap) + unusual(cell, between, gap)) : 0;
    }
    return loss + Math.log(weight) / 2;
  }

  private double usual(int cell, double between, double gap) {
    double variance = between + variances[cell];
    return (1 - UNUSUAL) * Math.exp(-gap * gap / variance / 2) / Math.sqrt(2 * Math.PI * variance);
  }

  private double unusual(int cell, double between, double gap) {
    double square = between + variances[cell] + noise;
    return UNUSUAL * Math.sqrt(square) / Math.PI / (square + gap * gap);
  }

  private double kept(int cell, double between, double centre) {
    double gap = values[cell] - centre;
    double ifUsual = between / (between + variances[cell]);
    double ifUnusual =
        1 - 2 * variances[cell] / (between + 2 * variances[cell] + noise + gap * gap);
    double unusual = counts[cell] > 1 ? unusual(cell, between, gap) : 0;
    return unusual == 0
        ? ifUsual
        : ifUsual + (ifUnusual - ifUsual) * unusual / (unusual + usual(cell, between, gap));
  }
}
