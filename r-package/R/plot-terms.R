# The terms of an additive model, each among its partial residuals, and its checks.

plot_terms <- function(picture, style) {
  if (!is.null(style$panel[["log"]])) {
    stop_lqr("terms lie around 0, so they take no log; transform a predictor in the formula")
  }
  titles <- c(list(ylab = paste("effect on", picture$response)), sub = note_of(picture))
  draw_term_panels(picture, style, limits_of(picture, style), titles, function(panel, open) {
    draw <- if (is.null(panel$effects)) draw_numeric_term else draw_categorical_term
    (if (is.null(panel$lines)) draw else draw_pair)(panel, picture, open, style)
  })
}

plot_term_checks <- function(picture, style) {
  if (!is.null(style$panel[["log"]])) {
    stop_lqr("the checks of an additive model take no log; transform a predictor in the formula")
  }
  has_rows <- !is.null(picture$panels[[1]]$rows)
  shares <- unlist(lapply(picture$panels, function(panel) panel$shares[c("share_below", "lower", "upper")]))
  limits <- style$panel[["ylim"]] %||% grDevices::extendrange(if (has_rows) 0:1 else shares, f = 0.03)
  titles <- list(ylab = if (has_rows) "centile, and share of rows below it" else "share of rows below the level")
  style$panel$sub <- style$panel[["sub"]] %||% paste(c(chance_note, note_of(picture)), collapse = " ")
  draw_term_panels(picture, style, limits, titles, function(panel, open) {
    runs <- panel$shares
    is_category <- panel$x$kind %in% c("category", "text")
    if (is_category) open(c(0.5, max(runs$x) + 1.5), xaxt = "n") else open(along(panel$x, c(runs$x, panel$rows$x)))
    if (has_rows) draw_centiles(panel$rows$x + is_category, panel$rows$y)
    runs$x <- runs$x + is_category
    draw_runs(runs, picture$tau, style, width = 4)
  })
}

# `draw` takes a panel, and a function that opens it over a range of x.
draw_term_panels <- function(picture, style, limits, titles, draw) {
  panels <- picture$panels
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  margins <- c(3.1, 2, 0.6, 0.8)
  divide_page(picture, margins, style)
  letterings <- lapply(panels, term_lettering, style)
  depths <- vapply(letterings, function(lettering) max(0, lettering$depth - 1), 0)
  # The panels of a row keep one height, so that their effects compare.
  lifts <- stats::ave(depths, (seq_along(panels) - 1) %/% graphics::par("mfrow")[2], FUN = max)
  for (i in seq_along(panels)) {
    graphics::par(mar = margins + c(lifts[i], 0, 0, 0))
    open <- function(x, ...) {
      title <- shortened(axis_title(panels[[i]]$x), graphics::par("pin")[1])
      defaults <- list(xlab = title, ylab = "", yaxs = "i", mgp = c(1.7 + depths[i], 0.5, 0), ...)
      open_panel(x, limits, defaults, without_titles(style, c("ylab", "main", "sub")))
      if (!is.null(letterings[[i]])) draw_category_names(letterings[[i]])
    }
    draw(panels[[i]], open)
  }
  outer_titles(without_titles(style, "xlab"), titles)
  legend_over_page(picture, style)
}

# How the categories of a term are named, or NULL if they are not.
term_lettering <- function(panel, style) {
  names <- split_labels(panel$labels)
  if (length(names) > 0) {
    # The axis reaches 4% beyond the categories on each side.
    slot <- graphics::par("pin")[1] / (1.08 * length(names))
    category_lettering(names, slot, style$panel[["cex.axis"]] %||% graphics::par("cex.axis"))
  }
}

draw_partial <- function(x, rows, style) {
  grey <- grDevices::adjustcolor("grey40", 0.7 * faintness(length(x)))
  dots <- list(x, rows$y, pch = row_symbols(rows), cex = 0.5, col = grey)
  do.call(graphics::points, utils::modifyList(dots, style$rows))
}

draw_numeric_term <- function(panel, picture, open, style) {
  open(along(panel$x, panel$curves$x))
  draw_partial(panel$rows$x, panel$rows, style)
  levels <- split_by_level(panel$curves)
  for (i in seq_along(levels)[!is.null(panel$curves$lower)]) {
    # The bands of all levels lie on each other, and together should stay light.
    draw_band(levels[[i]]$x, levels[[i]], style$col[i], min(0.2, 0.6 / length(levels)))
  }
  # The level of the partial residuals lies on top.
  for (i in order(seq_along(levels) == picture$middle)) {
    draw_by_level(levels[[i]], levels[[i]]$estimate, lapply(style[c("col", "lwd", "lty")], `[`, i))
  }
}

# The core puts categories at 0, 1 and so on, and R's plots have them at 1, 2 and so on.
draw_categorical_term <- function(panel, picture, open, style) {
  effects <- list2DF(panel$effects)
  open(c(0.5, nrow(effects) / length(picture$tau) + 0.5), xaxt = "n")
  draw_partial(panel$rows$x + 1, panel$rows, style)
  effects <- effects[order(effects$tau == picture$tau[picture$middle]), ]
  level <- match(effects$tau, picture$tau)
  if (!is.null(effects$lower)) {
    shade <- grDevices::adjustcolor(style$col[level], 0.3)
    graphics::rect(effects$left + 1, effects$lower, effects$right + 1, effects$upper, col = shade, border = NA)
  }
  graphics::segments(
    effects$left + 1, effects$estimate, effects$right + 1,
    col = style$col[level], lwd = style$lwd[level], lty = style$lty[level]
  )
}

# One level, with a line for each of a few values of the second predictor.
draw_pair <- function(panel, picture, open, style) {
  lines <- list2DF(panel$lines)
  is_category <- panel$x$kind %in% c("category", "text")
  lines$x <- lines$x + is_category
  if (is_category) open(c(0.5, max(lines$x) + 0.5), xaxt = "n") else open(along(panel$x, lines$x))
  names <- printable(split_labels(panel$line_labels))
  colours <- grDevices::palette.colors(8, "Okabe-Ito")[seq_along(names)]
  for (i in seq_along(names)) {
    own <- lines[lines$line == i - 1, ]
    if (!is.null(own$lower)) draw_band(own$x, own, colours[i], 0.12)
    graphics::lines(own$x, own$estimate, type = if (is_category) "o" else "l", pch = 16, col = colours[i], lwd = 1.6)
  }
  title <- paste0(printable(panel$x2$name), if (length(picture$tau) > 1) paste(", tau", picture$tau[picture$middle]))
  graphics::legend("top", names, col = colours, lwd = 1.6, title = title, ncol = 3, cex = 0.7, bty = "n")
}
