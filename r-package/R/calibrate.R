#' Calibrate the paper's procedure
#'
#' Simulates the critical values of the consistency test by the propagation condition. [lqr_fit()] does this by
#' itself when it needs to; call it to choose the bandwidths or the strictness. Results are cached.
#'
#' @inheritParams lqr_fit
#' @param x The design, as for [lqr_fit()], or a formula, whose response may be left out. For the methods, a
#'   calibration.
#' @param data,subset With a formula, as in [stats::lm()]. `data` then comes second.
#' @param tau One quantile level.
#' @param degree The degree of the local polynomials, 0 to 3; 1 by default.
#' @param bandwidths Increasing bandwidths in the units of `x`; a geometric ladder by default.
#' @param alpha The share of the risk bound that false alarms may cost; 0.25 by default.
#' @param r The power of the loss in that risk; 0.5 by default.
#' @param noise `"ald"` (asymmetric Laplace, the default), `"normal"` or `"t3"`.
#' @param samples The number of simulated samples; 10,000 by default.
#' @param at The point whose windows are simulated. By default they are those of an evenly spaced design, which
#'   serve every point. With `bandwidths`, the default is the median of `x`. Several predictors go by name or in order.
#' @param digits The number of significant digits.
#' @param ... Passed to [plot.default()] by `plot`.
#' @return An object of class `lqr_calibration`, with `critical_values`, `bandwidths`, `risk_bound` and the settings.
#' @examples
#' ladder <- c(3, 5, 8, 13, 21)
#' calibration <- lqr_calibrate(faithful$waiting, tau = 0.75, bandwidths = ladder, samples = 2000)
#' calibration
#' lqr_fit(eruptions ~ waiting, faithful, calibration = calibration)
#' @export
lqr_calibrate <- function(x, tau = 0.5, degree = NULL, bandwidths = NULL, kernel = NULL, alpha = NULL, r = NULL,
                          noise = NULL, samples = NULL, at = NULL, seed = NULL, threads = NULL, progress = NULL,
                          loss = NULL, data = NULL, subset = NULL) {
  if (inherits(x, "formula")) {
    # After a formula comes the data, as everywhere in R, so the arguments are matched anew.
    call <- sys.call()
    call[[1]] <- calibrate_formula
    return(eval(call, parent.frame()))
  }
  if (!is.null(data) || !is.null(subset)) {
    stop_lqr("data and subset need a formula, as in lqr_calibrate(y ~ x, data)")
  }
  design <- predictor_entries(x)
  options <- option_entries(
    tau = if (!missing(tau)) tau %||% numeric(), degree = degree, bandwidths = bandwidths, kernel = kernel,
    alpha = alpha, r = r, noise = noise, samples = samples, loss = loss, seed = seed, threads = threads
  )
  new_calibration(call_java("calibrate", c(with_prefix("data.", design), options, by_predictor("at", at)), progress))
}

calibrate_formula <- function(x, data = NULL, ..., subset = NULL) {
  data <- as_data(data)
  # A calibration needs no response.
  formula <- if (length(x) == 2) stats::as.formula(call("~", quote(.response), x[[2]]), environment(x)) else x
  read <- read_formula(formula, NULL, data, NULL)
  if (!is.null(read$by)) {
    stop_formula(x, "has groups, but a calibration is for one design; leave them out")
  }
  design <- read$formula[-2]
  rows <- row_arguments(list(subset = substitute(subset)), data, environment(x))$subset
  framing <- list(design, data = data, subset = rows, na.action = stats::na.pass)
  frame <- naming_columns(do.call(stats::model.frame, framing), list(design), data, environment(x))
  lqr_calibrate(flat_columns(frame), ...)
}

new_calibration <- function(state) structure(state, class = "lqr_calibration", format = format_version)

#' @rdname lqr_calibrate
#' @export
print.lqr_calibration <- function(x, ..., digits = 3) {
  reject_dots(...)
  cat(sprintf("Calibration for tau %g, degree %d, %s kernel\n", x$tau, x$degree, x$kernel))
  cat(sprintf(
    "alpha %g, r %g, %d samples of %s noise; risk bound %.3f\n\n",
    x$alpha, x$r, x$samples, x$noise, x$risk_bound
  ))
  steps <- data.frame(bandwidth = x$bandwidths, critical_value = c(x$critical_values, NA))
  print(steps, digits = digits, row.names = FALSE)
  invisible(x)
}
