# A turbine's power curve. Source this file, and call the function on your own readings, in the order of time.

# Quantiles of the power that rise with the wind and stay within `bounds`. Returns the fit.
power_curve <- function(wind, power, bounds, tau = c(0.1, 0.5, 0.9)) {
  fit <- localqr::lqr_fit(wind, power, tau, shape = "increasing", bounds = bounds, time = seq_along(wind))
  plot(fit)
  invisible(fit)
}
