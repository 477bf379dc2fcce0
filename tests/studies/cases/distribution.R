# Measures of the queries about the distribution of y. A law is its quantile function q(p, x), as in laws.R.

scaled <- function(curve, spread, noise) function(p, x) curve(x) + spread(x) * noise(p)

smooth_laws <- list(
  normal = scaled(function(x) sin(2 * pi * x), function(x) 0.2 + 0.6 * x, qnorm),
  student = scaled(function(x) 2 * x^2, function(x) 0.3 + 0.2 * sin(2 * pi * x), function(p) qt(p, 3)),
  skewed = scaled(function(x) 3 * exp(-3 * x), function(x) 0.2 + x^2, function(p) qgamma(p, 2)),
  lognormal = function(p, x) exp(1 + sin(3 * x) + (0.2 + 0.4 * x) * qnorm(p)),
  bump = scaled(function(x) 2 * exp(-50 * (x - 0.5)^2), function(x) exp(x - 1.5), qlogis)
)

draw_law <- function(q, n) {
  x <- runif(n)
  list(x = x, y = q(runif(n), x))
}

quietly <- function(work) suppressWarnings(work, classes = "lqr_warning")

# For each level, the error of a level that is asked of a fit of the median, over that of fitting it.
afterwards_ratios <- function(q, n, levels, samples) {
  truth <- vapply(levels, function(tau) q(rep(tau, length(arena_grid)), arena_grid), arena_grid)
  errors <- replicate(samples, with(draw_law(q, n), quietly({
    direct <- vapply(levels, function(tau) predict(lqr_fit(x, y, tau), arena_grid), arena_grid)
    afterwards <- predict(lqr_fit(x, y), arena_grid, tau = levels)
    finite(rbind(colMeans(abs(afterwards - truth)), colMeans(abs(direct - truth))), "the errors of levels")
  })))
  totals <- rowSums(errors, dims = 2)
  setNames(totals[1, ] / totals[2, ], levels)
}

# Inside a point mass the fit of a level can be exact, and then there is no ratio. Those cells are left out, and named.
mean_of_inexact <- function(ratios) {
  is_exact <- !is.finite(ratios)
  if (any(is_exact)) cat("Left out of a mean, as the level is fitted exactly:", toString(names(ratios)[is_exact]), "\n")
  geometric_mean(ratios[!is_exact])
}

# The mean absolute error of the centiles of new rows. With point masses, the truth is the top of each jump.
centile_error <- function(q, n) {
  fit <- with(draw_law(q, n), lqr_fit(x, y))
  new <- draw_law(q, 2000)
  truth <- numeric(2000)
  for (step in 2^-(1:24)) truth <- truth + step * (q(truth + step, new$x) <= new$y)
  mean(abs(finite(quietly(lqr_cdf(fit, new$x, new$y)), "the centiles", 2000) - truth))
}

score_levels <- (1:100 - 0.5) / 100

# Twice the mean check loss over all levels is the continuous ranked probability score.
ranked_score <- function(quantiles, y) {
  misses <- t(y - finite(quantiles, "the quantiles", length(y) * length(score_levels)))
  2 * mean(misses * (score_levels - (misses < 0)))
}

# The forest gets the leaf size that is best on the new rows themselves.
forest_score <- function(data, new) {
  min(vapply(c(25, 50, 100, 200), function(leaf) {
    forest <- ranger::ranger(y ~ x, data, min.node.size = leaf, quantreg = TRUE)
    ranked_score(predict(forest, new, type = "quantiles", quantiles = score_levels)$predictions, new$y)
  }, numeric(1)))
}

ranked_scores <- function(q, n) {
  data <- as.data.frame(draw_law(q, n))
  new <- as.data.frame(draw_law(q, 2000))
  c(
    ours = ranked_score(quietly(predict(lqr_fit(y ~ x, data), new$x, tau = score_levels)), new$y),
    forest = forest_score(data, new),
    truth = ranked_score(vapply(score_levels, function(tau) q(rep(tau, 2000), new$x), new$x), new$y)
  )
}

