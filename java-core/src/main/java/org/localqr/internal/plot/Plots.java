package org.localqr.internal.plot;

import java.util.List;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/** Decides which plots a fit allows, and which picture each of them is. */
public final class Plots {
  private Plots() {}

  public static Picture of(FittedModel given, PlotRequest request, Job job) {
    // A surface leaves out a predictor that adds nothing, and so do its plots.
    FittedModel fit = given.projection().keepsAll() ? given : given.reduced();
    check(fit, request);
    return switch (request.which()) {
      case CURVE ->
          fit.spec().isAdditive()
              ? TermsPlot.of(fit, request, job)
              : fit.spec().isSurface()
                  ? SurfacePlot.of(fit, job)
                  : CurvePlots.curve(fit, request, job);
      case DERIVATIVE -> CurvePlots.derivative(fit, job);
      case FAN -> CurvePlots.fan(fit, request, job);
      case CRITICAL -> DiagnosticPlots.criticalValues(fit);
      case CHECK ->
          fit.spec().isAdditive()
              ? TermChecksPlot.check(fit, job)
              : DiagnosticPlots.check(fit, job);
      case CENTILES ->
          fit.spec().isAdditive()
              ? TermChecksPlot.centiles(fit, job)
              : DiagnosticPlots.centiles(fit, job);
    };
  }

  public static Picture of(GroupedModel grouped, PlotRequest request, Job job) {
    if (request.which() != PlotRequest.Which.CURVE || !grouped.typical().spec().isCurve()) {
      throw new LqrException(
          "this plot is for one group; take one with lqr_group, or in Python with fit.group");
    }
    return CurvePlots.groups(grouped, request, job);
  }

  public static Picture of(CalibratedLadder calibration) {
    return DiagnosticPlots.criticalValues(List.of(calibration), Kind.NUMBER);
  }

  private static void check(FittedModel fit, PlotRequest request) {
    boolean isCurve = request.which() == PlotRequest.Which.CURVE;
    String name = '"' + Argument.label(request.which()) + '"';
    int predictors = fit.domain().predictors();
    boolean isSurface = fit.spec().isSurface();
    boolean isCheck =
        request.which() == PlotRequest.Which.CHECK || request.which() == PlotRequest.Which.CENTILES;
    if (fit.spec().isAdditive() && !isCurve && !isCheck) {
      throw new LqrException(
          "which must be \"curve\", \"check\" or \"centiles\" for an additive model, but is "
              + name);
    }
    if (isSurface && isCurve && predictors > 2) {
      throw new LqrException(
          "plot draws a surface of two predictors, but this one has " + predictors);
    }
    if (isSurface && !isCurve && request.which() != PlotRequest.Which.CRITICAL) {
      throw new LqrException(
          "the plot " + name + " is for one predictor, but the fit has " + predictors);
    }
    if (request.options().has(Option.CONFIDENCE) && (isSurface || !isCurve)) {
      throw new LqrException("level is that of the bands, and this plot has none");
    }
  }
}
