#' Plot a fit
#'
#' Rows so far out that they would squash the curves are marked by triangles at the edge; give `ylim` to see them. A
#' surface is left blank far from the rows.
#'
#' @param x A fit from [lqr_fit()].
#' @param which `"curve"` for the data, curves and bands under the local bandwidth; `"derivative"`; `"critical"`
#'   for the critical values; `"check"` for the local share of rows below each curve, with the range that chance
#'   allows; `"fan"` for the median within the central 50, 80, 95 and 99 percent; or `"centiles"` for the centiles
#'   of the rows, which should be uniform all along x. With two predictors the surface and the bandwidths are drawn;
#'   with groups, the first 25. An additive model gets a panel for each of its 25 strongest terms, as [lqr_terms()]
#'   gives them, with the partial residuals of the level nearest the median.
#' @param level The confidence level of the pointwise bands, or `NULL` for none.
#' @param col,lwd The colour of each level, and the width of the lines.
#' @param ... For `plot`, the arguments of [plot.default()], such as `log`, `ylim` and `main`. `lty` is for the
#'   curves, and `pch` and `cex` for the rows. For `lines`, those of [lines()].
#' @return `x`, invisibly. After `plot`, `lines` and `points` draw in the panel of the data.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, tau = c(0.1, 0.9))
#' plot(fit)
#' lines(update(fit, tau = 0.5), col = "black")
#' plot(fit, "check")
#' plot(fit, "fan")
#' @export
plot.lqr_fit <- function(x, which = c("curve", "derivative", "critical", "check", "fan", "centiles"), level = 0.95,
                         col = NULL, lwd = 2, ...) {
  which <- one_of(which, eval(formals()$which), "which")
  given <- x
  x <- with_used_predictors(x)
  predictors <- length(predictor_roles(x))
  check_plot(x, which, predictors)
  if (!missing(level) && !is.null(level) && (which != "curve" || !is.null(x$units))) {
    stop_lqr("level is that of the bands, and this plot has none")
  }
  style <- read_settings(x$tau, col, lwd, ...)
  if (which == "critical") {
    plot_critical_values(x$calibrations, style, x)
  } else if (is_additive(x)) {
    plot_terms(x, level, style)
  } else if (is_grouped(x)) {
    plot_groups(x, level, style)
  } else if (predictors > 1) {
    plot_surface(x, col, if (missing(lwd)) 0.7 else lwd, style)
  } else {
    switch(which,
      curve = plot_curves(x, level, style),
      derivative = plot_derivative(x, style),
      check = plot_check(x, style),
      fan = plot_fan(x, style),
      centiles = plot_centiles(x, function(tau) read_settings(tau, col, lwd, ...))
    )
  }
  invisible(given)
}

# A surface leaves out a predictor that adds nothing, and so do its plots.
with_used_predictors <- function(fit) {
  used <- fit$state[["columns"]]
  if (is.null(used) || length(used) == length(predictor_roles(fit))) {
    return(fit)
  }
  contents <- call_java("reduced", contents_of(fit))
  reduced <- new_fit(under_prefix("fit.", contents), under_prefix("data.", contents))
  reduced$control <- fit$control
  reduced
}

check_plot <- function(fit, which, predictors) {
  if (is_grouped(fit) && any(which != "curve", predictors > 1, is_additive(fit))) {
    stop_lqr("this plot is for one group; take one with lqr_group")
  }
  if (is_additive(fit)) {
    return(one_of(which, "curve", "which, for an additive model,"))
  }
  if (which == "curve" && predictors > 2) {
    stop_lqr("plot draws a surface of two predictors, but this one has ", predictors)
  }
  if (!which %in% c("curve", "critical") && predictors > 1) {
    stop_lqr("the plot \"", which, "\" is for one predictor, but the fit has ", predictors)
  }
}

