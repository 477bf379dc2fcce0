# Plots of surfaces and of groups, which take several panels.

most_groups <- 25
# As a share of the panel, the least distance from any row at which a surface is left blank.
least_blank_distance <- 0.07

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

plot_groups <- function(fit, level, style) {
  labels <- utils::head(fit$groups$group[is.na(fit$groups$problem)], most_groups)
  fits <- lapply(labels, lqr_group, fit = fit)
  curves <- lapply(fits, curves_of, level)
  y <- unlist(lapply(fits, function(one) one$data[["y"]]))
  limits <- curve_limits(y, unlist(lapply(curves, drawn_values)), style)
  x <- axis_x(fits[[1]], unlist(lapply(curves, `[[`, "x")))
  note <- if (length(labels) < nrow(fit$groups)) sprintf("Showing %d of %d groups.", length(labels), nrow(fit$groups))
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  divide_page(length(labels), c(1.8, 2, 1.6, 0.4), fit$tau, style, note)
  titles <- shortened(as.character(labels), graphics::par("pin")[1], 1.1)
  for (i in seq_along(labels)) {
    defaults <- list(xlab = "", ylab = "", yaxs = "i", main = titles[i], font.main = 1, cex.main = 1.1)
    open_panel(x, limits, defaults, without_titles(style, c("xlab", "ylab", "main", "sub")))
    draw_curves(fits[[i]], curves[[i]], limits, style)
  }
  outer_titles(style, c(list(xlab = axis_title(fits[[1]]), ylab = shown_label(fit, "y")), sub = note))
  legend_over_page(fit, style)
}

# Leaves room around the panels for the titles and the legend.
divide_page <- function(panels, margins, tau, style, note) {
  across <- if (panels <= 3) panels else ceiling(sqrt(panels))
  above <- (if (has_many(tau)) 4 else 2.5) + if (is.null(style$panel[["main"]])) 0 else 2
  graphics::par(
    mfrow = c(ceiling(panels / across), across), mar = margins, mgp = c(2, 0.5, 0), tcl = -0.3,
    oma = c(if (is.null(style$panel[["sub"]] %||% note)) 2 else 3.5, 2.2, above, 0.5)
  )
}

legend_over_page <- function(fit, style) {
  if (fit$state[["loss"]] == "check") {
    top <- graphics::grconvertY(1, "nic")
    legend_above(fit$tau, style, graphics::grconvertX(0.5, "nic"), top, 0.9 * graphics::par("din")[1])
  }
}

plot_surface <- function(fit, palette, lwd, style) {
  table <- list2DF(c(ask(fit, "curves"), ask(fit, "bandwidths")["bandwidth"]))
  grid <- list(x = unique(table$x), y = unique(table$x2))
  rows <- lapply(c(x = "x", y = "x2"), function(role) wrapped(fit, fit$data[[role]][shown_rows(fit)], role))
  blank <- far_from_rows(grid, rows)
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  widths <- matrix(table$bandwidth, ncol = length(fit$tau))
  is_shared <- all(widths == widths[, 1])
  panels <- length(fit$tau) + if (is_shared) 1 else length(fit$tau)
  across <- if (is_shared && panels > 6) 3 else 2
  # More levels go on further pages.
  graphics::par(
    mfrow = c(min(3, ceiling(panels / across)), across), mar = c(3.2, 3.2, 2, 4.4), mgp = c(1.9, 0.6, 0), tcl = -0.3,
    oma = c(3.5 * !is.null(style$panel[["sub"]]), 0, 2 * !is.null(style$panel[["main"]]), 0)
  )
  map <- function(values, title, colours) {
    z <- replace(matrix(values, length(grid$x)), blank, NA)
    sides <- Map(shortened, c(xlab = axis_title(fit), ylab = axis_title(fit, "x2")), 0.8 * graphics::par("fin"))
    titles <- c(sides, list(main = title, xaxs = "i", yaxs = "i"))
    titles[c("font.main", "cex.main")] <- 1
    open_panel(axis_x(fit, grid$x), axis_x(fit, grid$y, "x2"), titles, without_titles(style, c("main", "sub")))
    draw_map(grid, z, colours, lwd, style$lty[1])
    dots <- list(pch = 16, cex = 0.35, col = grDevices::adjustcolor("black", 0.6 * faintness(length(rows$x))))
    do.call(graphics::points, c(rows, utils::modifyList(dots, style$rows)))
  }
  for (tau in fit$tau) {
    name <- if (fit$state[["loss"]] == "check") level_label(tau) else "mean"
    room <- graphics::par("fin")[1] * 0.8 - graphics::strwidth(as.expression(name), "inches")
    title <- as.expression(bquote(list(.(shortened(variable_label(fit, "y"), room)), .(name))))
    map(table$estimate[table$tau == tau], title, palette %||% grDevices::hcl.colors(9, "YlGnBu")[9:2])
    # A bandwidth that all levels share comes once, at the end.
    if (!is_shared || tau == utils::tail(fit$tau, 1)) {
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

# For each node of the grid.
far_from_rows <- function(grid, rows) {
  side <- length(grid$x)
  nearest_node <- function(x, axis) round((x - axis[1]) / diff(range(axis)) * (side - 1))
  cells <- unique(do.call(cbind, Map(nearest_node, rows, grid)))
  across <- outer(cells[, 1], seq_len(side) - 1, "-")^2
  nearest <- vapply(seq_len(side) - 1, function(up) apply(across + (cells[, 2] - up)^2, 2, min), numeric(side))
  sqrt(nearest) / (side - 1) > max(least_blank_distance, 1.5 / sqrt(length(rows$x)))
}
