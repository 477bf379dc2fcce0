package org.localqr.internal.distribution;

import java.util.Arrays;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * The baseline quantile function: that of the standardised noise, as a finely broken line that
 * rises strictly. Its values are called heights. Between two known quantiles at a point, the others
 * are spaced as their heights are.
 */
public final class BaselineQuantiles {
  /** The furthest level that a double can tell from 1, as a logit. */
  public static final double FURTHEST = 36;

  /** Nearly all values lie within this logit of the middle. */
  private static final double USUAL = 5;

  private final double[] logits;
  private final double[] levels;
  private final double[] heights;
  private final double[] densities;
  private final IntervalIndex intervals;

  public BaselineQuantiles(double[] logits, double[] heights) {
    this.logits = logits;
    this.heights = heights;
    levels = Arrays.stream(logits).map(BaselineQuantiles::levelOf).toArray();
    densities =
        Numbers.tabulate(
            logits.length - 1,
            i ->
                (levels[i + 1] - levels[i])
                    / Math.max(heights[i + 1] - heights[i], Double.MIN_NORMAL));
    intervals = new IntervalIndex(heights, heightAt(-USUAL), heightAt(USUAL));
  }

  public double[] logits() {
    return logits;
  }

  public double[] heights() {
    return heights;
  }

  public static double logit(double level) {
    return Math.log(level / (1 - level));
  }

  public static double levelOf(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }

  /** By its logit, since a level close to 1 has lost its digits. */
  public double heightAt(double logit) {
    int i = Math.max(0, Math.min(Numbers.firstAbove(logits, logit), logits.length - 1) - 1);
    int sign = logit > 0 ? -1 : 1;
    double start = levelOf(sign * logits[i]);
    double share = (levelOf(sign * logit) - start) / (levelOf(sign * logits[i + 1]) - start);
    return Numbers.clamp(
        heights[i] + share * (heights[i + 1] - heights[i]), heights[i], heights[i + 1]);
  }

  /** Strictly between 0 and 1, whatever the height. */
  public double levelAt(double height) {
    int i = intervals.of(height);
    double past = Numbers.clamp(height, heights[i], heights[i + 1]) - heights[i];
    return Numbers.clamp(levels[i] + past * densities[i], levels[i], levels[i + 1]);
  }
}
