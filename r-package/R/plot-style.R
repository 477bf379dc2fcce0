# What the pictures share: colours, axes, legends and the user's settings.

# The palette of Okabe and Ito, which readers with colour blindness can tell apart.
level_palette <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")
most_points <- 20000
most_in_legend <- 12
# Rows are in view out to this share of the span of the curves and the bulk of y.
outlier_reach <- 0.5
golden_ratio <- (sqrt(5) - 1) / 2
length_units <- c(days = 86400, hours = 3600, minutes = 60, seconds = 1)

has_many <- function(tau) length(tau) > length(level_palette)

# Many levels get a ramp in their order, so that no colour repeats.
level_colours <- function(tau, col = NULL) {
  ramp <- function() grDevices::hcl.colors(round(1.15 * length(tau)), "viridis")[rank(tau)]
  rep_len(col %||% if (has_many(tau)) ramp() else level_palette, length(tau))
}

# The user's settings, sorted by what they apply to: the lines, the rows, or the panel.
read_settings <- function(tau, col, lwd, ...) {
  known <- c(names(formals(graphics::plot.default)), names(graphics::par()))
  refused <- c("x", "y", "type", "panel.first", "panel.last", "...")
  unknown <- setdiff(...names() %||% character(...length()), setdiff(known, refused))
  if (length(unknown) > 0) {
    do.call(reject_dots, stats::setNames(list(NULL), unknown[1]))
  }
  given <- list(...)
  for_rows <- names(given) %in% c("pch", "cex", "bg")
  list(
    col = level_colours(tau, col), lwd = rep_len(lwd, length(tau)), lty = rep_len(given[["lty"]] %||% 1, length(tau)),
    has_many = has_many(tau), rows = given[for_rows], panel = given[!for_rows & names(given) != "lty"]
  )
}