# The relative errors of a far quantile and of a shortfall, from the centre, with t noise.
tail_errors <- function(degrees, n = 8000, far = 0.9995, level = 0.975) {
  centre <- function(x) sin(2 * pi * x)
  spread <- function(x) 0.5 + x
  fit <- with(draw_law(scaled(centre, spread, function(p) qt(p, degrees)), n), lqr_fit(x, y))
  cut <- qt(level, degrees)
  beyond <- (degrees + cut^2) / (degrees - 1) * dt(cut, degrees) / (1 - level)
  error <- function(found, truth) median(abs((found - centre(arena_grid)) / spread(arena_grid) / truth - 1))
  quietly(c(
    quantile = error(finite(predict(fit, arena_grid, tau = far), "a far quantile"), qt(far, degrees)),
    shortfall = error(finite(lqr_shortfall(fit, arena_grid, level), "a shortfall"), beyond)
  ))
}

prediction_limits <- function(x, y, at, level) {
  as.matrix(lqr_bands(lqr_fit(x, y), at, level, "prediction")[c("lower", "upper")])
}

# The simplex method can cycle for ever on tied rows.
spline_limits <- function(x, y, at, level) {
  limits <- vapply((1 + c(-level, level)) / 2, function(tau) spline_schwarz(x, y, tau, at, "fn"), at)
  cbind(pmin(limits[, 1], limits[, 2]), pmax(limits[, 1], limits[, 2]))
}

# In three folds: the interval score, the coverage, and the coverage in each fifth of x.
interval_scores <- function(pair, limits, level = 0.9) {
  fold <- seq_len(nrow(pair)) %% 3
  found <- matrix(NA_real_, nrow(pair), 2)
  for (k in 0:2) {
    train <- pair[fold != k, ]
    at <- pmin(pmax(pair$x[fold == k], min(train$x)), max(train$x))
    found[fold == k, ] <- quietly(limits(train$x, train$y, as.double(at), level))
  }
  finite(found, "the prediction limits")
  outside <- pmax(found[, 1] - pair$y, pair$y - found[, 2], 0)
  is_covered <- outside <= 1e-9 * diff(range(pair$y))
  fifth <- ceiling(5 * rank(pair$x, ties.method = "first") / nrow(pair))
  c(
    score = mean(found[, 2] - found[, 1] + 2 / (1 - level) * outside), coverage = mean(is_covered),
    fifth = tapply(is_covered, fifth, mean)
  )
}

# The share of new rows within prediction intervals of some levels.
interval_coverage <- function(q, n, levels) {
  fit <- with(draw_law(q, n), lqr_fit(x, y))
  new <- draw_law(q, 4000)
  vapply(levels, function(level) {
    limits <- finite(quietly(lqr_bands(fit, new$x, level, "prediction")), "the prediction limits")
    mean(new$y >= limits$lower & new$y <= limits$upper)
  }, numeric(1))
}

# Small samples. A design gives the centre and the spread of y, which lies far from 0 so that its sign limits nothing.
few_designs <- list(
  line = list(formula = y ~ a, centre = function(d) d$a, spread = function(d) 1),
  steep = list(formula = y ~ a, centre = function(d) 10 * d$a, spread = function(d) 1),
  fan = list(formula = y ~ a, centre = function(d) sin(6 * d$a), spread = function(d) 0.2 + 0.6 * d$a),
  surface = list(formula = y ~ a + b, centre = function(d) 2 * d$a + 2 * sin(3 * d$b), spread = function(d) 0.5)
)

few_noises <- list(
  normal = list(draw = rnorm, below = pnorm),
  t3 = list(draw = function(n) rt(n, 3), below = function(e) pt(e, 3)),
  skewed = list(draw = rexp, below = pexp)
)

# For one sample and each level: the coverage of our interval and of lm's, and the ratio of their widths.
few_rows_scores <- function(design, noise, n, levels) {
  d <- data.frame(a = runif(n), b = runif(n))
  d$y <- 100 + design$centre(d) + design$spread(d) * noise$draw(n)
  new <- data.frame(a = runif(50, min(d$a), max(d$a)), b = runif(50, min(d$b), max(d$b)))
  fits <- list(quietly(lqr_fit(design$formula, d, additive = FALSE)), lm(design$formula, d))
  scores <- lapply(levels, function(level) {
    found <- vapply(fits, function(fit) {
      limits <- as.matrix(quietly(predict(fit, new, interval = "prediction", level = level)))[, c("lwr", "upr")]
      below <- noise$below((finite(limits, "the prediction limits") - 100 - design$centre(new)) / design$spread(new))
      c(mean(below[, 2] - below[, 1]), mean(limits[, 2] - limits[, 1]))
    }, numeric(2))
    data.frame(n, level, ours = found[1, 1], lm = found[1, 2], width = found[2, 1] / found[2, 2])
  })
  do.call(rbind, scores)
}
