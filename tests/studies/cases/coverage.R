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

finite_bands <- function(fit, type, deriv = 0, bands = localqr::lqr_bands) {
  band <- bands(fit, coverage_grid, type = type, deriv = deriv)[c("estimate", "lower", "upper")]
  finite(band, paste(type, "bands"), 3 * length(coverage_grid))
}

# Both types of band of each sample, with the truth. `draw_fit()` fits a new sample.
sample_bands <- function(draw_fit, truth, samples, ...) {
  do.call(rbind, lapply(seq_len(samples), function(sample) {
    fit <- draw_fit()
    one <- function(type) data.frame(sample, type, truth, finite_bands(fit, type, ...))
    rbind(one("pointwise"), one("uniform"))
  }))
}

# The share of points covered, the share of whole curves covered, and the mean widths.
band_coverage <- function(bands) {
  finite(bands[c("truth", "lower", "upper")], "the bands")
  covers <- split(bands$lower <= bands$truth & bands$truth <= bands$upper, bands$type)
  widths <- split(bands$upper - bands$lower, bands$type)
  c(
    pointwise = mean(covers$pointwise),
    uniform = mean(tapply(covers$uniform, bands$sample[bands$type == "uniform"], all)),
    pointwise_width = mean(widths$pointwise), uniform_width = mean(widths$uniform)
  )
}

measure_coverage <- function(...) band_coverage(curve_bands(...))

curve_bands <- function(method, curve, noise, samples, period = NULL, deriv = 0, ...) {
  f <- coverage_curves[[curve]]
  law <- coverage_noises[[noise]]
  level <- function(x) f(x) + law$spread(x) * qnorm(law$tau)
  truth <- if (deriv == 0) level(coverage_grid) else (level(coverage_grid + 1e-6) - level(coverage_grid - 1e-6)) / 2e-6
  set.seed(match(curve, names(coverage_curves)) * 10 + match(noise, names(coverage_noises)))
  sample_bands(function() {
    x <- runif(law$n)
    localqr::lqr_fit(x, f(x) + rnorm(law$n, sd = law$spread(x)), law$tau, method, period = period)
  }, truth, samples, deriv, ...)
}

# For the quantile function q(p, x) of a law.
law_coverage <- function(q, tau, samples) {
  set.seed(1)
  band_coverage(sample_bands(function() {
    x <- runif(1000)
    localqr::lqr_fit(x, q(runif(1000), x), tau)
  }, q(rep(tau, length(coverage_grid)), coverage_grid), samples))
}

coverage_surfaces <- list(
  plane = function(x) x[, 1] - 0.3 * x[, 2], product = function(x) 4 * x[, 1] * x[, 2],
  wave = function(x) sin(3 * (x[, 1] + x[, 2] - x[, ncol(x)] / 2)),
  bump = function(x) 3 * exp(-8 * rowSums((x - 0.5)^2)), creases = function(x) 3 * apply(x, 1, max)
)

# The share of points that pointwise bands cover, over 500 and 3,000 rows at the levels 0.5 and 0.9.
surface_coverage <- function(surface, predictors, samples) {
  set.seed(predictors)
  mean(vapply(seq_len(samples), function(sample) {
    n <- c(500, 3000)[1 + sample %% 2]
    tau <- c(0.5, 0.9)[1 + sample %/% 2 %% 2]
    x <- matrix(runif(predictors * n), n)
    at <- matrix(runif(predictors * 400, 0.05, 0.95), 400)
    band <- localqr::lqr_bands(localqr::lqr_fit(x, surface(x) + rnorm(n, sd = 0.3), tau), at)
    truth <- surface(at) + 0.3 * qnorm(tau)
    mean(band$lower <= truth & truth <= band$upper)
  }, numeric(1)))
}

# Pointwise coverage and width, relative to the truth, for a lognormal y whose level varies manyfold.
skewed_coverage <- function(predictors, samples) {
  set.seed(10 + predictors)
  centre <- function(x) cos(5 * x[, 1]) + 1.5 * x[, predictors]^2
  tau <- c(0.1, 0.5, 0.9)
  bands <- do.call(rbind, lapply(seq_len(samples), function(sample) {
    n <- c(500, 3000)[1 + sample %% 2]
    x <- matrix(runif(predictors * n), n)
    at <- matrix(runif(predictors * 200, 0.05, 0.95), 200)
    localqr::lqr_bands(localqr::lqr_fit(x, exp(centre(x) + rnorm(n, sd = 0.4)), tau), at)
  }))
  truth <- exp(centre(as.matrix(bands[seq_len(predictors)])) + 0.4 * qnorm(bands$tau))
  rbind(
    coverage = tapply(bands$lower <= truth & truth <= bands$upper, bands$tau, mean),
    width = tapply((bands$upper - bands$lower) / truth, bands$tau, mean)
  )
}
