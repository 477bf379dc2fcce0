as_table <- function(fit, response) {
  table <- list2DF(lapply(response, missing_as_na))
  if ("x" %in% names(table)) {
    table$x <- restore_x(fit, table$x)
  }
  table
}

#' The bandwidths considered at each point
#'
#' For the blend, the steps are the windows that its pilot climbs for each degree, and each estimate is the curve
#' as it would be if that window alone had been used.
#'
#' @param fit A fit from [lqr_fit()].
#' @param at The points, or a data frame with the predictor; by default 200 points across the data.
#' @return A data frame with one row for each point, level, degree and step: `x`, `tau`, `degree`, `k`,
#'   `bandwidth`, `estimate` and `selected`.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful, method = "pointwise")
#' lqr_path(fit, 70)
#' @export
lqr_path <- function(fit, at = NULL) {
  path <- as_table(fit, ask(fit, "path", at))
  path$degree <- as.integer(path$degree)
  path$k <- as.integer(path$k)
  path$selected <- path$selected == 1
  path
}

#' Confidence bands
#'
#' Bands for the true quantile curve, which allow for the bias of smoothing. Between the two observations on
#' either side of a jump they can miss, as the place of the jump is uncertain.
#'
#' @inheritParams lqr_path
#' @param level The confidence level; 0.95 by default.
#' @param type `"pointwise"` (the default), or `"uniform"` to cover the whole curve at once.
#' @return A data frame with one row for each point and level: `x`, `tau`, `estimate`, `lower` and `upper`.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars)
#' lqr_bands(fit, c(10, 15, 20), type = "uniform")
#' @export
lqr_bands <- function(fit, at = NULL, level = NULL, type = NULL) {
  as_table(fit, ask(fit, "bands", at, level = level, type = type))
}

#' Describe a fit
#'
#' @param x,object A fit from [lqr_fit()], or for `print` its summary.
#' @param row.names,optional,... Not used.
#' @return `summary` gives a list whose `table` has, for each level, the share of rows below the curve, the mean
#'   loss and the range of the bandwidths. `as.data.frame` gives `x`, `y`, `tau`, `fitted` and `residual` for each
#'   row and level.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars, tau = c(0.25, 0.75))
#' summary(fit)
#' head(as.data.frame(fit))
#' @export
summary.lqr_fit <- function(object, ...) {
  structure(
    list(heading = heading(object), table = as_table(object, ask(object, "summary"))),
    class = "summary.lqr_fit"
  )
}

#' @rdname summary.lqr_fit
#' @export
print.summary.lqr_fit <- function(x, ...) {
  writeLines(c(x$heading, ""))
  print(x$table, digits = 4, row.names = FALSE)
  invisible(x)
}

#' @rdname summary.lqr_fit
#' @export
print.lqr_fit <- function(x, ...) {
  writeLines(heading(x))
  invisible(x)
}

variable_label <- function(fit, role) fit$data[[paste0(role, "_name")]] %||% role

heading <- function(fit) {
  is_mean <- fit$state[["loss"]] == "squared"
  c(
    sprintf(
      "Local %s regression of %s on %s",
      if (is_mean) "mean" else "quantile", variable_label(fit, "y"), variable_label(fit, "x")
    ),
    if (!is_mean) paste("tau:", toString(fit$tau)),
    paste0(
      "Method: ", fit$method,
      if (!is.null(fit$degree)) paste(", degree", fit$degree),
      if (!is.null(fit$bandwidth)) paste(", bandwidth", toString(signif(unique(fit$bandwidth), 4))),
      ", ", fit$kernel, " kernel"
    ),
    paste0("Rows: ", fit$n, if (fit$dropped > 0) sprintf(" (%d dropped as missing)", fit$dropped))
  )
}

#' @rdname summary.lqr_fit
#' @export
as.data.frame.lqr_fit <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  estimates <- ask(x, "fitted")$estimate
  levels <- length(x$tau)
  y <- rep(x$data[["y"]], levels)
  as_table(x, list(
    x = rep(x$data[["x"]], levels), y = y, tau = rep(x$tau, each = length(y) / levels),
    fitted = estimates, residual = y - estimates
  ))
}
