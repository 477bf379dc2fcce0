# The speed of additive models.
source("tests/bench/timing.R")
source("tests/studies/cases/tables.R")
source("tests/studies/peers/additive.R")

draw_table <- function(rows, predictors) {
  d <- uniform_columns(rows, predictors)
  d$y <- wavy(d) + (0.3 + d$x4 / 2) * rnorm(rows)
  d
}

time_table <- function(rows, predictors, runs, fit = function(d) additive_estimate(d, d[1:200, ], 0.5)) {
  median(replicate(runs, {
    d <- draw_table(rows, predictors)
    seconds(suppressWarnings(fit(d)))
  }))
}

one_predictor <- function(d) predict(localqr::lqr_fit(y ~ x1, d), d[1:200, ])
splines <- time_table(1e4, 6, 3, function(d) spline_estimate(d, d[1:200, ], 0.5))
cat("\nAdditive models: 10,000 rows and 6 predictors\n")
for (state in c("first", "early", "warm")) {
  runs <- if (state == "first") 1 else 9
  if (state == "warm") warm_up(function() time_table(1e4, 6, 1) + time_table(1e4, 6, 1, one_predictor))
  ours <- time_table(1e4, 6, runs)
  cat(sprintf(
    "%s: %.2f s, %.1f times faster than rq on splines, %.1f times the time of one predictor\n",
    state, ours, splines / ours, ours / time_table(1e4, 6, runs, one_predictor)
  ))
}

sizes <- data.frame(rows = c(rep(1e4, 5), 1e5, 1e6), predictors = c(6, 12, 25, 50, 100, 10, 10))
sizes$seconds <- mapply(time_table, sizes$rows, sizes$predictors, ifelse(sizes$rows < 1e6, 3, 1))
print(signif(sizes, 3), row.names = FALSE)

cat("\n100,000 rows, 4 numbers and many categories; and 10,000 by 6 with both links tried\n")
for (counts in list(1e4, rep(1000, 3))) {
  d <- draw_table(1e5, 4)
  for (j in seq_along(counts)) {
    codes <- sample(counts[j], nrow(d), TRUE)
    d[[paste0("g", j)]] <- paste0("c", codes)
    d$y <- d$y + rnorm(counts[j], sd = 0.5)[codes]
  }
  cat(sprintf("%s values: %.2f s\n", toString(counts), seconds(localqr::lqr_fit(y ~ ., d))))
}
cat(sprintf("both links: %.2f s\n", time_table(1e4, 6, 9, function(d) localqr::lqr_fit(y + 10 ~ ., d))))

cat("\nA million rows and 10 predictors, in a new R process with a heap of 2 GiB\n")
system2("Rscript", c("tests/bench/memory.R", 1e6, 10), env = "LOCALQR_HEAP=2g")
