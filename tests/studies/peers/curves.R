# The peers of the arena and the laws, as functions of (x, y, tau, at). The two from quantreg have counterparts in
# quantreg.R, which adds guards for the tied and sparse x of real data, and so gives slightly different errors.

lprq_plain <- function(x, y, tau, at) {
  mean_bandwidth <- KernSmooth::dpill(x, y)
  if (!is.finite(mean_bandwidth)) mean_bandwidth <- KernSmooth::dpill(x, y, blockmax = 2)
  bandwidth <- mean_bandwidth * yu_jones_factor(tau)
  vapply(at, function(point) {
    offsets <- x - point
    weights <- dnorm(offsets / bandwidth)
    weights <- weights / max(weights)
    near <- weights > 1e-12
    if (sum(near) < 4) near <- rank(abs(offsets)) <= 4
    rq.wfit(cbind(1, offsets[near]), y[near], tau, pmax(weights[near], 1e-8))$coefficients[[1]]
  }, numeric(1))
}

# The best of 17 penalties by the Schwarz criterion, which quantreg's AIC gives for a negative k.
rqss_plain <- function(x, y, tau, at) {
  rows <- data.frame(x, y)
  fits <- lapply(diff(range(x)) * 10^seq(-3, 1, by = 0.25), function(lambda) {
    formula <- eval(bquote(y ~ qss(x, lambda = .(lambda))))
    tryCatch(rqss(formula, tau = tau, data = rows), error = function(error) NULL)
  })
  fits <- Filter(Negate(is.null), fits)
  best <- fits[[which.min(vapply(fits, AIC, numeric(1), k = -1))]]
  approx(x, fitted(best), at, rule = 2, ties = mean)$y
}

basis_size <- function(x) min(40, length(unique(x)) - 2)

# A negative lambda lets cobs choose the penalty. It predicts in the order of rising x.
cobs_spline <- function(x, y, tau, at) {
  fit <- cobs::cobs(x, y, tau = tau, lambda = -1, nknots = basis_size(x), print.mesg = FALSE, print.warn = FALSE)
  predict(fit, sort(at))[rank(at, ties.method = "first"), "fit"]
}

qgam_adaptive <- function(x, y, tau, at) {
  formula <- eval(bquote(y ~ s(x, k = .(basis_size(x)), bs = "ad")))
  fit <- qgam::qgam(formula, data.frame(x, y), tau, control = list(progress = FALSE))
  as.vector(predict(fit, data.frame(x = at)))
}

# The leaf size is chosen by the out-of-bag check loss.
quantile_forest <- function(x, y, tau, at) {
  fits <- lapply(c(20, 50, 120, 300), function(size) {
    ranger::ranger(
      y ~ x, data.frame(x, y),
      num.trees = 200, min.node.size = size, quantreg = TRUE, keep.inbag = TRUE, num.threads = 1, seed = 1
    )
  })
  quantiles <- function(fit, ...) {
    predict(fit, ..., type = "quantiles", quantiles = tau, num.threads = 1)$predictions[, 1]
  }
  losses <- vapply(fits, function(fit) {
    residuals <- y - quantiles(fit)
    mean(residuals * (tau - (residuals < 0)))
  }, numeric(1))
  quantiles(fits[[which.min(losses)]], data.frame(x = at))
}
