# What the pictures share: colours, axes, legends and the user's settings.

# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
level_palette <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
# Thick lines would merge where a curve has more points than this, and so many turns.
most_thick_points <- 1000

has_many <- function(tau) length(tau) > length(level_palette)

# Many levels get a ramp in their order, so that no colour repeats.
level_colours <- function(tau, col = NULL) {
  ramp <- function() grDevices::hcl.colors(round(1.15 * length(tau)), "viridis")[rank(tau)]
  rep_len(col %||% if (has_many(tau)) ramp() else level_palette, length(tau))
}

# The user's settings, sorted by what they apply to: the lines, the rows, or the panel.
read_settings <- function(...) {
  known <- c(names(formals(graphics::plot.default)), names(graphics::par()))
  refused <- c("x", "y", "type", "panel.first", "panel.last", "...")
  unknown <- setdiff(...names() %||% character(...length()), setdiff(known, refused))
  if (length(unknown) > 0) {
    do.call(reject_dots, stats::setNames(list(NULL), unknown[1]))
  }
  given <- list(...)
  for_rows <- names(given) %in% c("pch", "cex", "bg")
  list(lty = given[["lty"]] %||% 1, rows = given[for_rows], panel = given[!for_rows & names(given) != "lty"])
}

# The same, with a colour, a width and a type of line for each level.
with_levels <- function(style, tau, col, lwd) {
  style$lty <- rep_len(style$lty, length(tau))
  c(style, list(col = level_colours(tau, col), lwd = rep_len(lwd, length(tau)), has_many = has_many(tau)))
}

limits_of <- function(picture, style) style$panel[["ylim"]] %||% picture$limits

split_by_level <- function(table) split(list2DF(table), match(table$tau, unique(table$tau)))

# A band may pass 0, where a logarithmic axis cannot follow it, and so ends at the limits.
draw_band <- function(x, band, colour, opacity, limits = NULL) {
  outline <- pmax(if (graphics::par("ylog")) min(limits) else -Inf, c(band$lower, rev(band$upper)))
  graphics::polygon(c(x, rev(x)), outline, col = grDevices::adjustcolor(colour, opacity), border = NA)
}

draw_by_level <- function(table, values, style, ...) {
  for (i in seq_along(unique(table$tau))) {
    rows <- table$tau == unique(table$tau)[i]
    settings <- list(col = style$col[i], lwd = style$lwd[i], lty = style$lty[i], type = if (sum(rows) > 1) "l" else "p")
    settings <- utils::modifyList(settings, list(...))
    settings$lwd <- settings$lwd * if (sum(rows) > most_thick_points) 0.4 else 1
    # Where censoring hides a level, it is thin and dotted.
    hidden <- which(table$unseen[rows] == 1)
    if (length(hidden) > 0) lines(table$x[rows], values[rows], col = settings$col, lty = 3)
    do.call(lines, c(list(table$x[rows], replace(values[rows], hidden, NA)), settings))
  }
}

is_logged <- function(style, axis) grepl(axis, style$panel[["log"]] %||% "", fixed = TRUE)

require_positive <- function(values, name) {
  if (any(as.double(values) <= 0, na.rm = TRUE)) {
    stop_lqr("log = \"", name, "\" needs positive values, but they reach ", format(min(values, na.rm = TRUE)))
  }
}

# An empty panel. The user's settings win over the defaults.
open_panel <- function(x, y, defaults, style) {
  settings <- utils::modifyList(c(list(type = "n", bty = "l"), defaults), style$panel)
  if (is_logged(style, "x")) require_positive(settings[["xlim"]] %||% x, "x")
  if (is_logged(style, "y")) require_positive(settings[["ylim"]] %||% y, "y")
  # The legend of many levels takes the place of the title.
  raised <- if (style$has_many) style$panel[["main"]]
  settings$main <- if (is.null(raised)) settings[["main"]]
  do.call(plot, c(list(range(x, na.rm = TRUE), range(y, na.rm = TRUE)), settings), quote = TRUE)
  if (!is.null(raised)) {
    do.call(graphics::title, c(list(raised, line = 2.8), settings[endsWith(names(settings), ".main")]), quote = TRUE)
  }
}

# A censored row is an open triangle, which points to its true y.
row_symbols <- function(rows) if (is.null(rows$censored)) 16 else c(6, 16, 2)[rows$censored + 2]

faintness <- function(rows) min(0.6, max(0.12, 20 / sqrt(rows)))

# A formula shows 7 digits of a number, which would round a level near 1 to 1.
level_label <- function(level) bquote(tau == .(if (level > 0.9999) format(level, digits = 10) else level))

level_labels <- function(tau) as.expression(lapply(tau, level_label))

# The arguments of a legend.
legend_of <- function(picture, style, ...) {
  shown <- picture$listed
  list(
    legend = level_labels(picture$tau[shown]), col = style$col[shown], lwd = style$lwd[shown], lty = style$lty[shown],
    bty = "n", seg.len = 1.2, x.intersp = 0.6, cex = 0.9, ...
  )
}

# In rows above the panel, where it hides nothing.
legend_above <- function(picture, style, x = NULL, y = NULL, width = graphics::par("pin")[1]) {
  entries <- legend_of(picture, style, xpd = NA, xjust = 0.5, yjust = 0)
  count <- length(entries$legend)
  entry_width <- max(graphics::strwidth(entries$legend, "inches")) + 3 * graphics::par("cex") * graphics::par("cin")[1]
  rows <- min(2, ceiling(count * 0.9 * entry_width / width))
  entries$ncol <- ceiling(count / rows)
  entries$cex <- min(0.9, width / (entries$ncol * entry_width))
  place <- list(x %||% graphics::grconvertX(0.5, "npc"), y %||% graphics::grconvertY(1, "npc"))
  do.call(graphics::legend, c(place, entries))
}

# Few levels go in the corner that hides the fewest of the given points, below the share `top` of the panel.
add_legend <- function(picture, style, x, y, top = 1) {
  across <- graphics::grconvertX(as.double(x), to = "npc")
  up <- graphics::grconvertY(y, to = "npc") / top
  entries <- legend_of(picture, style)
  size <- c(max(graphics::strwidth(entries$legend, "inches")), 0) +
    c(3, length(picture$tau) + 1) * graphics::par("cin") * graphics::par("cex")
  size <- size / graphics::par("pin") / c(1, top)
  crowd <- function(left, high) {
    inside <- (if (left) across else 1 - across) < size[1] & (if (high) 1 - up else up) < size[2]
    sum(inside & up >= 0 & up <= 1, na.rm = TRUE)
  }
  crowds <- c(
    topleft = crowd(TRUE, TRUE), topright = crowd(FALSE, TRUE),
    bottomright = crowd(FALSE, FALSE), bottomleft = crowd(TRUE, FALSE)
  )
  if (style$has_many || min(crowds) > 0) {
    return(legend_above(picture, style))
  }
  corner <- names(which.min(crowds))
  entries$inset <- c(0.01, if (startsWith(corner, "top")) 1 - top else 0.01)
  do.call(graphics::legend, c(corner, entries))
}
