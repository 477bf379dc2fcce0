#' Draw a contrast
#'
#' @param x A table from [lqr_contrast()].
#' @param along The name of a predictor, or `"tau"` for the levels; by default the first predictor that varies, or
#'   else the levels. Each level, or each point, gets a line with its limits.
#' @param col,lwd The colours and widths of the lines.
#' @param ... Settings of the panel, as in [plot.lqr_fit()].
#' @return `x`, invisibly.
#' @examples
#' fit <- lqr_fit(len ~ dose + supp, ToothGrowth, tau = c(0.25, 0.5, 0.75))
#' plot(lqr_contrast(fit, reference = data.frame(supp = "VC"), average = TRUE))
#' @export
plot.lqr_contrast <- function(x, along = NULL, col = NULL, lwd = 2, ...) {
  roles <- grep("^x[0-9]*$", names(x)[seq_len(match("tau", names(x), 1) - 1)], value = TRUE)
  titles <- stats::setNames(c((attr(x, "predictors") %||% roles)[seq_along(roles)], "tau"), c(roles, "tau"))
  table <- as.data.frame(x)[!is.na(x$estimate), ]
  varies <- vapply(table, function(column) length(unique(column)) > 1, TRUE)
  title <- one_of(along %||% c(titles[varies[names(titles)]], "tau")[[1]], titles, "along")
  along <- names(titles)[match(title, titles)]
  keys <- setdiff(intersect(c("group", "term", names(titles)), names(varies)[varies]), along)
  names <- do.call(paste, c(lapply(keys, function(key) {
    paste(if (key %in% names(titles)) titles[[key]] else key, format(table[[key]], trim = TRUE, justify = "none"))
  }), sep = ", "))
  series <- if (length(keys) == 0) list(table) else split(table, factor(names, unique(names)))
  if (nrow(table) == 0 || length(series) > most_contrast_lines) {
    stop_lqr("plot draws 1 to ", most_contrast_lines, " lines; give at rows that differ in one predictor, or average")
  }
  categories <- if (!is.double(table[[along]])) unique(as.character(sort(table[[along]])))
  place <- function(rows) if (is.null(categories)) rows[[along]] else match(rows[[along]], categories)
  style <- with_levels(read_settings(...), seq_along(series), col, lwd)
  what <- c("contrast in", if (isTRUE(attr(x, "is_slope"))) "the slope of", attr(x, "response") %||% "y")
  labels <- list(xlab = printable(title), ylab = printable(paste(what, collapse = " ")))
  # Bars stand side by side.
  places <- sort(unique(as.double(place(table))))
  step <- if (length(places) > most_contrast_bars) 0 else min(diff(places), if (length(places) == 1) 0.1)
  shifts <- (seq_along(series) - (length(series) + 1) / 2) * 0.4 * step / length(series)
  extent <- c(place(table) + min(shifts), place(table) + max(shifts))
  open_panel(extent, c(table$lower, table$upper), c(labels, xaxt = if (!is.null(categories)) "n"), style)
  if (!is.null(categories)) graphics::axis(1, seq_along(categories), printable(categories))
  graphics::abline(h = 0, col = "grey60")
  for (i in seq_along(series)) {
    rows <- series[[i]][order(place(series[[i]])), ]
    draw_contrast(place(rows) + shifts[i], rows, lapply(style[c("col", "lwd", "lty")], `[`, i), is.null(categories))
  }
  if (length(series) > 1) {
    graphics::legend(
      graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), printable(names(series)),
      col = style$col, lwd = style$lwd, lty = style$lty, ncol = min(length(series), 4), xjust = 0.5, yjust = 0,
      xpd = NA, bty = "n", cex = 0.85, seg.len = 1.2
    )
  }
  invisible(x)
}

most_contrast_lines <- 12
most_contrast_bars <- 12

# Few points get bars, and many a band.
draw_contrast <- function(x, rows, line, is_number) {
  if (is_number && length(x) > most_contrast_bars) {
    draw_band(x, rows, line$col, 0.18)
  } else {
    graphics::segments(x, rows$lower, y1 = rows$upper, col = grDevices::adjustcolor(line$col, 0.35), lwd = 5, lend = 1)
    graphics::points(x, rows$estimate, pch = 16, col = line$col)
  }
  if (is_number) do.call(graphics::lines, c(list(x, rows$estimate), line))
}
