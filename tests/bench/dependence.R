# The cost of naming the time or the clusters, on a warm JVM.
source("tests/bench/timing.R")
library(localqr)
set.seed(1)

cat("\nOn dependent rows: the time with the option over that without\n")
source("tests/studies/cases/dependence.R")
designs <- c(
  dependent_designs[c("AR 0.9, 1,000 rows", "AR 0.85, 3,000 rows", "150 clusters of 10")],
  dependent_designs[c("AR 0, 1,000 rows", "150 clusters, independent")],
  list("AR 0, 100,000 rows" = autoregressive(1e5, 0), "10,000 clusters of 10" = subjects(1e4, each(10))),
  list("AR 0, a million rows" = autoregressive(1e6, 0))
)
print(cbind(ratio = signif(digits = 3, vapply(designs, function(design) {
  once <- function() {
    data <- design$draw()
    c(seconds(fit_dependent(data, 0.5)), seconds(lqr_fit(data$x, data$y)))
  }
  warm_up(once)
  times <- replicate(2 * runs, once())
  median(times[1, ]) / median(times[2, ])
}, numeric(1)))))
