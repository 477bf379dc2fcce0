#' Tail dependence of two series
#'
#' Compares the `tau`-quantile of `y` given `x` with the line that a bivariate normal implies,
#' \eqn{\rho x + \sqrt{1 - \rho^2}\,\Phi^{-1}(\tau)}{rho x + sqrt(1 - rho^2) qnorm(tau)} on standardised margins.
#'
#' @inheritParams lqr_fit
#' @param x,y Two series, such as daily returns.
#' @param tau One quantile level.
#' @param margins `"standard"` (the default) rescales each series to mean 0 and standard deviation 1. `"normal"`
#'   takes normal scores, which leave only the dependence.
#' @param time The date or number of each row. With it, the fits and the band allow for spells of high volatility.
#' @return A list of `curves` (`x`, `adaptive`, its `bandwidth`, `fixed` with its uniform band from `lower` to
#'   `upper`, and `normal`), the rescaled `points`, their `correlation`, and `distance`, the mean absolute distance
#'   of the adaptive curve from the normal line over the distribution of `x`.
#' @examples
#' returns <- diff(log(EuStockMarkets))
#' lqr_tail_dependence(returns[, "DAX"], returns[, "CAC"], tau = 0.9, time = time(returns))$distance
#' @export
lqr_tail_dependence <- function(x, y, tau = 0.5, margins = NULL, method = NULL, threads = NULL, time = NULL) {
  found <- call_java("tail_dependence", c(
    with_prefix("data.", c(data_entries(x, y, NULL, c(x = "x", y = "y")), time_entries(time))),
    option_entries(tau = if (!missing(tau)) tau, margins = margins, method = method, threads = threads)
  ))
  list(
    curves = list2DF(under_prefix("curves.", found)), points = list2DF(under_prefix("points.", found)),
    correlation = found$correlation, distance = found$distance
  )
}

#' Temperature risk
#'
#' Removes a trend, three yearly harmonics and an autoregression from daily temperatures, and estimates the
#' seasonal volatility of the remaining shocks in four ways.
#'
#' @inheritParams lqr_fit
#' @param date Distinct days, at least 730: dates, or numbers that count days.
#' @param temperature The temperature on each.
#' @param lags The order of the autoregression; 3 by default.
#' @return A data frame in order of `date`, with `season`, `shock` (`NA` where the days before are missing) and the
#'   volatility from the adaptive median of the squared shocks (`sigma_median`), from their adaptive interquartile
#'   range (`sigma_iqr`), and from the mean of their squares, adaptive (`sigma_mean`) and at a fixed bandwidth
#'   (`sigma_fixed`).
#' @examples
#' date <- as.Date("2000-01-01") + 0:999
#' head(lqr_temperature_risk(date, 10 * cos(2 * pi * (0:999) / 365.25) + rnorm(1000)))
#' @export
lqr_temperature_risk <- function(date, temperature, lags = NULL, method = NULL, threads = NULL) {
  found <- call_java("temperature_risk", c(
    list(data.x = as_column(date, "date"), data.y = as_column(temperature, "temperature"), data.x_kind = "date"),
    # The core converts times into days, and durations count from day 0.
    kind.data.x = sub("duration", "time", axis_kind(date)),
    option_entries(lags = lags, method = method, threads = threads)
  ))
  days <- if (axis_kind(date) == "number") found$x else .Date(found$x)
  list2DF(c(list(date = days), lapply(found[-1], missing_as_na)))
}
