# The queries of a fit, on a warm JVM.
source("tests/bench/timing.R")
library(localqr)
set.seed(1)

cat("\nThe second query of a fit, at one point\n")
second_query <- function(case, n, options, query, against, peer, target) {
  once <- function() {
    data <- draw(n)
    fitting <- seconds(fit <- do.call(lqr_fit, c(list(quote(data$x), quote(data$y)), options)))
    c(seconds(query(fit, 0.3)), seconds(query(fit, 0.6)), if (is.null(peer)) fitting else seconds(peer(data$x)))
  }
  warm_up(once)
  ms <- 1000 * apply(replicate(runs, once()), 1, median)
  data.frame(
    case,
    first_ms = signif(ms[1], 3), second_ms = signif(ms[2], 3), against, ratio = signif(ms[2] / ms[3], 2), target
  )
}
print(row.names = FALSE, rbind(
  second_query("Band, 1,500 rows", 1500, list(), lqr_bands, "the default fit", NULL, "<= 0.15"),
  second_query("Fixed, 1e6 rows", 1e6, list(bandwidth = 0.05), predict, "R's sort", sort, "<= 0.2"),
  second_query("Pointwise, 1e6 rows", 1e6, list(method = "pointwise"), predict, "R's sort", sort, "<= 0.2")
))

cat("\nThe distribution: its first query over a fit of nine levels, and a million centiles over as many predictions\n")
new <- draw(1e6)
new$x <- 0.02 + 0.96 * new$x
print(row.names = FALSE, do.call(rbind, lapply(c(1e3, 1e4, 1e5), function(n) {
  once <- function() {
    data <- draw(n)
    fit <- lqr_fit(data$x, data$y)
    c(
      seconds(lqr_cdf(fit, 0.5, 0)), seconds(lqr_fit(data$x, data$y, 1:9 / 10)),
      seconds(lqr_cdf(fit, new$x, new$y)), seconds(predict(fit, new$x))
    )
  }
  warm_up(once)
  ms <- 1000 * apply(replicate(runs, once()), 1, median)
  figures <- c(first_ms = ms[1], first_ratio = ms[1] / ms[2], million_ms = ms[3], million_ratio = ms[3] / ms[4])
  data.frame(rows = n, t(signif(figures, 3)))
})))