#' @rdname plot.lqr_fit
#' @export
lines.lqr_fit <- function(x, col = NULL, lwd = 2, ...) {
  if (is_grouped(x)) {
    stop_lqr("lines draws the curves of one group; take one with lqr_group")
  }
  if (is_additive(x)) {
    stop_lqr("lines draws the curves of one predictor, and not an additive model")
  }
  if (!is.null(x$units)) {
    stop_lqr("lines draws the curves of one predictor, but the fit has ", length(x$units))
  }
  given <- list(...)
  passed <- given[names(given) != "lty"]
  do.call(reject_dots, given[!(names(given) %||% character(length(given))) %in% c("type", names(graphics::par()))])
  curves <- curves_of(x)
  style <- read_settings(x$tau, col, lwd, lty = given[["lty"]])
  do.call(draw_by_level, c(list(curves, curves$estimate, style), passed))
  invisible(x)
}

#' @rdname lqr_calibrate
#' @export
plot.lqr_calibration <- function(x, ...) {
  settings <- utils::modifyList(list(tau = x$tau, col = NULL, lwd = 2), list(...), keep.null = TRUE)
  plot_critical_values(list(x), do.call(read_settings, settings, quote = TRUE))
  invisible(x)
}

plot_derivative <- function(fit, style) {
  slopes <- curves_of(fit, deriv = 1)
  unit <- length_unit(fit, diff(range(slopes$x)))
  values <- slopes$estimate * unit
  title <- with_unit(paste("slope of", shown_label(fit, "y")), sprintf("per %s", sub("s$", "", names(unit))))
  open_panel(axis_x(fit, slopes$x), values, list(xlab = axis_title(fit), ylab = title), style)
  graphics::abline(h = 0, col = "grey60")
  draw_by_level(slopes, values, style)
  if (fit$state[["loss"]] == "check") legend_above(fit$tau, style)
}

plot_critical_values <- function(calibrations, style, fit = NULL) {
  if (length(calibrations) == 0) {
    stop_lqr("this fit has no critical values; fit with method = \"pointwise\"")
  }
  steps <- do.call(rbind, lapply(calibrations, function(calibration) {
    data.frame(x = utils::head(calibration$bandwidths, -1), tau = calibration$tau, z = calibration$critical_values)
  }))
  unit <- if (is.null(fit) || !is.null(fit$units)) 1 else length_unit(fit, stats::median(steps$x))
  steps$x <- steps$x / unit
  labels <- list(xlab = with_unit("bandwidth", names(unit)), ylab = "critical value", log = "x")
  open_panel(steps$x, c(if (!is_logged(style, "y")) 0, steps$z), labels, style)
  draw_marked(steps, steps$z, style, "o")
  add_legend(unique(steps$tau), style, steps$x, steps$z)
}

plot_check <- function(fit, style) {
  runs <- ask(fit, "check")
  labels <- list(xlab = axis_title(fit), ylab = "share of rows below the curve")
  open_panel(axis_x(fit, runs$x), c(runs$lower, runs$upper, runs$share_below), labels, style)
  draw_shares(runs, style)
}

draw_shares <- function(runs, style) {
  levels <- unique(runs$tau)
  shade <- grDevices::adjustcolor(style$col[match(runs$tau, levels)], 0.25)
  graphics::segments(runs$x, runs$lower, y1 = runs$upper, col = shade, lwd = 6, lend = "butt")
  graphics::abline(h = levels, col = style$col, lwd = style$lwd / 2, lty = style$lty)
  draw_marked(runs, runs$share_below, style, "p")
  legend_above(levels, style)
  if (is.null(style$panel[["sub"]]) && !isFALSE(style$panel[["ann"]])) {
    graphics::title(sub = "Bars show the range that chance allows.", cex.sub = 0.8)
  }
}

draw_marked <- function(table, values, style, type) {
  do.call(draw_by_level, c(list(table, values, style), utils::modifyList(list(type = type, pch = 16), style$rows)))
}
