# The peers that Debian's quantreg offers, as functions of (x, y, tau, at).

suppressPackageStartupMessages(library(quantreg))

# Yu and Jones (1998): the bandwidth of a quantile over that of the mean.
yu_jones_factor <- function(tau) (tau * (1 - tau) / dnorm(qnorm(tau))^2)^0.2

yu_jones_bandwidth <- function(x, y, tau) {
  mean_bandwidth <- tryCatch(KernSmooth::dpill(x, y), error = function(e) NaN)
  if (!is.finite(mean_bandwidth)) mean_bandwidth <- diff(range(x)) / 20
  mean_bandwidth * yu_jones_factor(tau)
}

lprq_yu_jones <- function(x, y, tau, at) {
  bandwidth <- yu_jones_bandwidth(x, y, tau)
  distinct <- unique(x)
  points <- unique(at)
  fits <- vapply(points, function(point) {
    # Widened where lprq itself would stop with a singular design.
    width <- max(bandwidth, sort(abs(distinct - point))[3] / 3)
    weights <- dnorm((x - point) / width)
    near <- weights > 1e-7
    design <- cbind(1, x[near] - point)
    solver <- if (sum(near) > 2000) "fn" else "br"
    suppressWarnings(rq.wfit(design, y[near], tau, weights[near], method = solver)$coefficients[1])
  }, numeric(1))
  fits[match(at, points)]
}

rqss_schwarz <- function(x, y, tau, at) {
  unit <- data.frame(u = round((x - min(x)) / diff(range(x)), 4), y = (y - mean(y)) / sd(y))
  best <- NULL
  for (lambda in 10^seq(-3, 1, length.out = 17)) {
    formula <- eval(bquote(y ~ qss(u, lambda = .(lambda))))
    fit <- tryCatch(suppressWarnings(rqss(formula, tau = tau, data = unit)), error = function(e) NULL)
    if (!is.null(fit) && (is.null(best) || AIC(fit, k = -1) < AIC(best, k = -1))) best <- fit
  }
  inside <- pmin(pmax((at - min(x)) / diff(range(x)), 0), 1)
  mean(y) + sd(y) * as.vector(predict(best, data.frame(u = inside)))
}

peer_methods <- list(lprq_yu_jones = lprq_yu_jones, rqss_sic = rqss_schwarz)

# rq on natural splines, with the degrees of freedom by the Schwarz criterion.
spline_schwarz <- function(x, y, tau, at, method = "br") {
  fits <- lapply(c(1:6, 8, 11, 15), function(df) {
    tryCatch(suppressWarnings(rq(y ~ splines::ns(x, df = df), tau, method = method)), error = function(e) NULL)
  })
  fits <- Filter(Negate(is.null), fits)
  predict(fits[[which.min(vapply(fits, AIC, numeric(1), k = -1))]], data.frame(x = at))
}
