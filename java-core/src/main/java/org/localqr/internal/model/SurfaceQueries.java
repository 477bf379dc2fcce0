package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.bands.Margins;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.run.Job;

/** What can be asked of a fit over several predictors. Tables have the columns x, x2 and so on. */
final class SurfaceQueries {
  /**
   * An exact fit is summarised on this many rows, and its bandwidths on a grid of as many points.
   */
  private static final int SOLVED_POINTS = 400;

  private SurfaceQueries() {}

  static Values run(String operation, Surface fit, Values request, Job job) {
    Values options = request.under("option.");
    Supplier<SurfacePoints> points = () -> SurfacePoints.read(request, fit, job);
    return switch (operation) {
      case "predict" -> LineQueries.estimates(predict(fit, points.get(), options, job));
      case "fitted" -> LineQueries.estimates(values(fit, SurfacePoints.ofData(fit), job));
      case "curves" -> {
        if (options.whole("deriv", 0, 0, 1) > 0) {
          throw new Refusal("this table holds values; predict gives the gradients of a surface");
        }
        SurfacePoints at = points.get();
        yield table(fit, at).put("estimate", Numbers.joined(values(fit, at, job)));
      }
      case "bandwidths" -> {
        SurfacePoints at = points.get();
        Values table = table(fit, at);
        fit.settings.putByLevel(
            table,
            "bandwidth",
            level -> at.spread(fit.bandwidths(level, at.inside(), job.share(level, fit.levels()))));
        yield table;
      }
      case "bands" -> bands(fit, points.get(), options, job);
      case "path" -> path(fit, points.get(), job);
      case "summary" -> summary(fit, job);
      case "verify" -> {
        double[][] first = {fit.frame.inside(fit.frame.lowest())};
        fit.cloud();
        IntStream.range(0, fit.levels()).forEach(level -> fit.bandwidths(level, first, job));
        yield LineQueries.estimates(values(fit, SurfacePoints.grid(fit.frame, 16), job));
      }
      default -> throw new Refusal("the " + operation + " is for fits with one predictor");
    };
  }

  private static double[][] values(Surface fit, SurfacePoints points, Job job) {
    return predict(fit, points, new Values(), job);
  }

  /** One array for each level; for gradients, one for each predictor within each level. */
  private static double[][] predict(Surface fit, SurfacePoints points, Values options, Job job) {
    boolean slopes =
        options.whole("deriv", 0, 0, !fit.isStored() && fit.settings.degree() == 0 ? 0 : 1) == 1;
    double[][][] byLevel = new double[fit.levels()][][];
    Arrays.setAll(
        byLevel,
        level -> fit.evaluate(level, points.inside(), slopes, job.share(level, fit.levels())));
    for (int m = byLevel[0].length - 1; m >= 0 && fit.settings.noncrossing(); m--) {
      int term = m;
      // The values are sorted last, as each slope must follow them from their first order.
      double[][] values =
          Arrays.stream(byLevel)
              .map(terms -> term == 0 ? terms[0] : terms[0].clone())
              .toArray(double[][]::new);
      Predictions.rearrange(
          fit.settings.levels(),
          values,
          Arrays.stream(byLevel).map(terms -> terms[term]).toArray(double[][]::new),
          job.quiet());
    }
    return Arrays.stream(byLevel)
        .flatMap(
            terms ->
                !slopes
                    ? Stream.of(new double[][] {terms[0]})
                    : IntStream.range(0, fit.frame.predictors())
                        .mapToObj(
                            axis ->
                                Numbers.tabulate(
                                    terms[0].length,
                                    i ->
                                        fit.frame.isBeyond(points.given()[points.known()[i]], axis)
                                            ? 0
                                            : terms[1 + axis][i] / fit.frame.units()[axis])))
        .map(points::spread)
        .toArray(double[][]::new);
  }

  /** The columns of the points and tau, with all points for each level in turn. */
  private static Values table(Surface fit, SurfacePoints points) {
    Values table = new Values();
    for (int axis = 0; axis < fit.frame.predictors(); axis++) {
      int column = axis;
      fit.settings.putByLevel(
          table,
          Frame.name("x", axis),
          level -> Arrays.stream(points.given()).mapToDouble(point -> point[column]).toArray());
    }
    fit.settings.putByLevel(
        table,
        "tau",
        level -> Numbers.tabulate(points.given().length, i -> fit.settings.levels()[level]));
    return table;
  }

