# How often 95% bands hold the true curve.

coverage_curves <- list(
  line = function(x) 1 + 2 * x, sine = function(x) sin(2 * pi * x),
  peak = function(x) 4 * x - 2 + 2 * exp(-16 * (4 * x - 2)^2), jump = function(x) sin(2 * x) + 2 * (x > 0.5)
)
coverage_noises <- list(
  constant = list(n = 500, tau = 0.5, spread = function(x) 0.4 + 0 * x),
  changing = list(n = 1000, tau = 0.9, spread = function(x) 0.15 + 0.6 * x^2)
)
coverage_grid <- seq(0.02, 0.98, length.out = 96)

# Over the samples: the share of points covered, the share of whole curves covered, and the mean widths.
# `draw_fit()` fits a new sample.
band_coverage <- function(draw_fit, truth, samples, deriv = 0) {
  rowMeans(replicate(samples, {
    fit <- draw_fit()
    pointwise <- localqr::lqr_bands(fit, coverage_grid, deriv = deriv)
    uniform <- localqr::lqr_bands(fit, coverage_grid, type = "uniform", deriv = deriv)
    covers <- function(band) band$lower <= truth & truth <= band$upper
    c(
      pointwise = mean(covers(pointwise)), uniform = all(covers(uniform)),
      pointwise_width = mean(pointwise$upper - pointwise$lower), uniform_width = mean(uniform$upper - uniform$lower)
    )
  }))
}

measure_coverage <- function(method, curve, noise, samples, period = NULL, deriv = 0) {
  f <- coverage_curves[[curve]]
  law <- coverage_noises[[noise]]
  level <- function(x) f(x) + law$spread(x) * qnorm(law$tau)
  truth <- if (deriv == 0) level(coverage_grid) else (level(coverage_grid + 1e-6) - level(coverage_grid - 1e-6)) / 2e-6
  set.seed(match(curve, names(coverage_curves)) * 10 + match(noise, names(coverage_noises)))
  band_coverage(function() {
    x <- runif(law$n)
    localqr::lqr_fit(x, f(x) + rnorm(law$n, sd = law$spread(x)), law$tau, method, period = period)
  }, truth, samples, deriv)
}

# For the quantile function q(p, x) of a law.
law_coverage <- function(q, tau, samples) {
  set.seed(1)
  band_coverage(function() {
    x <- runif(1000)
    localqr::lqr_fit(x, q(runif(1000), x), tau)
  }, q(rep(tau, length(coverage_grid)), coverage_grid), samples)
}
