# The panel of curves and rows, under the strip of the bandwidth.

curves_share <- 0.76
# A band needs an estimate of the noise.
least_rows_for_bands <- 3
most_grid_points <- 2000

# On an even grid of a few points to a bandwidth, with more points where the rows crowd.
drawn_points <- function(fit) {
  widths <- ask(fit, "bandwidths")
  grid <- unique(widths$x)
  count <- min(most_grid_points, 4 * diff(range(grid)) / stats::median(widths$bandwidth))
  if (count > length(grid)) {
    grid <- seq(min(grid), max(grid), length.out = count)
  }
  x <- pmin(pmax(wrapped(fit, fit$data[["x"]][shown_rows(fit)]), min(grid)), max(grid))
  sort(unique(c(grid, stats::quantile(x, 0:200 / 200, names = FALSE))))
}

curves_of <- function(fit, level = NULL, deriv = 0) {
  at <- drawn_points(fit)
  has_bands <- !is.null(level) && fit$n >= least_rows_for_bands
  list2DF(if (has_bands) ask(fit, "bands", at, level = level) else ask(fit, "curves", at, deriv = deriv))
}

drawn_values <- function(curves) unlist(curves[intersect(c("estimate", "lower", "upper"), names(curves))])

# The limits of the panel of the data. A band may pass 0, where a logarithmic axis cannot follow it.
curve_limits <- function(y, drawn, style) {
  if (!is.null(style$panel[["ylim"]])) {
    return(style$panel[["ylim"]])
  }
  if (!is_logged(style, "y")) {
    return(y_limits(y, drawn))
  }
  require_positive(y, "y")
  exp(y_limits(log(y), log(drawn[drawn >= min(y, na.rm = TRUE) / 2])))
}

# Rows beyond limits that were chosen for the user are marked at the edge.
draw_rows <- function(fit, limits, style) {
  rows <- shown_rows(fit)
  x <- wrapped(fit, fit$data[["x"]][rows])
  y <- fit$data[["y"]][rows]
  dots <- list(x, y, pch = 16, cex = 0.6, col = grDevices::adjustcolor("grey40", faintness(length(y))))
  do.call(graphics::points, utils::modifyList(dots, style$rows))
  if (is.null(style$panel[["ylim"]])) {
    edges <- graphics::grconvertY(graphics::grconvertY(limits, to = "inches") + c(0.04, -0.04), "inches")
    for (side in 1:2) {
      beyond <- x[if (side == 1) y < limits[1] else y > limits[2]]
      graphics::points(beyond, rep(edges[side], length(beyond)), pch = c(6, 2)[side], cex = 0.45, col = "grey45")
    }
  }
  list(x = x, y = y)
}

# Returns the points that it drew, rows and all.
draw_curves <- function(fit, curves, limits, style) {
  rows <- draw_rows(fit, limits, style)
  lowest <- if (graphics::par("ylog")) min(limits) else -Inf
  for (i in seq_along(fit$tau)[!is.null(curves$lower)]) {
    band <- curves[curves$tau == fit$tau[i], ]
    shade <- grDevices::adjustcolor(style$col[i], if (has_many(fit$tau)) 0.1 else 0.2)
    graphics::polygon(c(band$x, rev(band$x)), pmax(lowest, c(band$lower, rev(band$upper))), col = shade, border = NA)
  }
  draw_by_level(curves, curves$estimate, style)
  list(x = c(rows$x, rep_len(curves$x, length(drawn_values(curves)))), y = c(rows$y, drawn_values(curves)))
}

# The bandwidth is drawn in a strip of the same plot, so the picture fits any layout and takes later additions.
plot_curves <- function(fit, level, style) {
  curves <- curves_of(fit, level)
  limits <- curve_limits(fit$data[["y"]], drawn_values(curves), style)
  given <- style$panel
  whole <- if (is_logged(style, "y")) {
    require_positive(limits, "y")
    limits[1] * (limits[2] / limits[1])^c(0, 1 / curves_share)
  } else {
    limits[1] + c(0, diff(limits) / curves_share)
  }
  frame <- style
  frame$panel[c("ylim", "ylab", "yaxt", "yaxs")] <- list(whole, "", "n", "i")
  open_panel(axis_x(fit, curves$x), whole, list(xlab = axis_title(fit), bty = "n"), frame)
  on_scale <- if (graphics::par("ylog")) log10(sort(limits)) else sort(limits)
  ticks <- grDevices::axisTicks(on_scale, graphics::par("ylog"))
  side_axis(ticks, ticks, limits, given[["ylab"]] %||% shown_label(fit, "y"), given)
  across <- graphics::grconvertX(0:1, "npc")
  graphics::clip(across[1], across[2], limits[1], limits[2])
  drawn <- draw_curves(fit, curves, limits, style)
  graphics::clip(across[1], across[2], whole[1], whole[2])
  draw_bandwidths(fit, unique(curves$x), style)
  if (fit$state[["loss"]] == "check") {
    add_legend(fit$tau, style, drawn$x, drawn$y, top = curves_share)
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

draw_bandwidths <- function(fit, at, style) {
  widths <- ask(fit, "bandwidths", at)
  unit <- length_unit(fit, stats::median(widths$bandwidth))
  logs <- log10(widths$bandwidth / unit)
  limits <- range(logs) + c(-1, 1) * max(0.12 * diff(range(logs)), 0.1)
  strip <- c(curves_share + 0.05, 1)
  to_strip <- function(log) graphics::grconvertY(strip[1] + (log - limits[1]) / diff(limits) * diff(strip), "npc")
  ticks <- bandwidth_ticks(logs, limits)
  title <- if (is.null(names(unit))) "bandwidth" else paste0("bandwidth\n(", names(unit), ")")
  given <- style$panel
  given$cex.lab <- 0.85 * (given[["cex.lab"]] %||% graphics::par("cex.lab"))
  given$cex.axis <- 0.85 * (given[["cex.axis"]] %||% graphics::par("cex.axis"))
  given$mgp <- (given[["mgp"]] %||% graphics::par("mgp")) - c(0.7 * length(names(unit)), 0.2, 0)
  side_axis(to_strip(log10(ticks)), ticks, to_strip(limits), title, given, is_low = TRUE)
  if (all(logs == logs[widths$tau == fit$tau[1]])) {
    style[c("col", "lty")] <- list(rep("grey20", length(fit$tau)), rep(1, length(fit$tau)))
  }
  draw_by_level(widths, to_strip(logs), style, lwd = 1.5)
}
