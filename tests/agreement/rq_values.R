# Writes the values of quantreg's rq that StoredRqTest holds the solvers to. Usage: Rscript rq_values.R FILE
suppressPackageStartupMessages(library(quantreg))
set.seed(1)

kernels <- list(EPANECHNIKOV = function(u) 1 - u^2, TRICUBE = function(u) (1 - u^3)^3, UNIFORM = function(u) 1 + 0 * u)
line <- function(...) writeLines(paste(c(...), collapse = " "))

solve_problem <- function(x, y, weights, tied) {
  predictors <- ncol(x)
  degree <- sample(0:(if (predictors == 1) 3 else 2), 1)
  kernel <- sample(names(kernels), 1)
  tau <- sample(c(0.02, 0.25, 0.5, 0.637, 0.9), 1)
  at <- round(runif(predictors), 3)
  bandwidth <- round(runif(1, 0.7, 1.2), 4) + 5e-5
  offsets <- sweep(x, 2, at)
  u <- sqrt(rowSums(offsets^2)) / bandwidth
  design <- if (predictors == 1) {
    outer(offsets[, 1], 0:degree, `^`)
  } else {
    cbind(1, offsets, offsets[, 1]^2, offsets[, 1] * offsets[, 2], offsets[, 2]^2)[, seq_len(c(1, 3, 6)[degree + 1])]
  }
  solve_rq <- function(level) {
    fit <- rq.wfit(as.matrix(design)[u < 1, , drop = FALSE], y[u < 1], level, (weights * kernels[[kernel]](u))[u < 1])
    c(sum(fit$weights * fit$residuals * (level - (fit$residuals < 0))), fit$coefficients[1])
  }
  found <- suppressWarnings(vapply(tau + c(0, -1e-7, 1e-7), solve_rq, numeric(2)))
  # The optimum is unique if a nudge to the level either way leaves it in place.
  unique <- !tied && abs(found[2, 2] - found[2, 3]) < 1e-9
  line("fit", kernel, degree, tau, bandwidth, sprintf("%.15g", c(found[1, 1], if (unique) found[2, 1] else NaN)), at)
}

sink(commandArgs(trailingOnly = TRUE))
line("# From rq.wfit of quantreg", format(packageVersion("quantreg")), "on R", format(getRversion()), "by rq_values.R.")
line("# fit KERNEL DEGREE TAU BANDWIDTH LOSS VALUE AT. The value is NaN if the optimum may not be unique.")
for (case in list(c(40, 1, 0), c(400, 1, 0), c(300, 1, 1), c(120, 2, 0), c(120, 2, 1))) {
  tied <- case[3] == 1
  x <- matrix(round(runif(case[1] * case[2]), if (tied) 1 else 4), ncol = case[2])
  x <- x[order(x[, 1]), , drop = FALSE]
  y <- round(sin(5 * x[, 1]) + rt(case[1], 2), if (tied) 0 else 4)
  weights <- sample(3, case[1], replace = TRUE)
  line("y", y)
  line("weights", weights)
  apply(x, 2, function(column) line("x", column))
  replicate(30, solve_problem(x, y, weights, tied))
}
sink()
