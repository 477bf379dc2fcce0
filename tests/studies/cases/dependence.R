# Dependent rows with a known curve. A design draws a list of `x`, `y`, and `time` or `cluster`.

trend <- function(x) sin(2 * pi * x) + x
noise_size <- 0.5

arma <- function(n, ar = 0, ma = 0) {
  shocks <- stats::filter(rnorm(n + 301), c(1, ma), sides = 1)[-1]
  tail(as.vector(stats::filter(shocks, ar, "recursive")), n) / sqrt(1 + (ar + ma)^2 / (1 - ar^2))
}

garch <- function(n) {
  noise <- rnorm(n + 300)
  variance <- 1
  for (i in seq_along(noise)) {
    noise[i] <- noise[i] * sqrt(variance)
    variance <- 0.05 + 0.1 * noise[i]^2 + 0.85 * variance
  }
  tail(noise, n)
}

# `kept` of the times have a row. `quantile` is that of the noise.
series <- function(n, noise, kept = function(n) seq_len(n), quantile = qnorm) {
  list(quantile = quantile, draw = function() {
    time <- kept(n)
    list(x = time / n, y = trend(time / n) + noise_size * noise(n)[time], time = time)
  })
}

# The visits of a subject lie within `span` of x, and `shared` of the variance is the subject's own.
subjects <- function(count, visits, span = 0.05, shared = 0.8) {
  list(quantile = qnorm, draw = function() {
    cluster <- rep(seq_len(count), visits(count))
    x <- runif(count, 0, 1 - span)[cluster] + runif(length(cluster), 0, span)
    noise <- sqrt(shared) * rnorm(count)[cluster] + sqrt(1 - shared) * rnorm(length(cluster))
    list(x = x, y = trend(x) + noise_size * noise, cluster = cluster)
  })
}

autoregressive <- function(n, ar, ma = 0, ...) series(n, function(n) arma(n, ar, ma), ...)
half_with_a_gap <- function(n) setdiff(sort(sample(n, n / 2)), 1500:1700)
each <- function(visits) function(count) rep(visits, count)
garch_quantile <- local({
  set.seed(1)
  noise <- garch(2e5)
  function(tau) unname(quantile(noise, tau))
})

dependent_designs <- list(
  "AR 0, 1,000 rows" = autoregressive(1000, 0),
  "AR 0.3, 1,000 rows" = autoregressive(1000, 0.3),
  "AR 0.6, 1,000 rows" = autoregressive(1000, 0.6),
  "AR 0.85, 3,000 rows" = autoregressive(3000, 0.85),
  "AR 0.9, 1,000 rows" = autoregressive(1000, 0.9),
  "AR 0.85, uneven with a gap" = autoregressive(4000, 0.85, kept = half_with_a_gap),
  "ARMA 0.7, 0.5, 2,000 rows" = autoregressive(2000, 0.7, 0.5),
  "GARCH, 2,000 rows" = series(2000, garch, quantile = garch_quantile),
  "30 clusters of 20" = subjects(30, each(20)),
  "60 clusters of 8, across x" = subjects(60, each(8), span = 1, shared = 0.5),
  "150 clusters of 10" = subjects(150, each(10)),
  "300 clusters of 1 to 60" = subjects(300, function(count) pmin(60, ceiling(rlnorm(count, 0.7, 1.2)))),
  "150 clusters, independent" = subjects(150, each(10), shared = 0)
)

fit_dependent <- function(data, tau) localqr::lqr_fit(data$x, data$y, tau, cluster = data$cluster, time = data$time)

# Errors over that of the best fixed bandwidth, and the coverage of 95% bands with and without the option.
measure_dependence <- function(design, tau, samples, seed = 1) {
  set.seed(seed)
  truth <- trend(coverage_grid) + noise_size * design$quantile(tau)
  error <- function(fit) mean(abs(finite(predict(fit, coverage_grid), "a curve", length(truth)) - truth))
  covered <- function(fit, type) {
    band <- finite_bands(fit, type)
    band$lower <= truth & truth <= band$upper
  }
  means <- rowMeans(replicate(samples, {
    data <- design$draw()
    named <- fit_dependent(data, tau)
    plain <- localqr::lqr_fit(data$x, data$y, tau)
    fixed <- vapply(0.04 * 1.25^(0:9), function(h) error(localqr::lqr_fit(data$x, data$y, tau, bandwidth = h)), 0)
    c(
      named = error(named), plain = error(plain), pointwise = mean(covered(named, "pointwise")),
      uniform = all(covered(named, "uniform")), plain_pointwise = mean(covered(plain, "pointwise")),
      noted = !is.null(summary(plain)$note), fixed = fixed
    )
  }))
  is_fixed <- startsWith(names(means), "fixed")
  c(means[1:2] / min(means[is_fixed]), means[!is_fixed][-(1:2)])
}

# The share of fits to independent rows whose summary has the note.
false_notes <- function(suite, seeds) {
  cells <- expand.grid(curve = names(suite$curves), noise = names(suite$noises), seed = seeds, stringsAsFactors = FALSE)
  mean(unlist(.mapply(function(curve, noise, seed) {
    case <- arena_case(suite, curve, noise, seed)
    !is.null(summary(localqr::lqr_fit(case$x, case$y, case$tau))$note)
  }, cells, NULL)))
}

# On a suite of independent rows: each cell's error with an option over that without.
naming_costs <- function(suite, seeds) {
  options <- list(
    time = function(x) list(time = x), close_clusters = function(x) list(cluster = ceiling(rank(x) / 8)),
    wide_clusters = function(x) list(cluster = seq_along(x) %/% 8)
  )
  plain <- arena_errors(suite, localqr_estimate(), seeds)$mae
  sapply(options, function(option) {
    named <- function(x, y, tau, at) do.call(localqr_estimate, option(x))(x, y, tau, at)
    ratios <- arena_errors(suite, named, seeds)$mae / plain
    c(mean = geometric_mean(ratios), over_1.1 = mean(ratios > 1.1), worst = max(ratios))
  })
}
