as_table <- function(fit, response) {
  table <- list2DF(with_texts(response))
  roles <- intersect(predictor_roles(fit), names(table))
  for (role in roles) {
    table[[role]] <- restore_x(fit, table[[role]], role)
  }
  names(table)[names(table) == "x" & length(roles) > 1] <- "x1"
  with_group_labels(fit, table)
}

# Several predictors are x1, x2 and so on, and come again last under their own names.
with_predictor_names <- function(fit, table) {
  labels <- predictor_labels(fit)
  added <- which(length(labels) > 1 & !labels %in% names(table) & !duplicated(labels))
  table[labels[added]] <- table[sprintf("x%d", added)]
  table
}

with_group_labels <- function(fit, table) {
  if ("group" %in% names(table)) {
    table$group <- fit$groups$group[table$group + 1]
  }
  table
}

#' The bandwidths considered at each point
#'
#' For the blend, the steps are the windows that its pilot climbs for each degree, and each estimate is the curve
#' as it would be if that window alone had been used.
#'
#' @param fit A fit from [lqr_fit()].
#' @param at The points, or a data frame with the predictor; by default 200 points across the data, or the
#'   rows of an additive fit.
#' @param by For a fit with groups, the group of each point; without it, every group gets all points. The table then
#'   starts with the column `group`. Several predictors are the columns `x1`, `x2` and so on.
#' @return A data frame with one row for each point, level, degree and step: `x`, `tau`, `degree`, `k`,
#'   `bandwidth`, `estimate` and `selected`. For the paper's methods, `statistic`, `critical_value` and `scale` are
#'   those of the step's closest test, which fails if `statistic > critical_value * scale`. Otherwise they are `NA`.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, method = "pointwise")
#' lqr_path(fit, 70)
#' @export
lqr_path <- function(fit, at = NULL, by = NULL) {
  path <- as_table(fit, ask(fit, "path", as_points(fit, at), by))
  path$degree <- as.integer(path$degree)
  path$k <- as.integer(path$k)
  path$selected <- path$selected == 1
  path
}

#' Confidence bands and prediction intervals
#'
#' Bands for the true quantile curve, which allow for the bias of smoothing. Between the two observations on
#' either side of a jump they can miss, as the place of the jump is uncertain.
#'
#' @inheritParams lqr_path
#' @param level The probability that the limits hold; 0.95 by default.
#' @param type `"pointwise"` (the default), `"uniform"` to cover the whole curve at once, or `"prediction"` for limits
#'   that hold a new y. Those are calibrated on held-out rows, and have one row for each point, with the median.
#' @param deriv 0 (the default) for the curve, or 1 for its slope along one predictor.
#' @param extrapolate As in [predict.lqr_fit()]. With `"linear"`, the bands widen beyond the data.
#' @return A data frame with one row for each point and level: `x`, `tau`, `estimate`, `lower` and `upper`. Several
#'   predictors come again last, under their own names.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars)
#' lqr_bands(fit, c(10, 15, 20), type = "uniform")
#' @export
lqr_bands <- function(fit, at = NULL, level = NULL, type = NULL, by = NULL, deriv = NULL, extrapolate = NULL) {
  at <- as_points(fit, at)
  bands <- ask(fit, "bands", at, by, level = level, type = type, deriv = deriv, extrapolate = extrapolate)
  with_predictor_names(fit, as_table(fit, bands))
}

#' Describe a fit
#'
#' @param x,object A fit from [lqr_fit()], or for `print` and `as.data.frame` its summary.
#' @param tests `TRUE` adds to `terms` the p-value of each for having no effect at any level; see [lqr_test()].
#' @param digits The number of significant digits.
#' @param row.names,optional,stringsAsFactors As in [as.data.frame()].
#' @param ... Anything else is an error.
#' @return `summary` gives a list whose `table` has, for each level, the share of rows below the curve, the mean
#'   loss and the range of the bandwidths. Its `note`, if any, says that the rows are plainly dependent. An additive
#'   model has no bandwidths, but `terms`, ranked by the share of the loss that each removes when it is added last.
#'   `as.data.frame` gives `x`, `y`, `tau`, `fitted` and `residual` for each row and level, and of a summary
#'   its table.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars, tau = c(0.25, 0.75))
#' summary(fit)
#' head(as.data.frame(fit))
#' @export
summary.lqr_fit <- function(object, tests = FALSE, ...) {
  reject_dots(...)
  found <- ask(object, "summary")
  structure(
    list(
      heading = heading(object), table = as_table(object, found[names(found) != "note"]), note = found[["note"]],
      terms = if (is_additive(object) || !isFALSE(tests)) term_ranking(object, tests)
    ),
    class = "summary.lqr_fit"
  )
}

