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
  found <- contrast_lines(x, along)
  style <- with_levels(read_settings(...), seq_along(found$lines), col, lwd)
  table <- do.call(rbind, unname(found$lines))
  is_number <- is.null(found$categories)
  shifts <- side_by_side(table$place, length(found$lines))
  what <- c("contrast in", if (isTRUE(attr(x, "is_slope"))) "the slope of", attr(x, "response") %||% "y")
  labels <- list(xlab = printable(found$title), ylab = printable(paste(what, collapse = " ")))
  extent <- c(table$place + min(shifts), table$place + max(shifts))
  drawn <- Filter(is.finite, c(table$estimate, table$lower, table$upper))
  open_panel(extent, drawn, c(labels, xaxt = if (!is_number) "n"), style)
  if (!is_number) graphics::axis(1, seq_along(found$categories), printable(found$categories))
  graphics::abline(h = 0, col = "grey60")
  for (i in seq_along(found$lines)) {
    rows <- found$lines[[i]]
    draw_contrast(rows$place + shifts[i], rows, lapply(style[c("col", "lwd", "lty")], `[`, i), is_number)
  }
  if (length(found$lines) > 1) {
    graphics::legend(
      graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), printable(names(found$lines)),
      col = style$col, lwd = style$lwd, lty = style$lty, ncol = min(length(found$lines), 4), xjust = 0.5, yjust = 0,
      xpd = NA, bty = "n", cex = 0.85, seg.len = 1.2
    )
  }
  invisible(x)
}

# The rows of each line, with their place along the axis; the title of that, and any categories on it.
contrast_lines <- function(contrast, along) {
  roles <- grep("^x[0-9]*$", names(contrast)[seq_len(match("tau", names(contrast), 1) - 1)], value = TRUE)
  titles <- stats::setNames(c((attr(contrast, "predictors") %||% roles)[seq_along(roles)], "tau"), c(roles, "tau"))
  table <- as.data.frame(contrast)[!is.na(contrast$estimate), ]
  varies <- vapply(table, function(column) length(unique(column)) > 1, TRUE)
  # A term such as factor(k) is also known by its variable.
  meant <- titles[sub("^[^(]*[(]([^,()]*)[)]$", "\\1", titles) %in% setdiff(along, titles)]
  title <- one_of(c(meant, along, titles[varies[names(titles)]], "tau")[[1]], titles, "along")
  along <- names(titles)[match(title, titles)]
  keys <- setdiff(intersect(c("group", "term", names(titles)), names(varies)[varies]), along)
  parts <- lapply(keys, function(key) {
    paste(c(titles, group = "group", term = "term")[[key]], format(table[[key]], trim = TRUE, justify = "none"))
  })
  names <- if (length(keys) == 0) character(nrow(table)) else do.call(paste, c(parts, sep = ", "))
  if (!length(unique(names)) %in% seq_len(most_contrast_lines)) {
    stop_lqr("plot draws 1 to ", most_contrast_lines, " lines; give at rows that differ in one predictor, or average")
  }
  categories <- if (!is.double(table[[along]])) unique(as.character(sort(table[[along]])))
  table$place <- if (is.null(categories)) table[[along]] else match(table[[along]], categories)
  lines <- lapply(split(table, factor(names, unique(names))), function(rows) rows[order(rows$place), ])
  list(lines = lines, title = title, categories = categories)
}

# How far each line's bars are moved, so that none hides another.
side_by_side <- function(places, lines) {
  places <- sort(unique(as.double(places)))
  step <- if (length(places) > most_contrast_bars) 0 else min(diff(places), if (length(places) == 1) 0.1)
  (seq_len(lines) - (lines + 1) / 2) * 0.4 * step / lines
}

most_contrast_lines <- 12
most_contrast_bars <- 12

# Few points get bars, and many a band.
draw_contrast <- function(x, rows, line, is_number) {
  # An open limit ends at the edge.
  edges <- range(graphics::grconvertY(0:1, "npc"))
  rows[c("lower", "upper")] <- list(pmax(rows$lower, edges[1]), pmin(rows$upper, edges[2]))
  if (is_number && length(x) > most_contrast_bars) {
    draw_band(x, rows, line$col, 0.18)
  } else {
    graphics::segments(x, rows$lower, y1 = rows$upper, col = grDevices::adjustcolor(line$col, 0.35), lwd = 5, lend = 1)
    graphics::points(x, rows$estimate, pch = 16, col = line$col)
  }
  if (is_number) do.call(graphics::lines, c(list(x, rows$estimate), line))
}
