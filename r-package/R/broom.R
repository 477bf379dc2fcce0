#' Tidy a fit with broom
#'
#' @param x A fit from [lqr_fit()].
#' @param at The points of the curves; by default 200 across the data.
#' @param conf.int,conf.level Whether to add pointwise limits, and at which level.
#' @param data The data that were fitted; by default the predictor and the response.
#' @param newdata New data to predict at, in place of `data`.
#' @param se_fit Whether to add `.se.fit`, the standard error that the limits imply.
#' @param interval `"confidence"` adds the limits `.lower` and `.upper`, at `conf.level`.
#' @param type.predict,type.residuals Only `"response"`.
#' @param ... Anything else is an error.
#' @return Tibbles. `tidy` has the curves, `glance` one row for each level, and `augment` the data with `.tau`,
#'   `.fitted` and, unless the data are new, `.resid`; its rows repeat for each level.
#' @examples
#' if (requireNamespace("broom", quietly = TRUE)) {
#'   fit <- lqr_fit(dist ~ speed, cars)
#'   broom::glance(fit)
#'   broom::augment(fit)
#' }
#' @name lqr_tidiers
NULL

# nolint start: object_name_linter.

#' @rdname lqr_tidiers
#' @exportS3Method generics::tidy
tidy.lqr_fit <- function(x, at = NULL, conf.int = FALSE, conf.level = 0.95, ...) {
  reject_dots(...)
  if (as_flag(conf.int, "conf.int")) {
    curves <- lqr_bands(x, at, conf.level)
    names(curves)[match(c("lower", "upper"), names(curves))] <- c("conf.low", "conf.high")
  } else {
    curves <- with_predictor_names(x, as_table(x, ask(x, "curves", as_points(x, at))))
  }
  tibble::as_tibble(curves)
}

#' @rdname lqr_tidiers
#' @exportS3Method generics::glance
glance.lqr_fit <- function(x, ...) {
  table <- summary(x, ...)$table
  rows <- if (is_grouped(x)) x$groups$n[match(table$group, x$groups$group)] else x$n
  tibble::as_tibble(cbind(table, method = x$method, nobs = rows))
}

#' @rdname lqr_tidiers
#' @exportS3Method generics::augment
augment.lqr_fit <- function(x, data = NULL, newdata = NULL, ..., se_fit = FALSE, interval = c("none", "confidence"),
                            conf.level = 0.95, type.predict = "response", type.residuals = "response") {
  reject_dots(...)
  one_of(type.predict, "response", "type.predict")
  one_of(type.residuals, "response", "type.residuals")
  has_limits <- one_of(interval, c("none", "confidence"), "interval") == "confidence"
  has_errors <- as_flag(se_fit, "se_fit")
  limits <- function(points, by = NULL) limit_columns(x, points, by, conf.level, has_limits, has_errors)
  if (!is.null(newdata)) {
    newdata <- as.data.frame(newdata, optional = TRUE)
    return(with_level_columns(x, newdata, c(list(.fitted = c(predict(x, newdata = newdata))), limits(newdata))))
  }
  rows <- as.data.frame(x)
  count <- length(x$data[["x"]])
  # A row that was dropped is asked about as a missing point. A fit that keeps gaps answers even that.
  points <- own_points(x)
  points[is.na(rows$fitted[seq_len(count)]), ] <- NA
  own_limits <- lapply(limits(points, own_groups(x)), replace, is.na(rows$fitted), NA)
  columns <- c(list(.fitted = rows$fitted), own_limits, list(.resid = rows$residual))
  if (is.null(data)) {
    data <- rows[seq_len(count), seq_len(ncol(rows) - 3)]
    names(data) <- c(if (is_grouped(x)) variable_label(x, "by"), predictor_labels(x), variable_label(x, "y"))
  } else if (nrow(data) == count + length(x$na.action) && inherits(x$na.action, "exclude")) {
    columns <- lapply(columns, function(values) c(stats::naresid(x$na.action, matrix(values, count))))
  } else if (nrow(data) == count + length(x$na.action) && length(x$na.action) > 0) {
    data <- data[-x$na.action, , drop = FALSE]
  } else if (nrow(data) != count) {
    stop_lqr("data must have the ", count, " rows that were fitted, but has ", nrow(data))
  }
  with_level_columns(x, data, columns)
}

# nolint end

limit_columns <- function(fit, points, by, level, has_limits, has_errors) {
  # The fitted values have warned of these points already.
  found <- if (has_limits) suppressWarnings(limits_at(fit, points, by, level), classes = "lqr_missing_warning")
  c(
    if (has_limits) list(.lower = found$lwr, .upper = found$upr),
    if (has_errors) list(.se.fit = errors_at(fit, points, by))
  )
}

with_level_columns <- function(fit, data, columns) {
  repeated <- tibble::as_tibble(data)[rep(seq_len(nrow(data)), length(fit$tau)), ]
  repeated$.tau <- rep(fit$tau, each = nrow(data))
  repeated[names(columns)] <- columns
  repeated
}