#' @rdname summary.lqr_fit
#' @export
print.summary.lqr_fit <- function(x, ..., digits = 4) {
  reject_dots(...)
  writeLines(c(x$heading, ""))
  print(x$table, digits = digits, row.names = FALSE)
  if (!is.null(x[["terms"]])) {
    print_terms(x$terms, digits)
  }
  if (!is.null(x$note)) {
    writeLines(c("", strwrap(x$note)))
  }
  invisible(x)
}

#' @rdname summary.lqr_fit
#' @export
as.data.frame.summary.lqr_fit <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                          stringsAsFactors = FALSE) { # nolint: object_name_linter.
  reject_dots(...)
  as.data.frame(as.list(x$table), row.names = row.names, optional = optional, stringsAsFactors = stringsAsFactors)
}

#' @rdname summary.lqr_fit
#' @export
print.lqr_fit <- function(x, ..., digits = 4) {
  reject_dots(...)
  writeLines(heading(x, digits %||% 4))
  invisible(x)
}

print_terms <- function(terms, digits) {
  has_shares <- !is.null(terms[["explained"]])
  writeLines(c("", if (has_shares) "The share of the loss that each term removes:" else "Tests of no effect:"))
  if (has_shares) terms$explained <- round(terms$explained, digits - 1)
  if (!is.null(terms[["p_value"]])) terms$p_value <- format.pval(terms$p_value, max(1, digits - 2), 1e-16, na.form = "")
  print(terms, row.names = FALSE)
}

variable_label <- function(fit, role) fit$data[[paste0(role, "_name")]] %||% role

predictor_labels <- function(fit) vapply(predictor_roles(fit), variable_label, "", fit = fit, USE.NAMES = FALSE)

heading <- function(fit, digits = 4) {
  is_mean <- fit$state[["loss"]] == "squared"
  c(
    sprintf(
      "Local %s regression of %s on %s",
      if (is_mean) "mean" else "quantile", variable_label(fit, "y"), toString(predictor_labels(fit))
    ),
    if (!is_mean) paste("tau:", toString(fit$tau)),
    paste0(
      "Method: ", if (is_additive(fit)) "additive ", fit$method,
      if (!is.null(fit$degree)) paste(", degree", fit$degree),
      if (!is.null(fit$bandwidth)) paste(", bandwidth", toString(signif(unique(fit$bandwidth), digits))),
      ", ", fit$kernel, " kernel",
      switch(fit$state[["link"]] %||% "identity", log = ", log link", mixed = ", log link in some groups"),
      if (!is.null(fit$state[["terms.additive"]])) "; the levels are those of a model of terms"
    ),
    paste0("Rows: ", fit$n, if (fit$dropped > 0) sprintf(" (%d dropped as missing)", fit$dropped)),
    censored_line(fit$state[["censored"]]),
    if (is_compact(fit)) "Compact: without its rows",
    if (is_grouped(fit)) sprintf("Groups: %d, of which %d failed", nrow(fit$groups), sum(!is.na(fit$groups$problem)))
  )
}

#' @rdname summary.lqr_fit
#' @export
as.data.frame.lqr_fit <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                  stringsAsFactors = FALSE) { # nolint: object_name_linter.
  reject_dots(...)
  estimates <- ask(x, "fitted")$estimate
  levels <- length(x$tau)
  y <- rep(x$data[["y"]], levels)
  columns <- lapply(c(if (is_grouped(x)) list(group = x$data[["by"]]), x$data[predictor_roles(x)]), rep, levels)
  table <- as_table(x, c(columns, list(
    y = y, tau = rep(x$tau, each = length(y) / levels), fitted = estimates, residual = y - estimates
  )))
  if (!is.null(row.names) && length(row.names) != nrow(table)) {
    stop_lqr("row.names must have ", nrow(table), " names, but has ", length(row.names))
  }
  as.data.frame(as.list(table), row.names = row.names, optional = optional, stringsAsFactors = stringsAsFactors)
}
