# Prints seconds, for work that few processes do twice. Usage: first_call.R groups | calibration ROWS SEED
source("tests/bench/timing.R")
arguments <- commandArgs(trailingOnly = TRUE)

if (arguments[1] == "groups") {
  cat(replicate(2, {
    data <- draw(2e5)
    seconds(suppressWarnings({
      fit <- localqr::lqr_fit(data$x, data$y, by = rep(1:1000, 200))
      predict(fit, rep(at, 1000), by = rep(1:1000, each = length(at)))
    }))
  }))
} else {
  x <- runif(as.numeric(arguments[2]))
  invisible(localqr::lqr_info())
  # Each seed needs a simulation of its own.
  seeds <- as.numeric(arguments[3]) + 0:9
  calls <- vapply(seeds, function(seed) seconds(localqr::lqr_calibrate(x, seed = seed)), numeric(1))
  cat(calls[1], median(calls[-1]), seconds(localqr::lqr_calibrate(c(x, runif(length(x) / 100)), seed = seeds[10])))
}
