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
#'   gives them, with the partial residuals of the level nearest the median. Its `"check"` and `"centiles"`
#'   have a panel for the fitted median, and one for each of the 11 strongest terms.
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
  given <- read_settings(...)
  is_log_y <- is_logged(given, "y") && is.null(given$panel[["ylim"]])
  picture <- picture_of(x, which, if (!missing(level)) level, has_bands = !is.null(level), is_log_y)
  style <- with_levels(given, picture$tau, col, lwd)
  switch(picture$layout,
    curve = plot_curves(picture, style),
    groups = plot_groups(picture, style),
    surface = plot_surface(picture, col, if (missing(lwd)) 0.7 else lwd, style),
    terms = plot_terms(picture, style),
    derivative = plot_derivative(picture, style),
    critical = plot_critical_values(picture, style),
    check = plot_check(picture, style),
    checks = plot_term_checks(picture, style),
    fan = plot_fan(picture, style),
    centiles = plot_centiles(picture, style)
  )
  invisible(x)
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
  curves <- picture_of(x, has_bands = FALSE)$panels[[1]]$curves
  style <- with_levels(read_settings(lty = given[["lty"]]), x$tau, col, lwd)
  do.call(draw_by_level, c(list(curves, curves$estimate, style), passed))
  invisible(x)
}

#' @rdname lqr_calibrate
#' @export
plot.lqr_calibration <- function(x, ...) {
  style_of <- function(col = NULL, lwd = 2, ...) with_levels(read_settings(...), x$tau, col, lwd)
  plot_critical_values(picture_of(x), style_of(...))
  invisible(x)
}

plot_derivative <- function(picture, style) {
  panel <- picture$panels[[1]]
  slopes <- panel$curves
  title <- with_unit(paste("slope of", picture$response), sub("(.+)s$", "per \\1", panel$unit))
  open_panel(along(panel$x, slopes$x), slopes$estimate, list(xlab = axis_title(panel$x), ylab = title), style)
  graphics::abline(h = 0, col = "grey60")
  draw_by_level(slopes, slopes$estimate, style)
  if (!picture$is_mean) legend_above(picture, style)
}

plot_critical_values <- function(picture, style) {
  panel <- picture$panels[[1]]
  steps <- panel$steps
  labels <- list(xlab = with_unit("bandwidth", panel$unit), ylab = "critical value", log = "x")
  open_panel(steps$x, c(if (!is_logged(style, "y")) 0, steps$critical_value), labels, style)
  draw_marked(steps, steps$critical_value, style, "o")
  add_legend(picture, style, steps$x, steps$critical_value)
}

plot_check <- function(picture, style) {
  panel <- picture$panels[[1]]
  runs <- panel$shares
  labels <- list(xlab = axis_title(panel$x), ylab = "share of rows below the curve")
  open_panel(along(panel$x, runs$x), c(runs$lower, runs$upper, runs$share_below), labels, style)
  draw_shares(picture, style)
}

chance_note <- "Bars show the range that chance allows."

draw_runs <- function(runs, tau, style, width = 6) {
  shade <- grDevices::adjustcolor(style$col[match(runs$tau, tau)], 0.25)
  graphics::segments(runs$x, runs$lower, y1 = runs$upper, col = shade, lwd = width, lend = "butt")
  graphics::abline(h = tau, col = style$col, lwd = style$lwd / 2, lty = style$lty)
  draw_marked(runs, runs$share_below, style, "p")
}

draw_shares <- function(picture, style) {
  draw_runs(picture$panels[[1]]$shares, picture$tau, style)
  legend_above(picture, style)
  if (is.null(style$panel[["sub"]]) && !isFALSE(style$panel[["ann"]])) {
    graphics::title(sub = chance_note, cex.sub = 0.8)
  }
}

draw_marked <- function(table, values, style, type) {
  do.call(draw_by_level, c(list(table, values, style), utils::modifyList(list(type = type, pch = 16), style$rows)))
}
