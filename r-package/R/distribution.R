#' Centiles
#'
#' The probability of at most `y` at each point, which inverts the quantiles of [predict.lqr_fit()]. It jumps at a
#' point mass, such as zeros or counts. It is 0 or 1 only at `bounds`, or at a floor or ceiling that the data pile up
#' on, so `qnorm()` of it is a finite z-score elsewhere.
#'
#' @param fit A fit from [lqr_fit()].
#' @param at The points, or a data frame with the predictors. Without `at` and `y`, the fitted rows.
#' @param y A value for each point; by default the response in the data frame `at`. Either may be a single one.
#' @param by For a fit with groups, the group of each point or one for all; by default the column of `at`.
#' @return A vector of probabilities.
#' @examples
#' fit <- lqr_fit(eruptions ~ waiting, faithful)
#' lqr_cdf(fit, 80, c(3.5, 4.5))
#' head(qnorm(lqr_cdf(fit)))
#' @export
lqr_cdf <- function(fit, at = NULL, y = NULL, by = NULL) {
  at <- as_points(fit, at)
  centiles <- missing_as_na(ask(fit, "cdf", at, by, y = y %||% response_in(fit, at))$estimate)
  if (is.null(at)) stats::napredict(fit$na.action, centiles) else centiles
}

response_in <- function(fit, at) {
  if (!is.data.frame(at)) {
    return(NULL)
  }
  if (is.null(fit$terms)) {
    return(at[[sub(".*\\$", "", variable_label(fit, "y"))]])
  }
  response <- fit$terms[[2]]
  needed <- c(all.vars(response)[1], intersect(all.vars(response), fit$data_columns))
  if (all(needed %in% names(at))) eval(response, at, environment(fit$terms))
}

#' Expected shortfall
#'
#' The mean of the quantiles beyond a level. Where the fitted tail has no mean, the result is infinite, with a warning.
#'
#' @inheritParams lqr_cdf
#' @param at The points, or a data frame with the predictors; by default the fitted rows.
#' @param tau Any quantile levels; by default those of the fit.
#' @param tail `"lower"` or `"upper"`; by default the nearer one.
#' @return A vector for one level, and a matrix with one column for each level for several.
#' @examples
#' returns <- as.data.frame(diff(log(EuStockMarkets)))
#' fit <- lqr_fit(SMI ~ DAX, returns)
#' lqr_shortfall(fit, c(-0.02, 0), tau = 0.025)
#' @export
lqr_shortfall <- function(fit, at = NULL, tau = NULL, tail = NULL, by = NULL) {
  means <- by_level(fit, ask(fit, "shortfall", as_points(fit, at), by, tau = tau, tail = tail), tau = tau)
  if (is.null(at)) stats::napredict(fit$na.action, means) else means
}
