# nolint start: object_name_linter.

#' Predictions, fitted values and residuals
#'
#' The value at a point never depends on the other points.
#'
#' @param object A fit from [lqr_fit()].
#' @param at The points, as a matrix or data frame for several predictors; by default those of the data.
#' @param deriv The order of the derivative: at most the degree, and at most 1 for the blend.
#' @param newdata A data frame with the predictor, in place of `at`.
#' @param interval `"confidence"` adds pointwise limits, for one fitted level. `"prediction"` adds limits that hold a
#'   new y, beside the curve of the one level, or else the median.
#' @param level The probability that those limits hold.
#' @param se.fit Whether to return a list of `fit` and `se.fit`, the standard error with its allowance for
#'   bias (a root mean squared error).
#' @param by For a fit with groups, the group of each point or one for all; by default the column of `newdata`.
#' @param type Only `"response"`, which is what other models call these values.
#' @param na.action What to do with points that have a missing value. By default their predictions are `NA`,
#'   with a warning. For an additive fit with `missing = "keep"`, no point counts as missing.
#' @param extrapolate Beyond the data, a curve keeps the value of the nearest end, with one warning (`"constant"`,
#'   the default), or goes on with the slope that it has near that end (`"linear"`).
#' @param tau Any quantile levels, also ones that were not fitted; by default those of the fit. Levels never cross,
#'   and those beyond what the rows can show come from a fitted tail.
#' @param use.fallback For [stats::nobs()]. The number of rows is always known.
#' @param ... Anything else is an error.
#' @return A vector for one level, and a matrix with one column for each level for several. With an interval, a
#'   matrix of `fit`, `lwr` and `upr`. Gradients have one column for each predictor, and a layer for each level if
#'   there are several.
#' @examples
#' fit <- lqr_fit(dist ~ speed, cars, tau = 0.75)
#' predict(fit, c(10, 20))
#' predict(fit, newdata = data.frame(speed = 15), deriv = 1)
#' predict(fit, 15, tau = c(0.05, 0.5, 0.95))
#' predict(fit, 15, interval = "prediction", level = 0.9)
#' mean(residuals(fit) < 0)
#' @export
predict.lqr_fit <- function(object, at = NULL, deriv = 0, newdata = NULL,
                            interval = c("none", "confidence", "prediction"), level = 0.95, se.fit = FALSE, by = NULL,
                            ..., type = "response", na.action = stats::na.pass, extrapolate = NULL, tau = NULL) {
  reject_dots(...)
  one_of(type, "response", "type")
  interval <- one_of(interval, c("none", "confidence", "prediction"), "interval")
  given <- as_points(object, given_points(at, newdata))
  points <- given %||% own_points(object)
  by <- by %||% if (is.null(given)) own_groups(object)
  pad <- function(values) if (is.null(given)) stats::napredict(object$na.action, values) else values
  omitted <- if (!missing(na.action)) omitted_points(object, points, na.action)
  # Whoever says what to do with missing points knows of them.
  known <- if (missing(na.action)) character() else "lqr_missing_warning"
  keep <- function(values) pad(without_points(suppressWarnings(values, classes = known), omitted))
  curves <- function() {
    response <- ask(object, "predict", points, by, deriv = deriv, extrapolate = extrapolate, tau = tau)
    by_level(object, response, slopes = isTRUE(deriv > 0), tau)
  }
  if (!as_flag(se.fit, "se.fit") && interval == "none") {
    return(keep(curves()))
  }
  check_limits(object, interval, se.fit, tau)
  limits <- suppressWarnings(
    limits_at(object, points, by, level, interval == "prediction", deriv = deriv, extrapolate = extrapolate),
    classes = known
  )
  if (interval == "prediction" && length(tau %||% object$tau) == 1) {
    limits$fit <- suppressWarnings(curves(), classes = "lqr_warning")
  }
  result <- keep(if (interval == "none") limits$fit else do.call(cbind, limits[c("fit", "lwr", "upr")]))
  if (!se.fit) {
    return(result)
  }
  list(fit = result, se.fit = keep(errors_at(object, points, by, deriv = deriv, extrapolate = extrapolate)))
}
# nolint end

