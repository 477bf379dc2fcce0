package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.numeric.Numbers;

/**
 * The effects of categories, shrunk towards their mean by a variance that they estimate together. A
 * few may lie far from the rest, without freeing the others.
 */
final class Effects {
  /** The chance beforehand that a category is one of those, which follow a Cauchy distribution. */
  private static final double UNUSUAL = 0.02;

  private final double[] values;
  private final double[] variances;
  private final int[] counts;

  /** The variance of one typical row. */
  private final double noise;

  private Effects(BinSteps steps, int[] counts, double rows) {
    values = steps.values();
    variances = Numbers.tabulate(values.length, bin -> 1 / steps.precisions()[bin]);
    this.counts = counts;
    noise = rows / Numbers.sum(steps.precisions());
  }

  /** {@code counts} are the rows of each category, which together are worth {@code rows}. */
  static Smooth fit(BinSteps steps, int[] counts, double rows, double prior) {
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
        ExponentialWeights.shares(
            Numbers.tabulate(
                between.length,
                i -> loss(between[i], centres[i]) - (i == 0 ? Math.log1p(-prior) : priors[i - 1])));
    Smooth smooth =
        new Smooth(new double[size], new double[size], new double[size], 1 - weights[0]);
    for (int bin = 0; bin < size; bin++) {
      // From the category's own value, so that the squares keep their digits.
      double mean = 0;
      double squares = 0;
      for (int i = 0; i < between.length; i++) {
        double kept = weights[i] > 1e-9 ? kept(bin, between[i], centres[i]) : 0;
        double pull = (1 - kept) * (centres[i] - values[bin]);
        mean += weights[i] * pull;
        squares += weights[i] * pull * pull;
        smooth.leverages()[bin] += weights[i] * kept * variances[bin] * (1 - 1.0 / size);
      }
      smooth.values()[bin] = values[bin] + mean;
      smooth.variances()[bin] = smooth.leverages()[bin] + Math.max(0, squares - mean * mean);
    }
    return smooth;
  }

  private double centre(double between) {
    double sum = 0;
    double weight = 0;
    for (int bin = 0; bin < values.length; bin++) {
      sum += values[bin] / (between + variances[bin]);
      weight += 1 / (between + variances[bin]);
    }
    return sum / weight;
  }

  /** A single row cannot tell its category's effect from its own noise, so it has no say. */
  private double loss(double between, double centre) {
    double loss = 0;
    double weight = 0;
    for (int bin = 0; bin < values.length; bin++) {
      double gap = values[bin] - centre;
      weight += counts[bin] > 1 ? 1 / (between + variances[bin]) : 0;
      loss -= counts[bin] > 1 ? Math.log(usual(bin, between, gap) + unusual(bin, between, gap)) : 0;
    }
    return loss + Math.log(weight) / 2;
  }

  private double usual(int bin, double between, double gap) {
    double variance = between + variances[bin];
    return (1 - UNUSUAL) * Math.exp(-gap * gap / variance / 2) / Math.sqrt(2 * Math.PI * variance);
  }

  private double unusual(int bin, double between, double gap) {
    double square = between + variances[bin] + noise;
    return UNUSUAL * Math.sqrt(square) / Math.PI / (square + gap * gap);
  }

  private double kept(int bin, double between, double centre) {
    double gap = values[bin] - centre;
    double ifUsual = between / (between + variances[bin]);
    double ifUnusual = 1 - 2 * variances[bin] / (between + 2 * variances[bin] + noise + gap * gap);
    double unusual = counts[bin] > 1 ? unusual(bin, between, gap) : 0;
    return unusual == 0
        ? ifUsual
        : ifUsual + (ifUnusual - ifUsual) * unusual / (unusual + usual(bin, between, gap));
  }
}
