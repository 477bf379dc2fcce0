# Solves seeded problems with quantreg's rq and with localqr, and writes both for the Python tests to read.
suppressPackageStartupMessages(library(quantreg))
library(localqr)

kernels <- list(
  epanechnikov = function(u) pmax(1 - u^2, 0), biweight = function(u) pmax(1 - u^2, 0)^2,
  tricube = function(u) pmax(1 - abs(u)^3, 0)^3, triangular = function(u) pmax(1 - abs(u), 0),
  uniform = function(u) as.numeric(abs(u) < 1), gaussian = function(u) exp(-u^2 / 2)
)

draw_problem <- function() {
  n <- sample(c(30, 80, 250, 1200, 5000), 1, prob = c(30, 30, 25, 13, 2))
  x <- switch(sample(3, 1), runif(n), round(runif(n) * 20) / 20, rbeta(n, 0.6, 2))
  y <- switch(sample(4, 1), sin(5 * x) + rnorm(n), x + rcauchy(n), sample(0:2, n, TRUE), round(3 * x + rt(n, 3), 1))
  list(
    x = x, y = y, at = sample(c(range(x), quantile(x, runif(2))), 1), degree = sample(0:3, 1),
    kernel = sample(names(kernels), 1), bandwidth = runif(1, 0.1, 0.7),
    tau = sample(c(0.01, 0.99, 0.5, 0.25, round(runif(2, 0.02, 0.98), 3)), 1)
  )
}

solve_problem <- function(p) {
  weights <- kernels[[p$kernel]]((p$x - p$at) / p$bandwidth)
  if (length(unique(p$x[weights > 1e-4])) <= p$degree + 1) {
    return(NULL)
  }
  design <- outer(p$x - p$at, 0:p$degree, function(distance, m) distance^m / factorial(m))
  kept <- weights > 0
  solve_rq <- function(tau) suppressWarnings(coef(rq(p$y[kept] ~ design[kept, ] - 1, tau, weights = weights[kept])))
  reference <- unname(solve_rq(p$tau))
  fit <- suppressWarnings(lqr_fit(p$x, p$y, p$tau, degree = p$degree, bandwidth = p$bandwidth, kernel = p$kernel))
  c(p, list(
    weights = weights, rq = reference, from_r = vapply(0:p$degree, predict, numeric(1), object = fit, at = p$at),
    # Without ties, the optimum is unique if a nudge to the level either way leaves it in place.
    unique = !anyDuplicated(p$x) && !anyDuplicated(p$y) &&
      max(abs(solve_rq(p$tau - 1e-7) - solve_rq(p$tau + 1e-7))) < 1e-9
  ))
}

set.seed(1)
output <- file(commandArgs(trailingOnly = TRUE), "wb")
solved <- 0
while (solved < 2000) {
  p <- solve_problem(draw_problem())
  if (!is.null(p)) {
    header <- with(p, c(length(x), at, degree, match(kernel, names(kernels)) - 1, bandwidth, tau, unique))
    writeBin(as.double(with(p, c(header, x, y, weights, rq, from_r))), output)
    solved <- solved + 1
  }
}
close(output)
