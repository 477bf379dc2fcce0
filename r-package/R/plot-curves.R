# The panel of curves and rows, under the strip of the bandwidth.

curves_share <- 0.76

# Rows beyond limits that were chosen for the user are marked at the edge.
draw_rows <- function(rows, limits, style) {
  x <- rows$x
  y <- rows$y
  dots <- list(x, y, pch = row_symbols(rows), cex = 0.6, col = grDevices::adjustcolor("grey40", faintness(length(y))))
  do.call(graphics::points, utils::modifyList(dots, style$rows))
  if (is.null(style$panel[["ylim"]])) {
    edges <- graphics::grconvertY(graphics::grconvertY(limits, to = "inches") + c(0.04, -0.04), "inches")
    for (side in 1:2) {
      beyond <- x[if (side == 1) y < limits[1] else y > limits[2]]
      graphics::points(beyond, rep(edges[side], length(beyond)), pch = c(6, 2)[side], cex = 0.45, col = "grey45")
    }
  }
}

draw_curves <- function(panel, limits, style) {
  draw_rows(panel$rows, limits, style)
  levels <- split_by_level(panel$curves)
  for (i in seq_along(levels)[!is.null(panel$curves$lower)]) {
    draw_band(levels[[i]]$x, levels[[i]], style$col[i], if (style$has_many) 0.1 else 0.2, limits)
  }
  draw_by_level(panel$curves, panel$curves$estimate, style)
}

# The bandwidth is drawn in a strip of the same plot, so the picture fits any layout and takes later additions.
plot_curves <- function(picture, style) {
  panel <- picture$panels[[1]]
  curves <- panel$curves
  limits <- limits_of(picture, style)
  given <- style$panel
  whole <- if (is_logged(style, "y")) {
    require_positive(limits, "y")
    limits[1] * (limits[2] / limits[1])^c(0, 1 / curves_share)
  } else {
    limits[1] + c(0, diff(limits) / curves_share)
  }
  frame <- style
  frame$panel[c("ylim", "ylab", "yaxt", "yaxs")] <- list(whole, "", "n", "i")
  open_panel(along(panel$x, curves$x), whole, list(xlab = axis_title(panel$x), bty = "n"), frame)
  on_scale <- if (graphics::par("ylog")) log10(sort(limits)) else sort(limits)
  ticks <- grDevices::axisTicks(on_scale, graphics::par("ylog"))
  side_axis(ticks, ticks, limits, given[["ylab"]] %||% picture$response, given)
  across <- graphics::grconvertX(0:1, "npc")
  graphics::clip(across[1], across[2], limits[1], limits[2])
  draw_curves(panel, limits, style)
  graphics::clip(across[1], across[2], whole[1], whole[2])
  draw_bandwidths(panel, style)
  if (!picture$is_mean) {
    drawn <- c(curves$estimate, curves$lower, curves$upper)
    x <- c(panel$rows$x, rep_len(curves$x, length(drawn)))
    add_legend(picture, style, x, c(panel$rows$y, drawn), top = curves_share)
  }
}

# A low axis has no room for labels that lie along it, so its long labels shrink.
side_axis <- function(places, values, limits, title, given, is_low = FALSE) {
  setting <- function(name) given[[name]] %||% graphics::par(name)
  if (!isFALSE(given[["axes"]])) {
    inside <- places >= min(limits) & places <= max(limits)
    lines(graphics::grconvertX(c(0, 0, 1), "npc"), limits[c(2, 1, 1)], xpd = NA)
    labels <- format(values[inside], trim = TRUE, drop0trailing = TRUE, scientific = 4)
    # Long labels would run into the title, unless they lie along the axis.
    width <- max(0, graphics::strwidth(labels, "inches", cex = setting("cex.axis")))
    is_short <- width < 0.8 * -diff(setting("mgp")[1:2]) * line_inches()
    ticks <- list(2, places[inside], labels, lwd = 0, lwd.ticks = 1, las = as.integer(is_short || is_low))
    if (!is_short && isTRUE(given[["las"]] %in% 1:2)) {
      ticks[c("mgp", "tcl")] <- list(c(3, 0.5, 0), -0.3)
    }
    ticks <- utils::modifyList(ticks, given[grep("^(las|yaxt|mgp|tcl|tck|family|.*\\.axis)$", names(given))])
    if (!is_short && is_low) {
      shrunk <- setting("cex.axis") * min(1, max(1, setting("mgp")[1] - 0.8) * line_inches() / width)
      ticks[c("mgp", "tcl", "cex.axis")] <- list(c(3, 0.5, 0), -0.3, shrunk)
    }
    do.call(graphics::axis, ticks)
  }
  if (!isFALSE(given[["ann"]])) {
    middle <- graphics::grconvertY(mean(graphics::grconvertY(limits, to = "npc")), "npc")
    graphics::mtext(
      title, 2, setting("mgp")[1],
      at = middle, las = 0, cex = graphics::par("cex") * setting("cex.lab"), col = setting("col.lab"),
      font = setting("font.lab"), family = setting("family")
    )
  }
}

# A round number near each end of the strip, and between them a bandwidth that hardly varies. Both take logarithms.
bandwidth_ticks <- function(logs, limits) {
  near <- 0.2 * diff(limits)
  middle <- if (diff(range(logs)) < 0.01) signif(10^mean(range(logs)), if (diff(range(logs)) > 0) 3 else 5)
  c(roundest(10^(limits[1] + c(0.1, 1) * near)), middle, roundest(10^(limits[2] - c(1, 0.1) * near)))
}

# The first multiple in a range of the largest step, among 1, 2 and 5 times a power of ten, that has any.
roundest <- function(range) {
  steps <- c(outer(c(5, 2, 1), 10^(floor(log10(range[2])) - 0:3)))
  multiples <- ceiling(range[1] / steps) * steps
  multiples[multiples <= range[2]][1]
}

draw_bandwidths <- function(panel, style) {
  widths <- panel$bandwidths
  logs <- log10(widths$bandwidth)
  limits <- range(logs) + c(-1, 1) * max(0.12 * diff(range(logs)), 0.1)
  strip <- c(curves_share + 0.05, 1)
  to_strip <- function(log) graphics::grconvertY(strip[1] + (log - limits[1]) / diff(limits) * diff(strip), "npc")
  ticks <- bandwidth_ticks(logs, limits)
  title <- with_unit("bandwidth", panel$unit, "\n")
  given <- style$panel
  given$cex.lab <- 0.85 * (given[["cex.lab"]] %||% graphics::par("cex.lab"))
  given$cex.axis <- 0.85 * (given[["cex.axis"]] %||% graphics::par("cex.axis"))
  given$mgp <- (given[["mgp"]] %||% graphics::par("mgp")) - c(0.7 * nzchar(panel$unit), 0.2, 0)
  side_axis(to_strip(log10(ticks)), ticks, to_strip(limits), title, given, is_low = TRUE)
  if (panel$shares_bandwidth) {
    style[c("col", "lty")] <- list(rep("grey20", length(style$col)), rep(1, length(style$col)))
  }
  draw_by_level(widths, to_strip(logs), style, lwd = 1.5)
}