check_limits <- function(fit, interval, has_errors, tau) {
  if (interval == "prediction") {
    if (has_errors) stop_lqr("se.fit is for the curve, so it cannot go with a prediction interval")
    if (length(tau) > 1) stop_lqr("a prediction interval goes beside one curve, but tau has ", length(tau), " levels")
  } else if (!is.null(tau)) {
    stop_lqr("confidence limits and se.fit are for fitted levels; give tau to lqr_fit, and not here")
  } else if (length(fit$tau) > 1) {
    stop_lqr("interval and se.fit are for the curve of one level; lqr_bands gives the limits of several")
  }
}

given_points <- function(at, newdata) {
  if (!is.null(at) && !is.null(newdata)) {
    stop_lqr("give at or newdata, but not both")
  }
  if (is.list(newdata)) as.data.frame(newdata, optional = TRUE) else newdata %||% at
}

# The points that na.action drops. Those that it merely excludes stay, as NA.
omitted_points <- function(fit, points, action) {
  if (keeps_gaps(fit)) {
    return(NULL)
  }
  columns <- suppressWarnings(predictor_columns(fit, points), classes = "lqr_warning")
  frame <- list2DF(lapply(columns, only_column, "at"))
  omitted <- attr(match.fun(action %||% stats::na.pass)(frame), "na.action")
  if (inherits(omitted, "omit")) unclass(omitted)
}

without_points <- function(values, omitted) {
  if (length(omitted) == 0) {
    return(values)
  }
  others <- rep(list(TRUE), max(0, length(dim(values)) - 1))
  do.call(`[`, c(list(values, -omitted), others, if (is.array(values)) list(drop = FALSE)))
}

# The curves and their limits: level after level, in the order of the points.
limits_at <- function(fit, points, by, level, is_prediction = FALSE, ...) {
  count <- NROW(points)
  levels <- if (is_prediction) 1 else length(fit$tau)
  if (is.null(level)) {
    stop_lqr("level must be one number strictly between 0 and 1, but is NULL")
  }
  places <- seq_len(count * levels)
  if (is_grouped(fit)) {
    numbers <- suppressWarnings(ask(fit, "group_numbers", points, by), classes = "lqr_warning")$group
    if (is.null(numbers)) {
      stop_lqr("the fit has groups, so by must give the group of each point")
    }
    # The table has the fitted groups one after the other.
    fitted <- which(is.na(fit$groups$problem)) - 1
    places <- unlist(split(places, factor(rep(numbers, levels), fitted)), use.names = FALSE)
  }
  bands <- ask(fit, "bands", points, by, level = level, type = if (is_prediction) "prediction", ...)
  spread <- function(values) replace(rep(NA_real_, count * levels), places, missing_as_na(values))
  lapply(list(fit = bands$estimate, lwr = bands$lower, upr = bands$upper), spread)
}

# The limits at the same points have given any warnings.
errors_at <- function(fit, points, by, ...) {
  missing_as_na(suppressWarnings(ask(fit, "standard-errors", points, by, ...), classes = "lqr_warning")$estimate)
}

by_level <- function(fit, response, slopes = FALSE, tau = NULL) {
  estimates <- missing_as_na(response$estimate)
  names <- list(if (slopes) predictor_labels(fit), paste0("tau=", tau %||% fit$tau))
  names <- names[lengths(names) > 1]
  if (length(names) == 0) {
    return(estimates)
  }
  array(estimates, c(length(estimates) / prod(lengths(names)), lengths(names)), c(list(NULL), names))
}

missing_as_na <- function(values) if (anyNA(values)) replace(values, is.na(values), NA) else values

#' @rdname predict.lqr_fit
#' @export
fitted.lqr_fit <- function(object, ..., type = "response") {
  reject_dots(...)
  one_of(type, "response", "type")
  stats::napredict(object$na.action, by_level(object, ask(object, "fitted")))
}

#' @rdname predict.lqr_fit
#' @export
residuals.lqr_fit <- function(object, ..., type = "response") {
  reject_dots(...)
  one_of(type, "response", "type")
  stats::naresid(object$na.action, object$data[["y"]] - by_level(object, ask(object, "fitted")))
}

#' @rdname predict.lqr_fit
#' @export
nobs.lqr_fit <- function(object, ..., use.fallback = FALSE) { # nolint: object_name_linter.
  reject_dots(...)
  object$n
}
