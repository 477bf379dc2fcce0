package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The spread of a pilot, as its average times a factor for each predictor.
 *
 * @param logs of each predictor's factor, at its bins. The factor is 1 on average
 * @param ofRows the spread without the factors of predictors that have a shape. Those fan out by
 *     terms of each level's own, as no multiple of a spread could keep the shape
 */
record Factors(double logAverage, double[][] logs, double[] ofRows) {
  static Factors of(SumPilot pilot, IntPredicate hasShape, Job job) {
    double[][] logs = new double[pilot.setting.axes().size()][];
    double[] ofRows = pilot.logSpread.values.clone();
    double logAverage = pilot.logSpread.constant();
    for (int number : pilot.setting.order()) {
      Axis axis = pilot.setting.axes().get(number);
      double[] part = pilot.logSpread.part(number);
      double top = Arrays.stream(part).max().orElseThrow();
      double[] factors = Arrays.stream(part).map(log -> Math.exp(log - top)).toArray();
      double mean = top + Math.log(Numbers.dot(axis.shares, factors));
      logs[number] = Arrays.stream(part).map(log -> log - mean).toArray();
      logAverage += mean;
      if (hasShape.test(number)) {
        axis.subtractChange(new double[part.length], logs[number], ofRows, job);
      }
    }
    return new Factors(logAverage, logs, Arrays.stream(ofRows).map(pilot::limited).toArray());
  }

  double average() {
    return Math.exp(logAverage);
  }
}
