# First, early and warm fits, against the peers and against each other.
source("tests/bench/timing.R")
source("tests/bench/peers.R")

python <- ".venv/bin/python"
sides <- list(R = c("Rscript", "tests/bench/r_side.R"), Python = c(python, "tests/bench/python_side.py"))
cases <- read.csv("tests/bench/cases.csv", na.strings = "", row.names = "case")
headline <- rownames(cases)[cases$is_headline == "yes"]
processes <- 5

r_data <- "x <- runif(1000); y <- sin(6 * x) + rnorm(1000, sd = 0.3);"
scripts <- list(
  R = c("Rscript", "-e", paste(r_data, "p <- predict(localqr::lqr_fit(x, y), seq(0.05, 0.95, length = 200))")),
  Python = c(python, "-c", paste(
    "import numpy as np, localqr; r = np.random.default_rng(); x = r.random(1000);",
    "localqr.lqr_fit(x, np.sin(6 * x) + r.normal(0, 0.3, 1000)).predict(np.linspace(0.05, 0.95, 200))"
  )),
  lprq = c("Rscript", "-e", paste(r_data, "p <- suppressWarnings(quantreg::lprq(x, y, 0.05, m = 200))"))
)
time_script <- function(script, env = character()) {
  seconds(stopifnot(system2(script[1], c(script[2], shQuote(script[3])), env = env) == 0))
}
# The first run writes the cache, in the background.
invisible(lapply(scripts, time_script))
Sys.sleep(10)
whole <- apply(replicate(runs, c(
  vapply(scripts, time_script, numeric(1)), vapply(scripts[1:2], time_script, numeric(1), env = "LOCALQR_CACHE=")
)), 1, median)
show_table("A new process: load, fit 1,000 rows, predict", data.frame(
  Process = c("R", "Python", "R with lprq", "R without the cache", "Python without the cache"),
  Seconds = whole, "Over lprq" = whole / whole[["lprq"]], check.names = FALSE
))

time_pointwise_in_r <- function(data) {
  calibration <- localqr::lqr_calibrate(data$x)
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
time_rq <- function(n) unname(with(draw(n), time_fastest_rq(x, y, at, 0.1, 0.5)))
time_python_peers <- function(n) {
  stats::setNames(output_of(python, "tests/bench/peers.py", n), c("A loop of fits", "A bare solver"))
}
peer <- function(host, time) list(host = host, time = time)
peers <- list(
  default_1k = peer("R", function() c("`lprq`" = median(replicate(3, time_lprq(draw(1e3)))))),
  rough_1k = peer("R", function() c("`lprq`" = median(replicate(3, time_lprq(draw(1e3, "rough")))))),
  default_10k = peer("R", function() c("`lprq`" = time_lprq(draw(1e4)))),
  fixed_10k = peer("R", function() c("`rq.fit`" = time_rq(1e4))),
  fixed_100k = peer("R", function() c("`rq.fit`" = time_rq(1e5))),
  pointwise_10k = peer("R", function() c("The same steps with `rq.fit`" = time_pointwise_in_r(draw(1e4)))),
  fixed_1k = peer("Python", function() time_python_peers(1000L)),
  fixed_100k = peer("Python", function() time_python_peers(100000L))
)

times <- lapply(sides, function(side) {
  table <- cbind(first = NA, early = NA, warm = output_of(side[1], side[2]))
  rownames(table) <- rownames(cases)
  table
})
theirs <- vector("list", length(peers))
for (case in headline) {
  calls <- list()
  # Our processes and the peers take turns, so that a slow spell of the machine falls on both.
  for (process in seq_len(processes)) {
    for (host in names(sides)) {
      calls[[host]] <- cbind(calls[[host]], output_of(sides[[host]][1], sides[[host]][2], case))
    }
    for (i in which(names(peers) == case)) theirs[[i]] <- rbind(theirs[[i]], peers[[i]]$time())
  }
  for (host in names(sides)) times[[host]][case, 1:2] <- c(median(calls[[host]][1, ]), median(calls[[host]][-1, ]))
}
of_hosts <- lapply(names(times), function(host) {
  stats::setNames(data.frame(1000 * times[[host]][headline, ]), paste(host, colnames(times[[host]]), sep = ", "))
})
show_table("Milliseconds", cbind(Work = cases[headline, "words"], do.call(cbind, of_hosts)))

against <- function(case, peer, seconds) {
  typical <- apply(seconds, 2, median)
  ratios <- outer(typical, times[[peer$host]][case, ], `/`)
  data.frame(
    Work = cases[case, "words"], From = peer$host, Against = names(typical), "Its ms" = 1000 * typical,
    First = ratios[, 1], Early = ratios[, 2], Warm = ratios[, 3], check.names = FALSE
  )
}
show_table("Times faster", do.call(rbind, unname(Map(against, names(peers), peers, theirs))))

own <- function(case, base) {
  data.frame(
    Work = cases[case, "words"], Over = cases[base, "words"],
    lapply(times, function(table) table[case, "warm"] / table[base, "warm"])
  )
}
usual <- c("default_1m", "nine_levels", "tied", "sorted", "reversed", "tau_0.01")
show_table("Times the time, warm", rbind(
  do.call(rbind, lapply(usual, own, "default_100k")),
  own("nine_levels_1k", "default_1k"), own("fixed_tied", "fixed_100k"), own("fitted_1m", "default_1m"),
  own("one_thread", "two_threads")
))

# The loop is timed on a tenth of the groups.
looped <- 10 * sum(replicate(100, time_lprq(draw(200))))
grouped <- apply(replicate(processes, output_of("Rscript", "tests/bench/first_call.R", "groups")), 1, median)
show_table("1,000 groups of 200 rows", data.frame(
  Call = c("First", "Second"), Seconds = grouped, "Times faster than a loop of `lprq`" = looped / grouped,
  check.names = FALSE
))
cat("\n")
for (n in c(1e3, 1e5)) {
  calibrate <- function(seed) output_of("Rscript", "tests/bench/first_call.R", "calibration", n, seed)
  calls <- apply(replicate(processes, {
    seed <- sample.int(1e9, 1)
    c(calibrate(seed), calibrate(seed)[1])
  }), 1, median)
  cat(sprintf(
    "Calibrating %d rows: first %.2f s, early %.2f s; with 1%% more rows, %.3f s; first in a later process, %.3f s\n",
    n, calls[1], calls[2], calls[3], calls[4]
  ))
}
