# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
level_palette <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
most_points <- 20000

#' Plot a fit
#'
#' @param x A fit from [lqr_fit()].
#' @param which `"curve"` for the data, curves and bands under the local bandwidth; `"derivative"`; `"critical"`
#'   for the critical values; or `"check"` for the local share of rows below each curve, with the range that chance
#'   allows. With two predictors the surface and the bandwidths are drawn; with groups, the first twelve.
#' @param level The confidence level of the pointwise bands, or `NULL` for none.
#' @param col,lwd The colour of each level, and the width of the lines.
#' @param ... Passed to [plot.default()] or [lines()].
#' @return `x`, invisibly. After `plot`, `lines` and `points` draw in the panel of the data.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, tau = c(0.1, 0.9))
#' plot(fit)
#' lines(update(fit, tau = 0.5), col = "black")
#' plot(fit, "check")
#' @export
plot.lqr_fit <- function(x, which = c("curve", "derivative", "critical", "check"), level = 0.95, col = NULL,
                         lwd = 2, ...) {
  col <- level_colours(x$tau, col)
  which <- match.arg(which)
  if (is_grouped(x) || (!is.null(x$units) && which != "critical")) {
    return(plot_panels(x, which, col, lwd, ...))
  }
  switch(which,
    curve = plot_curves(x, level, col, lwd, ...),
    derivative = plot_derivative(x, col, lwd, ...),
    critical = plot_critical_values(x$calibrations, col, ...),
    check = plot_check(x, col, ...)
  )
  invisible(x)
}

#' @rdname plot.lqr_fit
#' @export
lines.lqr_fit <- function(x, col = NULL, lwd = 2, ...) {
  if (is_grouped(x) || !is.null(x$units)) {
    stop_lqr("lines draws the curves of one predictor and one group; see lqr_group")
  }
  curves <- ask(x, "curves")
  draw_by_level(curves, curves$estimate, level_colours(x$tau, col), lwd = lwd, ...)
  invisible(x)
}

#' @rdname lqr_calibrate
#' @export
plot.lqr_calibration <- function(x, ...) {
  plot_critical_values(list(x), level_palette, ...)
  invisible(x)
}

level_colours <- function(tau, col) rep_len(col %||% level_palette, length(tau))

draw_by_level <- function(table, values, col, ...) {
  for (i in seq_along(unique(table$tau))) {
    rows <- table$tau == unique(table$tau)[i]
    lines(table$x[rows], values[rows], col = col[i], ...)
  }
}

# An empty panel. The user's settings win over the defaults.
open_panel <- function(x, y, defaults, ...) {
  settings <- utils::modifyList(c(list(type = "n", bty = "l"), defaults), list(...))
  do.call(plot, c(list(range(x, na.rm = TRUE), range(y, na.rm = TRUE)), settings))
}

axis_x <- function(fit, x) if (is.null(fit$state[["period"]])) restore_x(fit, x) else x %% fit$state[["period"]]

# In the corner that hides the fewest of the given points.
add_legend <- function(tau, col, x, y, top = 1) {
  across <- graphics::grconvertX(x, to = "npc")
  up <- graphics::grconvertY(y, to = "npc") / top
  crowd <- function(left, high) {
    sum((if (left) across < 0.25 else across > 0.75) & (if (high) up > 0.7 else up < 0.3), na.rm = TRUE)
  }
  crowds <- c(
    topleft = crowd(TRUE, TRUE), topright = crowd(FALSE, TRUE),
    bottomright = crowd(FALSE, FALSE), bottomleft = crowd(TRUE, FALSE)
  )
  corner <- names(which.min(crowds))
  labels <- as.expression(lapply(tau, function(level) bquote(tau == .(level))))
  inset <- c(0.01, if (startsWith(corner, "top")) 1 - top else 0.01)
  graphics::legend(corner, legend = labels, col = col, lwd = 2, bty = "n", inset = inset)
}

