# The speed and memory tables. Run from the top folder, by `make bench`.
source("tests/bench/peers.R")
library(localqr)
set.seed(1)

at <- seq(0.01, 0.99, length.out = 200)
runs <- 9
python <- ".venv/bin/python"

draw <- function(n, shape = "clean") {
  x <- runif(n)
  x <- switch(shape, tied = round(x * 66) / 66, sorted = sort(x), reversed = sort(x, decreasing = TRUE), x)
  y <- sin(6 * x) + rnorm(n, sd = 0.3)
  list(x = x, y = if (shape == "tied") round(y, 1) else y)
}

seconds <- function(work) {
  start <- Sys.time()
  force(work)
  as.numeric(Sys.time() - start, units = "secs")
}

time_once <- function(case) {
  options <- Filter(Negate(anyNA), as.list(case[c("method", "bandwidth", "threads")]))
  options$tau <- if (case$levels == 9) 1:9 / 10 else case$tau
  data <- draw(case$n, case$shape)
  fit <- function() do.call(lqr_fit, c(list(quote(data$x), quote(data$y)), options))
  if (case$work == "predict") {
    return(seconds(predict(fit(), at)))
  }
  ready <- fit()
  seconds(fitted(ready))
}

# The cases take turns, so that a slow spell of the machine does not fall on one of them.
time_cases <- function(cases) {
  for (case in cases) {
    time_once(case)
    warm <- Sys.time() + case$warm_seconds
    while (Sys.time() < warm) time_once(case)
  }
  apply(replicate(runs, vapply(cases, time_once, numeric(1))), 1, median)
}

time_process <- function(command, flag, code) {
  median(replicate(5, seconds(stopifnot(system2(command, c(flag, shQuote(code))) == 0))))
}

cases <- read.csv("tests/bench/cases.csv", na.strings = "")
ours <- cbind(R = time_cases(split(cases, cases$case)[cases$case]))
from_python <- read.csv(text = system2(python, "tests/bench/python_side.py", stdout = TRUE), header = FALSE)
ours <- cbind(ours, Python = from_python[match(rownames(ours), from_python[[1]]), 2])

r_data <- "x <- runif(1000); y <- sin(6 * x) + rnorm(1000, sd = 0.3);"
ours <- rbind(ours, first_fit = c(
  time_process("Rscript", "-e", paste(r_data, "p <- predict(localqr::lqr_fit(x, y), seq(0.05, 0.95, length = 200))")),
  time_process(python, "-c", paste(
    "import numpy as np, localqr; r = np.random.default_rng(); x = r.random(1000);",
    "localqr.lqr_fit(x, np.sin(6 * x) + r.normal(0, 0.3, 1000)).predict(np.linspace(0.05, 0.95, 200))"
  ))
))

time_pointwise_in_r <- function(data) {
  calibration <- lqr_calibrate(data$x)
  scale <- 0.25 / dnorm(0, sd = 0.3)
  seconds({
    sorted <- lapply(data, `[`, order(data$x))
    for (point in at) {
      smallest <- 1.1 * sort(abs(sorted$x - point), partial = 10)[10]
      bandwidths <- pmax(calibration$bandwidths, smallest)
      select_with_rq(sorted$x, sorted$y, point, bandwidths, calibration$critical_values, 0.5, scale = scale)
    }
  })
}
time_lprq <- function(data) seconds(suppressWarnings(lprq(data$x, data$y, h = 0.05, m = 200)))
rq_10k <- with(draw(1e4), time_fastest_rq(x, y, at, 0.1, 0.5))
rq_100k <- with(draw(1e5), time_fastest_rq(x, y, at, 0.1, 0.5))
new_lprq <- time_process("Rscript", "-e", paste(r_data, "p <- suppressWarnings(quantreg::lprq(x, y, 0.05, m = 200))"))

