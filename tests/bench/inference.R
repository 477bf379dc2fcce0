# The time of contrasts and tests, over that of the fit that they are asked of.
source("tests/bench/timing.R")
options(warn = -1, width = 120)

draw_table <- function(rows) {
  d <- data.frame(x = matrix(runif(rows * 9), rows), g = sample(c("a", "b"), rows, TRUE))
  d$y <- sin(6 * d$x.1) + d$x.2 + d$x.3^2 + (d$g == "b") / 4 + (0.2 + 0.3 * d$x.4) * rnorm(rows)
  d$z <- d$y + 8 * (d$x.2 - 0.5) * (d$x.3 - 0.5) * (d$x.5 - 0.3)
  d
}

models <- list(
  curve = y ~ x.1, groups = y ~ x.1 | g, surface = y ~ x.1 + x.2, terms = y ~ . - z, remainder = z ~ . - y
)
centre <- data.frame(x.1 = 0.5)
calls <- list(
  uniform = function(fit, d) localqr::lqr_contrast(fit, d[1:100, ], centre, type = "uniform"),
  all_rows = function(fit, d) localqr::lqr_contrast(fit, reference = centre),
  all_slopes = function(fit, d) localqr::lqr_contrast(fit, deriv = 1),
  average = function(fit, d) localqr::lqr_contrast(fit, reference = centre, average = TRUE),
  slopes = function(fit, d) localqr::lqr_contrast(fit, deriv = 1, average = TRUE),
  flat = function(fit, d) localqr::lqr_test(fit),
  other = function(fit, d) localqr::lqr_test(fit, if (is.null(fit$groups)) "parallel" else "equal")
)

# Each call is the first one on new rows, so it finds nothing worked out.
in_fits <- function(call, formula, rows, runs) {
  times <- replicate(runs, {
    d <- draw_table(rows)
    c(seconds(fit <- localqr::lqr_fit(formula, d, tau = c(0.1, 0.5, 0.9))), seconds(call(fit, d)))
  })
  median(times[2, ] / times[1, ])
}

for (rows in c(1e4, 1e5)) {
  cat(sprintf("\nThree levels on %.0e rows, in fits\n", rows))
  runs <- if (rows > 1e4) 1 else 3
  print(round(sapply(calls, function(call) sapply(models, in_fits, call = call, rows = rows, runs = runs)), 1))
}
