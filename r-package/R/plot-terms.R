# The terms of an additive model, each among its partial residuals.

most_terms <- 25
most_partial_rows <- 3000
# More categories than this are drawn in the order of their effects, without their names.
most_named_categories <- 30

plot_terms <- function(fit, level, style) {
  if (!is.null(style$panel[["log"]])) {
    stop_lqr("terms lie around 0, so they take no log; transform a predictor in the formula")
  }
  roles <- predictor_roles(fit)
  shown <- sort(utils::head(ask(fit, "ranking")$term, most_terms))
  rows <- partial_residuals(fit)
  terms <- list2DF(ask(fit, "terms", level = level))
  drawn <- if (is.null(level)) "estimate" else c("estimate", "lower", "upper")
  terms[drawn] <- terms[drawn] + rows$offsets[match(terms$tau, fit$tau)]
  terms <- terms[terms$term %in% shown, c("term", "x", "category", "tau", drawn)]
  limits <- style$panel[["ylim"]] %||% y_limits(c(rows$partial[, shown + 1]), unlist(terms[drawn]))
  note <- if (length(shown) < length(roles)) sprintf("Showing the %d strongest of %d terms.", most_terms, length(roles))
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp", "tcl"))
  on.exit(graphics::par(old))
  divide_page(length(shown), c(3.1, 2, 0.6, 0.4), fit$tau, style, note)
  for (term in shown) {
    role <- roles[term + 1]
    own <- terms[terms$term == term, ]
    draw <- if (is.na(own$category[1])) draw_numeric_term else draw_categorical_term
    panel <- function(x, ...) {
      defaults <- list(xlab = axis_title(fit, role), ylab = "", yaxs = "i", mgp = c(1.7, 0.5, 0), ...)
      open_panel(x, limits, defaults, without_titles(style, c("ylab", "main", "sub")))
    }
    draw(fit, role, own, list(x = fit$data[[role]][rows$rows], y = rows$partial[, term + 1]), panel, style)
  }
  outer_titles(without_titles(style, "xlab"), c(list(ylab = paste("effect on", variable_label(fit, "y"))), sub = note))
  legend_over_page(fit, style)
}

# Of the level nearest the median, and how far the other levels lie from it on average.
partial_residuals <- function(fit) {
  rows <- shown_rows(fit, most_partial_rows)
  points <- own_points(fit)[rows, , drop = FALSE]
  middle <- which.min(abs(fit$tau - 0.5))
  # Rows without weight may lie beyond the others.
  quietly <- function(operation) suppressWarnings(ask(fit, operation, points), classes = "lqr_warning")
  fitted <- matrix(quietly("predict")$estimate, length(rows))
  terms <- quietly("terms")
  effects <- matrix(terms$estimate[terms$tau == fit$tau[middle]], length(rows))
  partial <- effects + fit$data[["y"]][rows] - fitted[, middle]
  list(rows = rows, partial = partial, offsets = colMeans(fitted - fitted[, middle]))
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
    shade <- grDevices::adjustcolor(style$col[i], if (style$has_many) 0.1 else 0.2)
    graphics::polygon(c(band$x, rev(band$x)), c(band$lower, rev(band$upper)), col = shade, border = NA)
  }
  draw_by_level(term, term$estimate, style)
}

draw_categorical_term <- function(fit, role, term, rows, panel, style) {
  first <- term[term$tau == fit$tau[which.min(abs(fit$tau - 0.5))], ]
  is_named <- nrow(first) <= most_named_categories
  codes <- if (is_named) first$category else first$category[order(first$estimate)]
  panel(c(0.5, length(codes) + 0.5), xaxt = "n")
  if (is_named) {
    graphics::axis(1, seq_along(codes), category_labels(fit, role)[codes + 1], gap.axis = 0.3)
  }
  draw_partial(match(rows$x, codes) + 0.6 * ((seq_along(rows$x) * 0.618034) %% 1 - 0.5), rows$y, style)
  place <- match(term$category, codes)
  level <- match(term$tau, fit$tau)
  if (!is.null(term$lower)) {
    shade <- grDevices::adjustcolor(style$col[level], 0.2)
    graphics::rect(place - 0.35, term$lower, place + 0.35, term$upper, col = shade, border = NA)
  }
  graphics::segments(
    place - 0.35, term$estimate, place + 0.35,
    col = style$col[level], lwd = style$lwd[level], lty = style$lty[level]
  )
}
