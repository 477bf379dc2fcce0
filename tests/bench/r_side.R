# Prints seconds. Usage: r_side.R CASE, for its first ten calls; or without one, for every case when warm.
source("tests/bench/timing.R")

time_once <- function(case) {
  options <- Filter(Negate(anyNA), as.list(case[c("method", "bandwidth", "threads")]))
  options$tau <- if (case$levels == 9) 1:9 / 10 else case$tau
  data <- draw(case$n, case$shape)
  fit <- function() do.call(localqr::lqr_fit, c(list(quote(data$x), quote(data$y)), options))
  if (case$work == "predict") {
    return(seconds(suppressWarnings(predict(fit(), at))))
  }
  ready <- fit()
  seconds(fitted(ready))
}

cases <- read.csv("tests/bench/cases.csv", na.strings = "")
cases <- split(cases, cases$case)[cases$case]
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) > 0) {
  cat(replicate(10, time_once(cases[[chosen]])))
} else {
  for (case in cases) warm_up(function() time_once(case))
  # The cases take turns, so that a slow spell of the machine does not fall on one of them.
  cat(apply(replicate(runs, vapply(cases, time_once, numeric(1))), 1, median))
}