# The bandwidth is drawn in a strip of the same plot, so the picture fits any layout and takes later additions.
plot_curves <- function(fit, level, col, lwd, ..., ylim = NULL, yaxt = "s") {
  curves <- if (is.null(level)) ask(fit, "curves") else ask(fit, "bands", level = level)
  shown <- unique(round(seq(1, length(fit$data[["x"]]), length.out = most_points)))
  x <- axis_x(fit, fit$data[["x"]][shown])
  y <- fit$data[["y"]][shown]
  ylim <- grDevices::extendrange(ylim %||% range(y, curves$estimate, na.rm = TRUE), f = 0.04)
  ylim <- ylim + c(-1, 1) * (diff(ylim) == 0)
  share <- 0.72
  labels <- list(xlab = variable_label(fit, "x"), ylab = "", yaxt = "n", yaxs = "i", bty = "n")
  open_panel(x, ylim[1] + c(0, diff(ylim) / share), labels, ...)
  edges <- graphics::par("usr")
  side_axis(pretty(ylim), ylim, if (is.null(list(...)$ylab)) variable_label(fit, "y"), yaxt)
  graphics::clip(edges[1], edges[2], ylim[1], ylim[2])
  faintness <- min(0.6, max(0.15, 20 / sqrt(length(y))))
  graphics::points(x, y, pch = 16, cex = 0.6, col = grDevices::adjustcolor("grey40", faintness))
  for (i in seq_along(fit$tau)[!is.null(level)]) {
    band <- list2DF(curves)[curves$tau == fit$tau[i], ]
    shade <- grDevices::adjustcolor(col[i], 0.2)
    graphics::polygon(c(band$x, rev(band$x)), c(band$lower, rev(band$upper)), col = shade, border = NA)
  }
  draw_by_level(curves, curves$estimate, col, lwd = lwd)
  do.call(graphics::clip, as.list(edges))
  if (fit$state[["loss"]] == "check") {
    add_legend(fit$tau, col, x, y, top = share)
  }
  draw_bandwidths(fit, c(ylim[2] + 0.2 * (edges[4] - ylim[2]), edges[4]), col)
}

side_axis <- function(ticks, limits, title, yaxt = "s", labels = ticks) {
  inside <- ticks >= limits[1] & ticks <= limits[2]
  edges <- graphics::par("usr")
  lines(edges[c(1, 1, 2)], limits[c(2, 1, 1)], xpd = NA)
  labels <- format(labels[inside], trim = TRUE, drop0trailing = TRUE)
  # Long labels would run into the title, unless they lie along the axis.
  turn <- if (all(nchar(labels) <= 4)) 1 else 0
  graphics::axis(2, ticks[inside], labels, lwd = 0, lwd.ticks = 1, yaxt = yaxt, las = turn)
  graphics::mtext(title %||% "", 2, graphics::par("mgp")[1], at = mean(limits), cex = graphics::par("cex"), las = 0)
}

draw_bandwidths <- function(fit, strip, col) {
  widths <- ask(fit, "bandwidths")
  logs <- log10(widths$bandwidth)
  limits <- range(logs) + c(-1, 1) * max(0.1 * diff(range(logs)), 0.1)
  to_strip <- function(log) strip[1] + (log - limits[1]) / diff(limits) * diff(strip)
  ticks <- unique(signif(10^range(logs), 2))
  side_axis(to_strip(log10(ticks)), strip, "bandwidth", labels = ticks)
  shared <- all(logs == logs[widths$tau == fit$tau[1]])
  draw_by_level(widths, to_strip(logs), if (shared) rep("grey20", length(col)) else col, lwd = 1.5)
}

plot_derivative <- function(fit, col, lwd, ...) {
  slopes <- ask(fit, "curves", deriv = 1)
  labels <- list(xlab = variable_label(fit, "x"), ylab = paste("slope of", variable_label(fit, "y")))
  open_panel(axis_x(fit, slopes$x), slopes$estimate, labels, ...)
  graphics::abline(h = 0, col = "grey60")
  draw_by_level(slopes, slopes$estimate, col, lwd = lwd)
  add_legend(fit$tau, col, slopes$x, slopes$estimate)
}

plot_critical_values <- function(calibrations, col, ...) {
  if (length(calibrations) == 0) {
    stop_lqr("this fit has no critical values; fit with method = \"pointwise\"")
  }
  steps <- do.call(rbind, lapply(calibrations, function(calibration) {
    data.frame(x = utils::head(calibration$bandwidths, -1), tau = calibration$tau, z = calibration$critical_values)
  }))
  open_panel(steps$x, c(0, steps$z), list(xlab = "bandwidth", ylab = "critical value", log = "x"), ...)
  draw_by_level(steps, steps$z, col, type = "o", pch = 16)
  add_legend(unique(steps$tau), col, steps$x, steps$z)
}

plot_check <- function(fit, col, ...) {
  groups <- ask(fit, "check")
  labels <- list(xlab = variable_label(fit, "x"), ylab = "share of rows below the curve")
  open_panel(axis_x(fit, groups$x), c(groups$lower, groups$upper, groups$share_below), labels, ...)
  shade <- grDevices::adjustcolor(col[match(groups$tau, fit$tau)], 0.25)
  graphics::segments(groups$x, groups$lower, y1 = groups$upper, col = shade, lwd = 6, lend = "butt")
  graphics::abline(h = fit$tau, col = col)
  draw_by_level(groups, groups$share_below, col, type = "p", pch = 16)
}
