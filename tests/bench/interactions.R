# The speed of fits with pairs and a remainder, beside ranger's quantile forest.
source("tests/bench/timing.R")
Sys.setenv(LOCALQR_HEAP = "2g")
levels <- c(0.1, 0.5, 0.9)

draw_table <- function(rows, strength = 1) {
  d <- data.frame(x = matrix(runif(rows * 10), rows))
  beyond <- sin(3 * d$x.1 * d$x.4) + 8 * (d$x.2 - 0.5) * (d$x.3 - 0.5) * (d$x.5 - 0.3)
  d$y <- sin(6 * d$x.1) + d$x.2 + d$x.3^2 + strength * beyond + (0.2 + 0.3 * d$x.4) * rnorm(rows)
  d
}

ours <- function(d, ...) {
  fit <- localqr::lqr_fit(y ~ ., d, tau = levels, ...)
  suppressWarnings(predict(fit, d[1:1000, ]))
  fit
}

forest <- function(d) {
  fit <- ranger::ranger(y ~ ., d, num.trees = 100, quantreg = TRUE)
  predict(fit, d[1:1000, ], type = "quantiles", quantiles = levels)
}

timed <- function(fit, rows, runs, strength = 1) {
  median(replicate(runs, {
    d <- draw_table(rows, strength)
    seconds(fit(d))
  }))
}

cat("\nWith a remainder: three levels on 10,000 rows by 10, and 1,000 predictions\n")
theirs <- timed(forest, 1e4, 3)
for (state in c("first", "early", "warm")) {
  own <- timed(ours, 1e4, if (state == "first") 1 else 9)
  cat(sprintf("%s: %.2f s, %.2f of the time of a forest of 100 trees\n", state, own, own / theirs))
}

plain <- function(d) ours(d, interactions = "none")
ratios <- replicate(25, timed(ours, 1e4, 1, 0) / timed(plain, 1e4, 1, 0))
cat(sprintf("Where the truth is a sum, the search takes the time to %.2f of that without\n", median(ratios)))

for (rows in c(1e5, 1e6)) {
  d <- draw_table(rows)
  own <- seconds(fit <- ours(d))
  stopifnot(!is.null(fit$state$remainder.forests))
  cat(sprintf("%.0e rows: %.1f s, in a heap of 2 GiB\n", rows, own))
}
