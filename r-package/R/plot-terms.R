# The terms of an additive model, each among its partial residuals.

most_terms <- 25
most_partial_rows <- 3000
# More categories than this are drawn in the order of their effects, without their names.
most_named_categories <- 30
category_width <- 0.8

plot_terms <- function(fit, level, style) {
  if (!is.null(style$panel[["log"]])) {
    stop_lqr("terms lie around 0, so they take no log; transform a predictor in the formula")
  }
  roles <- predictor_roles(fit)
  shown <- sort(utils::head(ask(fit, "ranking")$term, most_terms))
  rows <- partial_residuals(fit)
  terms <- list2DF(ask(fit, "terms", level = level))
  drawn <- if (is.null(level)) "estimate" else c("estimate", "lower", "upper")
  terms <- terms[terms$term %in% shown, c("term", "x", "category", "tau", drawn)]
  limits <- style$panel[["ylim"]] %||% y_limits(c(rows$partial[, shown + 1]), unlist(terms[drawn]))
  note <- if (length(shown) < length(roles)) sprintf("Showing the %d strongest of %d terms.", most_terms, length(roles))
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  margins <- c(3.1, 2, 0.6, 0.8)
  divide_page(length(shown), margins, fit$tau, style, note)
  tables <- lapply(shown, function(term) terms[terms$term == term, ])
  letterings <- Map(term_lettering, tables, roles[shown + 1], MoreArgs = list(fit = fit, style = style))
  depths <- vapply(letterings, function(lettering) max(0, lettering$depth - 1), 0)
  # The panels of a row keep one height, so that their effects compare.
  lifts <- stats::ave(depths, (seq_along(shown) - 1) %/% graphics::par("mfrow")[2], FUN = max)
  for (i in seq_along(shown)) {
    role <- roles[shown[i] + 1]
    graphics::par(mar = margins + c(lifts[i], 0, 0, 0))
    panel <- function(x, ...) {
      title <- shortened(axis_title(fit, role), graphics::par("pin")[1])
      defaults <- list(xlab = title, ylab = "", yaxs = "i", mgp = c(1.7 + depths[i], 0.5, 0), ...)
      open_panel(x, limits, defaults, without_titles(style, c("ylab", "main", "sub")))
      if (!is.null(letterings[[i]])) draw_category_names(letterings[[i]])
    }
    draw <- if (is.na(tables[[i]]$category[1])) draw_numeric_term else draw_categorical_term
    draw(fit, role, tables[[i]], list(x = fit$data[[role]][rows$rows], y = rows$partial[, shown[i] + 1]), panel, style)
  }
  outer_titles(without_titles(style, "xlab"), c(list(ylab = paste("effect on", shown_label(fit, "y"))), sub = note))
  legend_over_page(fit, style)
}

# How the categories of a term are named, or NULL if they are not.
term_lettering <- function(fit, term, role, style) {
  codes <- unique(term$category)
  if (!anyNA(codes) && length(codes) <= most_named_categories) {
    # The axis reaches 4% beyond the categories on each side.
    slot <- graphics::par("pin")[1] / (1.08 * length(codes))
    cex <- style$panel[["cex.axis"]] %||% graphics::par("cex.axis")
    category_lettering(category_labels(fit, role)[codes + 1], slot, cex)
  }
}

# Of the level nearest the median.
partial_residuals <- function(fit) {
  rows <- shown_rows(fit, most_partial_rows)
  points <- own_points(fit)[rows, , drop = FALSE]
  middle <- middle_level(fit$tau)
  # Rows without weight may lie beyond the others.
  quietly <- function(operation) suppressWarnings(ask(fit, operation, points), classes = "lqr_warning")
  fitted <- matrix(quietly("predict")$estimate, length(rows))
  terms <- quietly("terms")
  effects <- matrix(terms$estimate[terms$tau == fit$tau[middle]], length(rows))
  partial <- effects + fit$data[["y"]][rows] - fitted[, middle]
  list(rows = rows, partial = partial)
}

draw_partial <- function(x, y, style) {
  dots <- list(x, y, pch = 16, cex = 0.5, col = grDevices::adjustcolor("grey40", 0.7 * faintness(length(y))))
  do.call(graphics::points, utils::modifyList(dots, style$rows))
}

draw_numeric_term <- function(fit, role, term, rows, panel, style) {
  panel(axis_x(fit, term$x, role))
  draw_partial(wrapped(fit, rows$x, role), rows$y, style)
  for (i in seq_along(fit$tau)[!is.null(term$lower)]) {
    band <- term[term$tau == fit$tau[i], ]
    # The bands of all levels lie on each other, and together should stay light.
    shade <- grDevices::adjustcolor(style$col[i], min(0.2, 0.6 / length(fit$tau)))
    graphics::polygon(c(band$x, rev(band$x)), c(band$lower, rev(band$upper)), col = shade, border = NA)
  }
  # The level of the partial residuals lies on top.
  for (i in order(seq_along(fit$tau) == middle_level(fit$tau))) {
    own <- term[term$tau == fit$tau[i], ]
    draw_by_level(own, own$estimate, lapply(style[c("col", "lwd", "lty")], `[`, i))
  }
}

draw_categorical_term <- function(fit, role, term, rows, panel, style) {
  first <- term[term$tau == fit$tau[middle_level(fit$tau)], ]
  is_named <- nrow(first) <= most_named_categories
  codes <- if (is_named) first$category else first$category[order(first$estimate)]
  panel(c(0.5, length(codes) + 0.5), xaxt = "n")
  # Not the number that thins the rows, which would tie a row's place to its phase in a cycle.
  draw_partial(match(rows$x, codes) + 0.85 * category_width * (scattered(length(rows$x), sqrt(2)) - 0.5), rows$y, style)
  # The levels of a category stand side by side, since their effects are often alike.
  term <- term[order(term$tau == first$tau[1]), ]
  level <- match(term$tau, fit$tau)
  width <- category_width / length(fit$tau)
  left <- match(term$category, codes) - category_width / 2 + (rank(fit$tau)[level] - 1) * width
  if (!is.null(term$lower)) {
    shade <- grDevices::adjustcolor(style$col[level], 0.3)
    graphics::rect(left, term$lower, left + width, term$upper, col = shade, border = NA)
  }
  graphics::segments(
    left, term$estimate, left + width,
    col = style$col[level], lwd = style$lwd[level], lty = style$lty[level]
  )
}
