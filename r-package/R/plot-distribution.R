# Pictures of the whole distribution.

fan_shade <- 0.17

plot_fan <- function(fit, style) {
  at <- drawn_points(fit)
  fan <- ask(fit, "fan", at)
  levels <- unique(fan$tau)
  curves <- matrix(fan$estimate, length(at))
  limits <- curve_limits(fit$data[["y"]], curves, style)
  open_panel(axis_x(fit, at), limits, list(xlab = axis_title(fit), ylab = shown_label(fit, "y"), yaxs = "i"), style)
  draw_rows(fit, limits, style)
  lowest <- if (graphics::par("ylog")) min(limits) else -Inf
  pairs <- which(levels < 0.5)
  for (i in pairs) {
    outline <- pmax(lowest, c(curves[, i], rev(curves[, length(levels) + 1 - i])))
    graphics::polygon(c(at, rev(at)), outline, col = grDevices::adjustcolor(style$col[1], fan_shade), border = NA)
  }
  draw_by_level(list(x = at, tau = rep(0.5, length(at))), curves[, levels == 0.5], style)
  shades <- vapply(1 - (1 - fan_shade)^rev(pairs), grDevices::adjustcolor, "", col = style$col[1])
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"),
    c("median", paste0(100 * (1 - 2 * levels[rev(pairs)]), "%")),
    col = c(style$col[1], shades), lwd = c(style$lwd[1], rep(10, length(pairs))), lty = c(style$lty[1], pairs^0),
    horiz = TRUE, bty = "n", seg.len = 1.2, x.intersp = 0.8, cex = 0.9, xpd = NA, xjust = 0.5, yjust = 0
  )
}

# `style_of` gives the settings for the levels that the core checks.
plot_centiles <- function(fit, style_of) {
  runs <- ask(fit, "centile-check")
  style <- style_of(unique(runs$tau))
  rows <- shown_rows(fit)
  x <- wrapped(fit, fit$data[["x"]][rows])
  open_panel(axis_x(fit, x), 0:1, list(xlab = axis_title(fit), ylab = "centile, and share of rows below it"), style)
  faint <- grDevices::adjustcolor("grey40", 0.6 * faintness(length(x)))
  graphics::points(x, ask(fit, "cdf")$estimate[rows], pch = 16, cex = 0.4, col = faint)
  draw_shares(runs, style)
}