row <- function(case, against, theirs, target, faster = TRUE) {
  ratio <- if (faster) theirs / ours[case, ] else ours[case, ] / theirs
  data.frame(
    case,
    R_ms = signif(1000 * ours[case, "R"], 3), Python_ms = signif(1000 * ours[case, "Python"], 3), against,
    R = signif(ratio[["R"]], 3), Python = signif(ratio[["Python"]], 3),
    unit = if (faster) "times faster" else "times the time", target
  )
}
own <- function(case, base, target) row(case, base, ours[base, ], target, faster = FALSE)
options(width = 200)
print(row.names = FALSE, rbind(
  row("fixed_10k", paste0("rq.fit.", names(rq_10k)), unname(rq_10k), ">= 30"),
  row("fixed_100k", paste0("rq.fit.", names(rq_100k)), unname(rq_100k), ">= 100"),
  row("pointwise_10k", "the same with rq.fit", time_pointwise_in_r(draw(1e4)), ">= 100"),
  row("default_1k", "lprq", median(replicate(3, time_lprq(draw(1e3)))), "> 1"),
  row("default_10k", "lprq", time_lprq(draw(1e4)), ">= 5"),
  row("two_threads", "one_thread", ours["one_thread", ], ">= 1.6"),
  own("default_1m", "default_100k", "<= 13"),
  own("nine_levels", "default_100k", "<= 6"),
  own("nine_levels_1k", "default_1k", "<= 6"),
  own("tied", "default_100k", "<= 3"),
  own("sorted", "default_100k", "<= 3"),
  own("reversed", "default_100k", "<= 3"),
  own("tau_0.01", "default_100k", "<= 3"),
  own("fixed_tied", "fixed_100k", "<= 3"),
  own("fitted_1m", "default_1m", "about 1"),
  row("first_fit", "a new R with lprq", new_lprq, "<= 1.5", faster = FALSE)
))

cat("\nThe second query of a fit, at one point\n")
second_query <- function(case, n, options, query, against, peer, target) {
  times <- replicate(runs, {
    data <- draw(n)
    fitting <- seconds(fit <- do.call(lqr_fit, c(list(quote(data$x), quote(data$y)), options)))
    c(seconds(query(fit, 0.3)), seconds(query(fit, 0.6)), if (is.null(peer)) fitting else seconds(peer(data$x)))
  })
  ms <- 1000 * apply(times, 1, median)
  data.frame(
    case,
    first_ms = signif(ms[1], 3), second_ms = signif(ms[2], 3), against, ratio = signif(ms[2] / ms[3], 2), target
  )
}
print(row.names = FALSE, rbind(
  second_query("band_1500", 1500, list(), lqr_bands, "the default fit", NULL, "<= 0.15"),
  second_query("fixed_1m", 1e6, list(bandwidth = 0.05), predict, "R's sort", sort, "<= 0.2"),
  second_query("pointwise_1m", 1e6, list(method = "pointwise"), predict, "R's sort", sort, "<= 0.2")
))

cat("\nOn dependent rows: the time with the option over that without\n")
source("tests/accuracy/dependence.R")
designs <- c(
  dependent_designs[c("AR 0.9, 1,000 rows", "AR 0.85, 3,000 rows", "150 clusters of 10")],
  dependent_designs[c("AR 0, 1,000 rows", "150 clusters, independent")],
  list("AR 0, 100,000 rows" = autoregressive(1e5, 0), "10,000 clusters of 10" = subjects(1e4, each(10)))
)
print(cbind(ratio = signif(digits = 3, vapply(designs, function(design) {
  times <- replicate(3 * runs, {
    data <- design$draw()
    c(seconds(fit_dependent(data, 0.5)), seconds(lqr_fit(data$x, data$y)))
  })
  median(times[1, ]) / median(times[2, ])
}, numeric(1)))))

cat("\nA first calibration, on a warm JVM\n")
for (n in 10^(3:6)) {
  x <- runif(n)
  first <- seconds(lqr_calibrate(x, seed = n))
  second <- seconds(lqr_calibrate(c(x, runif(n / 100)), seed = n))
  cat(sprintf("n = %7d: %.2f s; with 1%% more rows, %.3f s\n", n, first, second))
}

cat("\nThe default fit in a new R process with a heap of 1 GiB\n")
for (n in c(1e6, 1e7)) system2("Rscript", c("tests/bench/memory.R", n), env = "LOCALQR_HEAP=1g")
