# The time of a censored fit, over that of a plain fit of as many rows. A third of the rows are censored.
source("tests/bench/timing.R")
options(warn = -1, width = 120)

draw_table <- function(rows) {
  d <- data.frame(x = matrix(runif(rows * 9), rows), g = sample(c("a", "b"), rows, TRUE))
  d$y <- exp(sin(6 * d$x.1) / 2 + d$x.2^2 / 2) * rweibull(rows, 2)
  transform(d, limit = runif(rows, 0, 3.3))
}

models <- list(curve = y ~ x.1, groups = y ~ x.1 | g, surface = y ~ x.1 + x.2, terms = y ~ . - limit)

in_fits <- function(formula, tau, rows) {
  times <- replicate(if (rows > 1e4) 3 else 7, {
    d <- draw_table(rows)
    marks <- d$y > d$limit
    seen <- transform(d, y = pmin(y, limit))
    censored <- list(formula, seen, tau = tau, right_censored = marks)
    c(seconds(localqr::lqr_fit(formula, d, tau = tau)), seconds(do.call(localqr::lqr_fit, censored)))
  })
  median(times[2, ] / times[1, ])
}

warm_up(function() in_fits(models$curve, 0.5, 1e3))
for (tau in list(0.5, c(0.1, 0.25, 0.5))) {
  cat(sprintf("\nA censored fit of %d level(s), in plain fits\n", length(tau)))
  sizes <- c("1,000" = 1e3, "10,000" = 1e4, "100,000" = 1e5)
  print(round(sapply(sizes, function(rows) sapply(models, in_fits, tau = tau, rows = rows)), 1))
}
