# Pictures of the whole distribution.

fan_shade <- 0.17

plot_fan <- function(picture, style) {
  panel <- picture$panels[[1]]
  at <- panel$curves$x
  limits <- limits_of(picture, style)
  open_panel(along(panel$x, at), limits, list(xlab = axis_title(panel$x), ylab = picture$response, yaxs = "i"), style)
  draw_rows(panel$rows, limits, style)
  intervals <- list2DF(panel$intervals)
  coverages <- unique(intervals$coverage)
  for (coverage in coverages) {
    draw_band(at, intervals[intervals$coverage == coverage, ], style$col[1], fan_shade, limits)
  }
  draw_by_level(panel$curves, panel$curves$estimate, style)
  # The legend shows the shade that the layers make together.
  layers <- rev(seq_along(coverages))
  shades <- vapply(1 - (1 - fan_shade)^layers, grDevices::adjustcolor, "", col = style$col[1])
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), c("median", paste0(100 * coverages[layers], "%")),
    col = c(style$col[1], shades), lwd = c(style$lwd[1], rep(10, length(layers))), lty = c(style$lty[1], layers^0),
    horiz = TRUE, bty = "n", seg.len = 1.2, x.intersp = 0.8, cex = 0.9, xpd = NA, xjust = 0.5, yjust = 0
  )
}

plot_centiles <- function(picture, style) {
  panel <- picture$panels[[1]]
  labels <- list(xlab = axis_title(panel$x), ylab = "centile, and share of rows below it")
  open_panel(along(panel$x, panel$rows$x), 0:1, labels, style)
  draw_centiles(panel$rows$x, panel$rows$y)
  draw_shares(picture, style)
}

draw_centiles <- function(x, centiles) {
  faint <- grDevices::adjustcolor("grey40", 0.6 * faintness(length(x)))
  graphics::points(x, centiles, pch = 16, cex = 0.4, col = faint)
}
