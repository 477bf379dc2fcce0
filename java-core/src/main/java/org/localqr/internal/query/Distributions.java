package org.localqr.internal.query;

import java.util.function.ObjIntConsumer;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.ConditionalDistribution;
import org.localqr.internal.distribution.DistributionLayout;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.run.Job;

/** The distribution of y at the points of a question. Every query about it starts here. */
record Distributions(
    Model model,
    DistributionLayout distribution,
    boolean usesAnchorsOnly,
    Extrapolator extrapolator,
    Extrapolator ofAnchors,
    Job job) {
  static void requireQuantiles(FitSpec spec) {
    if (spec.get(Option.LOSS) != Loss.CHECK) {
      throw new LqrException(
          "a fit with loss \"squared\" is of the mean, and has no quantiles, centiles, prediction"
              + " intervals or shortfall; fit with loss \"check\"");
    }
  }

  static boolean mayCross(FitSpec spec) {
    return spec.levels().length > 1 && !spec.get(Option.NONCROSSING);
  }

  static void requireOrder(FitSpec spec) {
    if (mayCross(spec)) {
      throw new LqrException(
          "with noncrossing off, the fitted levels may cross, so they belong to no distribution;"
              + " fit with noncrossing on");
    }
  }

  /**
   * Finds the anchors, or computes them.
   *
   * @param usesAnchorsOnly whether the distribution rests on them alone, as the conformal
   *     calibration does, or else passes through the fitted levels
   */
  static Distributions of(Question question, boolean usesAnchorsOnly) {
    Model model = question.model();
    model.rows().requireUsable(FitSpec.LEAST_ADAPTIVE_ROWS);
    Anchors anchors = model.anchors(question.job().part(0, 0.8));
    FitSpec spec = model.spec();
    DistributionLayout distribution =
        new DistributionLayout(
            usesAnchorsOnly ? anchors : model.clearOfLevels(anchors),
            usesAnchorsOnly ? new double[0] : spec.levels(),
            spec.get(Option.BOUNDS),
            spec.hasConvexity());
    Extrapolator extrapolator = Extrapolator.of(question);
    Job job = question.job().part(0.8, 1);
    return new Distributions(
        model,
        distribution,
        usesAnchorsOnly,
        extrapolator,
        extrapolator.isLinear()
            ? Extrapolator.ofAnchors(model.domain(), distribution.anchors(), job.quiet())
            : extrapolator,
        job);
  }

  /** Visits the distribution at each point, with the point's number, on several threads. */
  void forEach(Points points, ObjIntConsumer<ConditionalDistribution> visitor) {
    boolean isStored = usesAnchorsOnly || model.isStored();
    // Exact fits start from their neighbours, so they are solved all at once.
    double[][] solved =
        isStored ? null : Predictions.at(model, points, 0, extrapolator, job.quiet());
    job.forRows(
        points.size(),
        (from, to) -> {
          Points block = points.slice(from, to);
          double[][] curves =
              solved != null
                  ? new Points(solved).slice(from, to).columns()
                  : usesAnchorsOnly
                      ? new double[0][]
                      : Predictions.at(model, block, 0, extrapolator, job.quiet());
          double[][] moves = moves(block);
          ConditionalDistribution atPoint = new ConditionalDistribution(distribution);
          double[] point = new double[block.columns().length];
          for (int i = 0; i < to - from; i++) {
            atPoint.moveTo(block.read(i, point), curves, moves, i);
            visitor.accept(atPoint, from + i);
          }
        });
  }

  private double[][] moves(Points points) {
    double[][] moves =
        new double[extrapolator.isLinear() ? ofAnchors.slopes().length : 0][points.size()];
    for (int anchor = 0; anchor < moves.length; anchor++) {
      ofAnchors.extend(anchor, points, 0, new double[][] {moves[anchor]});
    }
    return moves;
  }

  /** By level, and then by point. */
  double[][] quantiles(Points points, DistributionLayout.Level... levels) {
    double[][] values = new double[levels.length][points.size()];
    forEach(
        points,
        (atPoint, i) -> {
          for (int k = 0; k < levels.length; k++) {
            values[k][i] = atPoint.quantile(levels[k]);
          }
        });
    return values;
  }
}
