#' Tidy a fit with broom
#'
#' @param x A fit from [lqr_fit()].
#' @param at The points of the curves; by default 200 across the data.
#' @param conf.int,conf.level Whether to add pointwise limits, and at which level.
#' @param data The data that were fitted; by default the predictor and the response.
#' @param newdata New data to predict at.
#' @param ... Not used.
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
  if (conf.int) {
    curves <- lqr_bands(x, at, conf.level)
    names(curves)[ncol(curves) - 1:0] <- c("conf.low", "conf.high")
  } else {
    curves <- as_table(x, ask(x, "curves", at))
  }
  tibble::as_tibble(curves)
}

#' @rdname lqr_tidiers
#' @exportS3Method generics::glance
glance.lqr_fit <- function(x, ...) {
  table <- summary(x)$table
  rows <- if (is_grouped(x)) x$groups$n[match(table$group, x$groups$group)] else x$n
  tibble::as_tibble(cbind(table, method = x$method, nobs = rows))
}

#' @rdname lqr_tidiers
#' @exportS3Method generics::augment
augment.lqr_fit <- function(x, data = NULL, newdata = NULL, ...) {
  if (!is.null(newdata)) {
    return(with_level_columns(x, newdata, list(.fitted = c(predict(x, newdata = newdata)))))
  }
  rows <- as.data.frame(x)
  count <- length(x$data[["x"]])
  if (is.null(data)) {
    data <- rows[seq_len(count), seq_len(ncol(rows) - 3)]
    names(data) <- c(if (is_grouped(x)) variable_label(x, "by"), predictor_labels(x), variable_label(x, "y"))
  } else if (nrow(data) == count + length(x$na.action) && length(x$na.action) > 0) {
    data <- data[-x$na.action, , drop = FALSE]
  } else if (nrow(data) != count) {
    stop_lqr("data must have the ", count, " rows that were fitted, but has ", nrow(data))
  }
  with_level_columns(x, data, list(.fitted = rows$fitted, .resid = rows$residual))
}

# nolint end

with_level_columns <- function(fit, data, columns) {
  repeated <- tibble::as_tibble(data)[rep(seq_len(nrow(data)), length(fit$tau)), ]
  repeated$.tau <- rep(fit$tau, each = nrow(data))
  repeated[names(columns)] <- columns
  repeated
}