draw_by_level <- function(table, values, style, ...) {
  for (i in seq_along(unique(table$tau))) {
    rows <- table$tau == unique(table$tau)[i]
    settings <- list(col = style$col[i], lwd = style$lwd[i], lty = style$lty[i], type = if (sum(rows) > 1) "l" else "p")
    settings <- utils::modifyList(settings, list(...))
    # Thick lines would merge where a curve has many turns.
    settings$lwd <- settings$lwd * if (sum(rows) > most_grid_points / 2) 0.4 else 1
    do.call(lines, c(list(table$x[rows], values[rows]), settings))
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

period_of <- function(fit, role = "x") fit$state[["period"]][match(role, predictor_roles(fit))] %||% 0

wrapped <- function(fit, x, role = "x") if (period_of(fit, role) > 0) x %% period_of(fit, role) else x

axis_x <- function(fit, x, role = "x") if (period_of(fit, role) > 0) x else restore_x(fit, x, role)

axis_title <- function(fit, role = "x") {
  kind <- kind_of(fit, role)
  unit <- if (kind == "date") "days" else "seconds"
  note <- if (kind != "number" && period_of(fit, role) > 0) {
    paste(unit, "into the period")
  } else if (kind == "duration") {
    unit
  }
  with_unit(shown_label(fit, role), note)
}

with_unit <- function(title, unit) if (length(unit) == 0) title else paste0(title, " (", unit, ")")

# A unit in which a length reads well: its size in the units of x, with its name.
length_unit <- function(fit, typical) {
  switch(kind_of(fit),
    number = 1,
    date = c(days = 1),
    c(length_units[typical >= 2 * length_units], length_units["seconds"])[1]
  )
}

# The complete rows, thinned to as many as a picture can hold.
shown_rows <- function(fit, most = most_points) {
  rows <- which(stats::complete.cases(own_points(fit), fit$data[["y"]]))
  if (length(rows) <= most) {
    return(rows)
  }
  # One row from anywhere in each stretch: even steps would keep only some phases of a cycle.
  places <- (seq_len(most - 2) - 1 + scattered(most - 2, golden_ratio)) * length(rows) / (most - 2)
  rows[unique(c(0, floor(places), length(rows) - 1)) + 1]
}

# Fixed numbers that are uniform on [0, 1), also along every cycle (Weyl's theorem). They leave R's seed alone.
scattered <- function(count, irrational) ((seq_len(count) - 1)^2 * irrational) %% 1

faintness <- function(rows) min(0.6, max(0.12, 20 / sqrt(rows)))

# Everything that is drawn, and the rows but for those far enough to squash it.
y_limits <- function(y, drawn) {
  y <- y[is.finite(y)]
  core <- range(stats::quantile(y, c(0.05, 0.95)), drawn, finite = TRUE)
  reach <- outlier_reach * diff(core)
  # Rows just past the reach would be marked for no gain.
  if (reach > 0 && diff(range(y)) > diff(core) + 3 * reach) {
    y <- y[y >= core[1] - reach & y <= core[2] + reach]
  }
  limits <- range(core, y)
  limits + c(-1, 1) * if (diff(limits) > 0) 0.04 * diff(limits) else 1
}

# A formula shows 7 digits of a number, which would round a level near 1 to 1.
level_label <- function(level) bquote(tau == .(if (level > 0.9999) format(level, digits = 10) else level))

level_labels <- function(tau) as.expression(lapply(tau, level_label))

# The position of the level nearest the median.
middle_level <- function(tau) which.min(abs(tau - 0.5))

# The levels in a legend: the outer two, and as many as fit in even steps from the middle.
listed_levels <- function(tau) {
  ranks <- seq_along(tau)
  for (step in ranks) {
    listed <- ranks %in% range(ranks) | (ranks - match(middle_level(tau), order(tau))) %% step == 0
    if (sum(listed) <= most_in_legend) break
  }
  order(tau)[listed]
}

# The arguments of a legend.
legend_of <- function(tau, style, ...) {
  shown <- listed_levels(tau)
  list(
    legend = level_labels(tau[shown]), col = style$col[shown], lwd = style$lwd[shown], lty = style$lty[shown],
    bty = "n", seg.len = 1.2, x.intersp = 0.6, cex = 0.9, ...
  )
}

# In rows above the panel, where it hides nothing.
legend_above <- function(tau, style, x = NULL, y = NULL, width = graphics::par("pin")[1]) {
  entries <- legend_of(tau, style, xpd = NA, xjust = 0.5, yjust = 0)
  count <- length(entries$legend)
  entry_width <- max(graphics::strwidth(entries$legend, "inches")) + 3 * graphics::par("cex") * graphics::par("cin")[1]
  rows <- min(2, ceiling(count * 0.9 * entry_width / width))
  entries$ncol <- ceiling(count / rows)
  entries$cex <- min(0.9, width / (entries$ncol * entry_width))
  place <- list(x %||% graphics::grconvertX(0.5, "npc"), y %||% graphics::grconvertY(1, "npc"))
  do.call(graphics::legend, c(place, entries))
}

# Few levels go in the corner that hides the fewest of the given points, below the share `top` of the panel.
add_legend <- function(tau, style, x, y, top = 1) {
  across <- graphics::grconvertX(as.double(x), to = "npc")
  up <- graphics::grconvertY(y, to = "npc") / top
  entries <- legend_of(tau, style)
  size <- c(max(graphics::strwidth(entries$legend, "inches")), 0) +
    c(3, length(tau) + 1) * graphics::par("cin") * graphics::par("cex")
  size <- size / graphics::par("pin") / c(1, top)
  crowd <- function(left, high) {
    inside <- (if (left) across else 1 - across) < size[1] & (if (high) 1 - up else up) < size[2]
    sum(inside & up >= 0 & up <= 1, na.rm = TRUE)
  }
  crowds <- c(
    topleft = crowd(TRUE, TRUE), topright = crowd(FALSE, TRUE),
    bottomright = crowd(FALSE, FALSE), bottomleft = crowd(TRUE, FALSE)
  )
  if (has_many(tau) || min(crowds) > 0) {
    return(legend_above(tau, style))
  }
  corner <- names(which.min(crowds))
  entries$inset <- c(0.01, if (startsWith(corner, "top")) 1 - top else 0.01)
  do.call(graphics::legend, c(corner, entries))
}
