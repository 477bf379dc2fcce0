# Plots of surfaces and of groups, which take several panels.

# The titles stand once, around all panels.
outer_titles <- function(style, defaults) {
  titles <- utils::modifyList(defaults, style$panel[intersect(names(style$panel), c("xlab", "ylab", "main", "sub"))])
  places <- list(xlab = c(1, 0.6), sub = c(1, 2.2), ylab = c(2, 0.6), main = c(3, graphics::par("oma")[3] - 1.8))
  for (name in names(titles)[!isFALSE(style$panel[["ann"]])]) {
    cex <- c(xlab = 0.95, ylab = 0.95, main = 1.1, sub = 0.8)[[name]]
    graphics::mtext(titles[[name]], places[[name]][1], places[[name]][2], outer = TRUE, cex = cex, las = 0)
  }
}

without_titles <- function(style, names) {
  style$panel[names] <- NULL
  style
}

plot_groups <- function(picture, style) {
  panels <- picture$panels
  axis <- panels[[1]]$x
  x <- along(axis, unlist(lapply(panels, function(panel) panel$curves$x)))
  limits <- limits_of(picture, style)
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  divide_page(picture, c(1.8, 2, 1.6, 0.4), style)
  titles <- shortened(vapply(panels, function(panel) split_labels(panel$labels), ""), graphics::par("pin")[1], 1.1)
  for (i in seq_along(panels)) {
    defaults <- list(xlab = "", ylab = "", yaxs = "i", main = titles[i], font.main = 1, cex.main = 1.1)
    open_panel(x, limits, defaults, without_titles(style, c("xlab", "ylab", "main", "sub")))
    draw_curves(panels[[i]], limits, style)
  }
  outer_titles(style, c(list(xlab = axis_title(axis), ylab = picture$response), sub = note_of(picture)))
  legend_over_page(picture, style)
}

# Leaves room around the panels for the titles and the legend.
divide_page <- function(picture, margins, style) {
  panels <- length(picture$panels)
  across <- if (panels <= 3) panels else ceiling(sqrt(panels))
  above <- (if (style$has_many) 4 else 2.5) + if (is.null(style$panel[["main"]])) 0 else 2
  graphics::par(
    mfrow = c(ceiling(panels / across), across), mar = margins, mgp = c(2, 0.5, 0), tcl = -0.3,
    oma = c(if (is.null(style$panel[["sub"]] %||% note_of(picture))) 2 else 3.5, 2.2, above, 0.5)
  )
}

legend_over_page <- function(picture, style) {
  if (!picture$is_mean) {
    top <- graphics::grconvertY(1, "nic")
    legend_above(picture, style, graphics::grconvertX(0.5, "nic"), top, 0.9 * graphics::par("din")[1])
  }
}

plot_surface <- function(picture, palette, lwd, style) {
  panel <- picture$panels[[1]]
  grid <- panel$grid
  rows <- panel$rows
  table <- panel$maps
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  is_shared <- as.logical(panel$shares_bandwidth)
  panels <- length(picture$tau) + if (is_shared) 1 else length(picture$tau)
  across <- if (is_shared && panels > 6) 3 else 2
  # More levels go on further pages.
  graphics::par(
    mfrow = c(min(3, ceiling(panels / across)), across), mar = c(3.2, 3.2, 2, 4.4), mgp = c(1.9, 0.6, 0), tcl = -0.3,
    oma = c(3.5 * !is.null(style$panel[["sub"]]), 0, 2 * !is.null(style$panel[["main"]]), 0)
  )
  map <- function(values, title, colours) {
    sides <- Map(shortened, c(xlab = axis_title(panel$x), ylab = axis_title(panel$x2)), 0.8 * graphics::par("fin"))
    titles <- c(sides, list(main = title, xaxs = "i", yaxs = "i"))
    titles[c("font.main", "cex.main")] <- 1
    open_panel(along(panel$x, grid$x), along(panel$x2, grid$y), titles, without_titles(style, c("main", "sub")))
    draw_map(grid, matrix(values, length(grid$x)), colours, lwd, style$lty[1])
    black <- grDevices::adjustcolor("black", 0.6 * faintness(length(rows$x)))
    dots <- list(pch = row_symbols(rows), cex = 0.35, col = black)
    do.call(graphics::points, c(rows[c("x", "y")], utils::modifyList(dots, style$rows)))
  }
  for (tau in picture$tau) {
    name <- if (picture$is_mean) "mean" else level_label(tau)
    room <- graphics::par("fin")[1] * 0.8 - graphics::strwidth(as.expression(name), "inches")
    title <- as.expression(bquote(list(.(shortened(picture$response, room)), .(name))))
    map(table$estimate[table$tau == tau], title, palette %||% grDevices::hcl.colors(9, "YlGnBu")[9:2])
    # A bandwidth that all levels share comes once, at the end.
    if (!is_shared || tau == utils::tail(picture$tau, 1)) {
      map(table$bandwidth[table$tau == tau], "bandwidth (robust SDs)", grDevices::hcl.colors(9, "Oranges")[8:2])
    }
  }
  outer_titles(without_titles(style, c("xlab", "ylab")), list())
}

# A map in steps of colour, with their key in the right margin.
draw_map <- function(grid, z, colours, lwd, lty) {
  span <- range(z, na.rm = TRUE)
  is_flat <- diff(span) <= 1e-9 * max(abs(span))
  breaks <- if (is_flat) span[1] + c(-0.5, 0.5) * max(abs(span[1]), span[1] == 0) else pretty(span, 10)
  colours <- grDevices::colorRampPalette(colours)(length(breaks) - 1)
  graphics::.filled.contour(grid$x, grid$y, z, breaks, colours)
  if (!is_flat) {
    graphics::contour(
      grid$x, grid$y, z,
      levels = breaks, drawlabels = FALSE, add = TRUE, col = "grey40", lwd = lwd, lty = lty
    )
  }
  line <- line_inches()
  sides <- graphics::grconvertX(graphics::grconvertX(1, "npc", "inches") + c(0.5, 1.2) * line, "inches")
  height <- function(value) graphics::grconvertY((value - breaks[1]) / diff(range(breaks)), "npc")
  steps <- height(breaks)
  graphics::rect(sides[1], steps[-1], sides[2], steps[-length(steps)], col = colours, border = NA, xpd = NA)
  ticks <- if (is_flat) signif(span[1], 6) else breaks[c(TRUE, FALSE)]
  graphics::text(sides[2], height(ticks), format(ticks, trim = TRUE), pos = 4, offset = 0.25, cex = 0.85, xpd = NA)
}
