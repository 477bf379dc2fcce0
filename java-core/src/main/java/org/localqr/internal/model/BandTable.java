package org.localqr.internal.model;

import java.util.stream.IntStream;
import org.localqr.internal.bands.Margins;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.TableBuilder;
import org.localqr.internal.data.Values;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;

/** The table of {@code lqr_bands}. */
final class BandTable {
  private static final double DEFAULT_LEVEL = 0.95;

  private BandTable() {}

  static Values of(Fitted fit, double[] points, Values options, Job job) {
    double confidence = confidence(options);
    Coverage type = options.choice("type", Coverage.POINTWISE);
    fit.data.observations().require(Settings.LEAST_ADAPTIVE_ROWS);
    double[] distinct = Points.distinct(points, fit);
    double[][] atDistinct = Predictions.at(fit, distinct, 0, job.part(0, 0.1));
    Settings settings = fit.settings;
    boolean ownBlend = fit.isStored() && !fit.isCalibrated();
    Blend blend =
        Blend.of(
            fit.data.unrolled(),
            fit.data.isPeriodic(),
            ownBlend ? settings.degrees() : IntStream.range(0, Polynomial.MOST_TERMS).toArray(),
            ownBlend ? settings.kernel() : KernelShape.EPANECHNIKOV,
            job.part(0.1, 0.4));
    double[][] margins = new double[fit.levels()][];
    for (int level = 0; level < fit.levels(); level++) {
      Job share = job.part(0.4, 1).share(level, fit.levels());
      Margins ofLevel =
          new Margins(
              blend,
              fit.data.sorted(),
              settings.target(level),
              settings.period(),
              confidence,
              type,
              share.quiet());
      double[] halfWidths =
          ownBlend
              ? ofLevel.ofBlend(distinct)
              : settings.method() == Strategy.FIXED
                  ? ofLevel.ofFixed(
                      fit.problem(level),
                      fit.estimators(level, share),
                      distinct,
                      atDistinct[level],
                      share)
                  : ofLevel.ofOther(distinct, atDistinct[level]);
      margins[level] = Points.spread(halfWidths, distinct, points, fit);
    }
    TableBuilder table = new TableBuilder("x", "tau", "estimate", "lower", "upper");
    for (int level = 0; level < fit.levels(); level++) {
      double[] estimates = Points.spread(atDistinct[level], distinct, points, fit);
      for (int i = 0; i < points.length; i++) {
        double estimate = estimates[i];
        table.add(
            points[i],
            settings.levels()[level],
            estimate,
            estimate - margins[level][i],
            estimate + margins[level][i]);
      }
    }
    return table.build();
  }

  static double confidence(Values options) {
    return !options.has("level")
        ? DEFAULT_LEVEL
        : options.number(
            "level", level -> level > 0 && level < 1, "one number strictly between 0 and 1");
  }
}
