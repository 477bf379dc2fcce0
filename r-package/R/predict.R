#' Predictions, fitted values and residuals
#'
#' The value at a point never depends on the other points. Beyond the data a curve keeps the value of the nearest
#' end, with one warning.
#'
#' @param object A fit from [lqr_fit()].
#' @param at The points, as a matrix or data frame for several predictors; by default those of the data.
#' @param deriv The order of the derivative: at most the degree, and at most 1 for the blend.
#' @param newdata A data frame with the predictor, in place of `at`.
#' @param interval `"confidence"` adds pointwise limits, for one level.
#' @param level The confidence level of those limits.
#' @param se.fit Whether to return a list of `fit` and `se.fit`, the standard error that the limits imply.
#' @param by For a fit with groups, the group of each point or one for all; by default the column of `newdata`.
#' @param ... Not used.
#' @return A vector for one level, and a matrix with one column for each level for several. With an interval, a
#'   matrix of `fit`, `lwr` and `upr`. Gradients have one column for each predictor, and a layer for each level if
#'   there are several.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars, tau = 0.75)
#' predict(fit, c(10, 20))
#' predict(fit, newdata = data.frame(speed = 15), deriv = 1)
#' mean(residuals(fit) < 0)
#' @export
predict.lqr_fit <- function(object, at = NULL, deriv = 0, newdata = NULL, interval = c("none", "confidence"),
                            level = 0.95, se.fit = FALSE, by = NULL, ...) { # nolint: object_name_linter.
  reject_dots(...)
  interval <- match.arg(interval)
  if (!is.null(at) && !is.null(newdata)) {
    stop_lqr("give at or newdata, but not both")
  }
  points <- if (is.list(newdata)) as.data.frame(newdata) else newdata %||% at %||% own_points(object)
  if (is.null(newdata %||% at %||% by) && is_grouped(object)) {
    by <- object$groups$group[object$data[["by"]] + 1]
  }
  if (interval == "confidence" || se.fit) {
    return(predict_with_limits(object, points, deriv, interval, level, se.fit))
  }
  estimates <- by_level(object, ask(object, "predict", points, by, deriv = deriv), slopes = deriv > 0)
  if (is.null(newdata %||% at)) stats::napredict(object$na.action, estimates) else estimates
}

predict_with_limits <- function(fit, points, deriv, interval, level, with_errors) {
  if (length(fit$tau) > 1 || deriv != 0 || is_grouped(fit)) {
    stop_lqr("intervals are for the curve of one level and group; lqr_bands gives them for several")
  }
  bands <- lqr_bands(fit, points, level)
  limits <- cbind(fit = bands$estimate, lwr = bands$lower, upr = bands$upper)
  result <- if (interval == "confidence") limits else bands$estimate
  if (!with_errors) {
    return(result)
  }
  list(fit = result, se.fit = (bands$upper - bands$estimate) / stats::qnorm((1 + level) / 2))
}

by_level <- function(fit, response, slopes = FALSE) {
  estimates <- missing_as_na(response$estimate)
  names <- list(if (slopes) predictor_labels(fit), paste0("tau=", fit$tau))
  names <- names[lengths(names) > 1]
  if (length(names) == 0) {
    return(estimates)
  }
  array(estimates, c(length(estimates) / prod(lengths(names)), lengths(names)), c(list(NULL), names))
}

missing_as_na <- function(values) if (anyNA(values)) replace(values, is.na(values), NA) else values

#' @rdname predict.lqr_fit
#' @export
fitted.lqr_fit <- function(object, ...) {
  stats::napredict(object$na.action, by_level(object, ask(object, "fitted")))
}

#' @rdname predict.lqr_fit
#' @export
residuals.lqr_fit <- function(object, ...) {
  stats::naresid(object$na.action, object$data[["y"]] - by_level(object, ask(object, "fitted")))
}

#' @rdname predict.lqr_fit
#' @export
nobs.lqr_fit <- function(object, ...) object$n