  private static Values bands(Surface fit, SurfacePoints points, Values options, Job job) {
    double risk = 1 - BandTable.confidence(options);
    if (options.choice("type", Coverage.POINTWISE) != Coverage.POINTWISE) {
      throw options.invalid("type", "\"pointwise\" with several predictors");
    }
    double[] estimates = Numbers.joined(values(fit, points, job.part(0, 0.3)));
    Blend blend = fit.blend(job.part(0.3, 1));
    Values table = table(fit, points).put("estimate", estimates);
    Values margins = new Values();
    fit.settings.putByLevel(
        margins,
        "margin",
        level -> {
          Blend.Estimate estimate = blend.estimate(fit.settings.target(level), job.quiet());
          Lattice surface =
              new Lattice(blend.knots(), estimate.values(), fit.frame.scaledPeriods());
          Lattice errors =
              new Lattice(blend.knots(), estimate.standardErrors().get(), surface.periods());
          return points.spread(
              Numbers.tabulate(
                  points.known().length,
                  i ->
                      Margins.margin(
                          estimates[level * points.given().length + points.known()[i]]
                              - surface.value(points.inside()[i]),
                          errors.value(points.inside()[i]),
                          risk)));
        });
    double[] margin = margins.numbers("margin");
    return table
        .put("lower", Numbers.tabulate(margin.length, i -> estimates[i] - margin[i]))
        .put("upper", Numbers.tabulate(margin.length, i -> estimates[i] + margin[i]));
  }

  private static Values path(Surface fit, SurfacePoints points, Job job) {
    double[][] inside = points.inside();
    List<List<double[]>> rows = Paths.emptyRows(inside.length, fit.levels());
    Blend blend = fit.isStored() ? fit.blend(job) : null;
    for (int level = 0; level < fit.levels(); level++) {
      double tau = fit.settings.levels()[level];
      IntFunction<Blend.PathVisitor> recorder =
          i ->
              (degree, step, bandwidth, estimate, selected) ->
                  rows.get(i)
                      .add(
                          Numbers.joined(
                              points.given()[points.known()[i]],
                              new double[] {
                                tau, degree, step + 1, bandwidth, estimate, selected ? 1 : 0
                              }));
      if (blend != null) {
        double[] values = fit.evaluate(level, inside, false, job.quiet())[0];
        blend.trace(
            inside,
            i ->
                (degree, step, bandwidth, offset, selected) ->
                    recorder.apply(i).visit(degree, step, bandwidth, values[i] + offset, selected));
      } else {
        fit.solve(
            level,
            inside,
            true,
            job.share(level, fit.levels()),
            (i, step, ball, selected) ->
                recorder
                    .apply(i)
                    .visit(
                        fit.settings.degree(),
                        step,
                        ball.bandwidth(),
                        ball.coefficients[0],
                        selected));
      }
    }
    return Paths.collect(rows, fit.frame.predictors());
  }

  private static Values summary(Surface fit, Job job) {
    IndexedRows cloud = fit.cloud();
    int count =
        fit.isStored() ? cloud.points().length : Math.min(SOLVED_POINTS, cloud.points().length);
    int[] rows =
        IntStream.range(0, count)
            .map(i -> (int) ((long) i * cloud.points().length / count))
            .toArray();
    double[] periods = fit.frame.scaledPeriods();
    double[][] points =
        Arrays.stream(rows)
            .mapToObj(
                row ->
                    Numbers.tabulate(
                        periods.length,
                        axis -> Period.wrap(cloud.points()[row][axis], periods[axis])))
            .toArray(double[][]::new);
    SortedRows sample =
        new SortedRows(
            Numbers.tabulate(count, i -> i),
            Numbers.tabulate(count, i -> cloud.rows().y()[rows[i]]),
            Numbers.tabulate(count, i -> cloud.rows().weight(rows[i])));
    return Diagnostics.summary(
        fit.settings,
        sample,
        level ->
            new Curve(
                sample.x(),
                fit.evaluate(level, points, false, job.share(level, fit.levels()))[0],
                0),
        level -> fit.bandwidths(level, points, job.quiet()));
  }
}
